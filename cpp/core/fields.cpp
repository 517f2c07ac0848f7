#include "nestling/core/fields.hpp"

#include <algorithm>
#include <cmath>

namespace nestling {
namespace {

template <class T>
const T& member(const void* object, std::size_t offset) {
  return *reinterpret_cast<const T*>(static_cast<const char*>(object) + offset);
}

/// Calls `action` with a null pointer to the C++ type of a field.
template <class Action>
decltype(auto) with_type(Field::Type type, const Action& action) {
  switch (type) {
    case Field::Type::real:
      return action(static_cast<double*>(nullptr));
    case Field::Type::integer:
      return action(static_cast<std::int64_t*>(nullptr));
    case Field::Type::flag:
      return action(static_cast<bool*>(nullptr));
    case Field::Type::text:
      return action(static_cast<std::string*>(nullptr));
    case Field::Type::reals:
      return action(static_cast<Reals*>(nullptr));
    case Field::Type::integers:
      return action(static_cast<Integers*>(nullptr));
    default:
      return action(static_cast<Texts*>(nullptr));
  }
}

}  // namespace

Field detail::make_field(std::string_view name, Field::Role role, Field::Type type, std::size_t offset,
                         const Value& initial, std::string_view unit, Range range, std::string_view doc) {
  Field field;
  field.name = name;
  field.role = role;
  field.type = type;
  field.offset = offset;
  field.unit = unit;
  field.range = range;
  field.doc = doc;
  field.initial = initial.is_none() || initial.get_if<Parameter>() ? initial : field.checked(initial);
  return field;
}

Field Field::recordable() && {
  is_recordable = true;
  return std::move(*this);
}
Field Field::read_only() && {
  writable = false;
  return std::move(*this);
}
Field Field::unlisted() && {
  listed = false;
  return std::move(*this);
}
Field Field::hidden() && {
  listed = readable = false;
  return std::move(*this);
}

Value Field::checked(const Value& value) const {
  const auto in_range = [&](auto number) {
    check(static_cast<double>(number));
    return number;
  };
  const auto all_in_range = [&](auto list) {
    for (const auto number : list) in_range(number);
    return list;
  };
  switch (type) {
    case Type::real:
      return in_range(value.real(name));
    case Type::integer:
      return in_range(value.integer(name));
    case Type::flag:
      return value.flag(name);
    case Type::text:
      return value.text(name);
    case Type::reals:
      return all_in_range(value.is_list() ? value.reals(name) : Reals{value.real(name)});
    case Type::integers:
      return all_in_range(value.is_list() ? value.integers(name) : Integers{value.integer(name)});
    default:
      return value.texts(name);
  }
}

void Field::throw_out_of_range(double value) const {
  const char* rule = std::isinf(value) && range.high == largest && value > 0 ? "finite" : range.rule;
  throw BadProperty(name, " must be ", rule, ", got ", value, unit.empty() ? "" : " ", unit);
}

void Field::require_unchanged(const Value& value, const Value& current) const {
  if (value != current)
    throw BadProperty(name, " is read-only: it is ", current.describe(), ", got ", value.describe());
}

Value Field::load(const void* object) const {
  return with_type(type, [&]<class T>(T*) { return Value(member<T>(object, offset)); });
}

void Field::store(void* object, const Value& value) const {
  const Value converted = checked(value);
  with_type(type, [&]<class T>(T*) { const_cast<T&>(member<T>(object, offset)) = *converted.get_if<T>(); });
}

FieldTable::FieldTable(std::initializer_list<Field> fields) : fields_(fields) {}

void FieldTable::add(Field field) {
  const auto same = std::find_if(fields_.begin(), fields_.end(), [&](const Field& f) { return f.name == field.name; });
  if (same == fields_.end()) {
    fields_.push_back(std::move(field));
  } else {
    *same = std::move(field);
  }
}

const Field* FieldTable::find(std::string_view name) const {
  for (const Field& field : fields_) {
    if (field.readable && field.name == name) return &field;
  }
  return nullptr;
}

std::vector<std::string_view> FieldTable::keys() const {
  std::vector<std::string_view> names;
  for (const Field& field : fields_) {
    if (field.readable) names.emplace_back(field.name);
  }
  return names;
}

void FieldTable::initialise(void* parameters) const {
  for (const Field& field : fields_) {
    if (field.role == Field::Role::parameter) field.store(parameters, field.initial);
  }
}

void FieldTable::read(const void* parameters, Dictionary& status) const {
  for (const Field& field : fields_) {
    if (field.role == Field::Role::parameter && field.listed) status.set(field.name, field.load(parameters));
  }
}

void require_below(std::string_view low_name, double low, std::string_view high_name, double high) {
  if (!(low < high)) throw BadProperty(low_name, " must be below ", high_name, ", got ", low, " and ", high);
}

void require_at_most(std::string_view low_name, double low, std::string_view high_name, double high) {
  if (!(low <= high)) throw BadProperty(low_name, " must not exceed ", high_name, ", got ", low, " and ", high);
}

void require_same_length(std::string_view first_name, std::size_t first, std::string_view second_name,
                         std::size_t second) {
  if (first != second) {
    throw BadProperty(first_name, " and ", second_name, " must have the same length, got ", first, " and ", second);
  }
}

}  // namespace nestling
