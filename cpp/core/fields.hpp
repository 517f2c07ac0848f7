#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "nestling/core/dictionary.hpp"
#include "nestling/core/errors.hpp"
#include "nestling/core/time_grid.hpp"

namespace nestling {

/// The numbers that a field, or each element of a list, may hold. NaN is in no range.
struct Range {
  double low;
  double high;
  bool excludes_low;
  const char* rule;
  bool contains(double value) const { return (excludes_low ? value > low : value >= low) && value <= high; }
};

inline constexpr Range unbounded{-infinity, infinity, false, "a number"};
inline constexpr Range finite{-largest, largest, false, "finite"};
inline constexpr Range positive{0, largest, true, "positive"};
inline constexpr Range non_negative{0, largest, false, "non-negative"};
/// These two admit infinity, as for a time constant that means "no decay".
inline constexpr Range positive_or_infinite{0, infinity, true, "positive"};
inline constexpr Range non_negative_or_infinite{0, infinity, false, "non-negative"};
inline constexpr Range unit_interval{0, 1, false, "between 0 and 1"};

/// One neuron as its computed fields see it. Models use the typed `Cell`.
struct RawCell {
  const void* parameters;
  double* state;  ///< The state, then each term's state.
  std::size_t terms;
  TimeGrid grid;
  bool has_connections = false;  ///< Whether spikes are connected to any of its numbered receptors.
};

/// One status key of a neuron, synapse or device. Status, defaults, range errors, recordables, checkpoints and
/// the model reference all come from a table of these.
struct Field {
  enum class Type : std::uint8_t { real, integer, flag, text, reals, integers, texts };
  enum class Role : std::uint8_t {
    parameter,
    state,
    term_state,  ///< State that a neuron has once for each element of a list parameter.
    computed,    ///< Read, and perhaps written, through functions.
    common,      ///< One value for all synapses of a model; for neurons, a key that every model has.
  };
  static constexpr std::ptrdiff_t no_origin = -1;

  std::string name;
  Role role = Role::parameter;
  Type type = Type::real;
  std::size_t offset = 0;  ///< In bytes, within the struct that `role` names.
  Value initial;
  std::string unit;
  Range range = unbounded;
  std::string doc;
  bool writable = true;
  bool listed = true;    ///< Shows in the status dictionary.
  bool readable = true;  ///< Can be named in `get` and `set` at all.
  bool is_recordable = false;
  std::ptrdiff_t origin = no_origin;  ///< Offset of the parameter that a state is stored relative to.
  bool follows_origin = false;
  std::function<Value(const RawCell&)> read;  ///< A parameter may have one too, to show more than what is stored.
  std::function<void(const RawCell&, const Value&)> write;

  /// A multimeter can record it. A term's state is recorded under `name` followed by 1, 2, ...
  Field recordable() &&;
  /// It may only be set to the value that it has.
  Field read_only() &&;
  /// It can be named, but is left out of the status dictionary, as for a second name of another field.
  Field unlisted() &&;
  /// It is not a status key: it serves checkpoints and, if recordable, multimeters.
  Field hidden() &&;
  /// The state is stored as a difference from a parameter. When that changes, the value that users see stays.
  template <class Parameters>
  Field relative_to(double Parameters::*member) &&;
  /// As `relative_to`, but the value that users see moves with the parameter.
  template <class Parameters>
  Field moving_with(double Parameters::*member) && {
    follows_origin = true;
    return std::move(*this).relative_to(member);
  }

  bool is_list() const { return type >= Type::reals; }
  /// `value` in this field's type. Throws TypeMismatch, or BadProperty if it is out of range.
  Value checked(const Value& value) const;
  void check(double value) const {
    if (!range.contains(value)) throw_out_of_range(value);
  }
  [[noreturn]] void throw_out_of_range(double value) const;
  /// Throws BadProperty unless `value` equals `current`.
  void require_unchanged(const Value& value, const Value& current) const;

  /// Read and write the member at `offset` of `object`. `store` checks the value first.
  Value load(const void* object) const;
  void store(void* object, const Value& value) const;
};

namespace detail {

template <class Object, class Member>
std::size_t offset_of(Member Object::*member) {
  static const Object sample{};
  return static_cast<std::size_t>(reinterpret_cast<const char*>(&(sample.*member)) -
                                  reinterpret_cast<const char*>(&sample));
}

template <class T>
constexpr Field::Type type_of() {
  using enum Field::Type;
  if constexpr (std::is_same_v<T, double>)
    return real;
  else if constexpr (std::is_same_v<T, std::int64_t>)
    return integer;
  else if constexpr (std::is_same_v<T, bool>)
    return flag;
  else if constexpr (std::is_same_v<T, std::string>)
    return text;
  else if constexpr (std::is_same_v<T, Reals>)
    return reals;
  else if constexpr (std::is_same_v<T, Integers>)
    return integers;
  else {
    static_assert(std::is_same_v<T, Texts>, "a field is a double, int64_t, bool or string, or a list of them");
    return texts;
  }
}

Field make_field(std::string_view name, Field::Role role, Field::Type type, std::size_t offset, const Value& initial,
                 std::string_view unit, Range range, std::string_view doc);

}  // namespace detail

template <class Parameters>
Field Field::relative_to(double Parameters::*member) && {
  origin = static_cast<std::ptrdiff_t>(detail::offset_of(member));
  return std::move(*this);
}

template <class Object, class Member>
Field parameter(std::string_view name, Member Object::*member, const Value& initial, std::string_view unit, Range range,
                std::string_view doc) {
  return detail::make_field(name, Field::Role::parameter, detail::type_of<Member>(), detail::offset_of(member), initial,
                            unit, range, doc);
}

/// A parameter with no unit and no range, such as a flag or a string.
template <class Object, class Member>
Field parameter(std::string_view name, Member Object::*member, const Value& initial, std::string_view doc) {
  return parameter(name, member, initial, "", unbounded, doc);
}

/// State is always stored as a double. If `initial` is an integer, it reads and writes as one.
template <class Object>
Field state(std::string_view name, double Object::*member, const Value& initial, std::string_view unit, Range range,
            std::string_view doc) {
  const auto type = initial.get_if<std::int64_t>() ? Field::Type::integer : Field::Type::real;
  return detail::make_field(name, Field::Role::state, type, detail::offset_of(member), initial, unit, range, doc);
}

/// State that users never see. It starts at 0; its name is what checkpoints store it under.
template <class Object>
Field internal(std::string_view name, double Object::*member, std::string_view doc) {
  return state(name, member, 0.0, "", unbounded, doc).hidden();
}

class FieldTable {
 public:
  FieldTable() = default;
  FieldTable(std::initializer_list<Field> fields);
  /// Adds the fields of `other`, each replacing any of the same name.
  friend FieldTable operator+(FieldTable table, const FieldTable& other) {
    for (const Field& field : other) table.add(field);
    return table;
  }
  void add(Field field);

  /// The status key of that name, or null.
  const Field* find(std::string_view name) const;
  std::vector<std::string_view> keys() const;
  const Field& operator[](std::size_t index) const { return fields_[index]; }
  std::size_t size() const { return fields_.size(); }
  const Field* begin() const { return fields_.data(); }
  const Field* end() const { return fields_.data() + fields_.size(); }

  // For a plain struct that holds every field whose role is `parameter`.
  void initialise(void* parameters) const;
  void read(const void* parameters, Dictionary& status) const;

 private:
  std::vector<Field> fields_;
};

/// Rules between two fields. They throw BadProperty.
void require_below(std::string_view low_name, double low, std::string_view high_name, double high);
void require_at_most(std::string_view low_name, double low, std::string_view high_name, double high);
void require_same_length(std::string_view first_name, std::size_t first, std::string_view second_name,
                         std::size_t second);

}  // namespace nestling
