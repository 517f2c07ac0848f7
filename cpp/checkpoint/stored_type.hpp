#pragma once

#include "nestling/core/fields.hpp"
#include "nestling/kernel/snapshot.hpp"

namespace nestling::checkpoint {

using Type = ArrayInfo::Type;

/// The type of the array that holds the contents of a column of status values.
inline Type stored_type(Field::Type type) {
  using enum Field::Type;
  if (type == real || type == reals) return Type::float64;
  return type == integer || type == integers ? Type::int64 : Type::uint8;
}

}  // namespace nestling::checkpoint
