#include "nestling/core/dictionary.hpp"

#include <algorithm>
#include <cmath>

#include "nestling/core/errors.hpp"

namespace nestling {
namespace {

template <class T>
constexpr bool is_vector = false;
template <class T>
constexpr bool is_vector<std::vector<T>> = true;

[[noreturn]] void throw_mismatch(std::string_view key, std::string_view expected, const Value& value) {
  throw TypeMismatch(key, " must be ", expected, ", got ", value.describe());
}

template <class List, class Convert>
List converted(const Value& value, std::string_view key, std::string_view expected, Convert convert) {
  if (const auto* same = value.get_if<List>()) return *same;
  if (!value.is_list()) throw_mismatch(key, expected, value);
  List list;
  list.reserve(value.size());
  for (std::size_t i = 0; i < value.size(); ++i) list.push_back((value.element(i).*convert)(key));
  return list;
}

}  // namespace

Dictionary::Dictionary() = default;
Dictionary::Dictionary(std::initializer_list<Entry> entries) {
  for (const auto& [key, value] : entries) set(key, value);
}
Dictionary::Dictionary(const Dictionary&) = default;
Dictionary::Dictionary(Dictionary&&) noexcept = default;
Dictionary& Dictionary::operator=(const Dictionary&) = default;
Dictionary& Dictionary::operator=(Dictionary&&) noexcept = default;
Dictionary::~Dictionary() = default;

void Dictionary::set(std::string_view key, Value value) {
  for (auto& entry : entries_) {
    if (entry.first == key) {
      entry.second = std::move(value);
      return;
    }
  }
  entries_.emplace_back(key, std::move(value));
}

void Dictionary::update(const Dictionary& other) {
  for (const auto& [key, value] : other) set(key, value);
}

void Dictionary::erase(std::string_view key) {
  std::erase_if(entries_, [&](const Entry& entry) { return entry.first == key; });
}

const Value* Dictionary::find(std::string_view key) const {
  for (const auto& entry : entries_) {
    if (entry.first == key) return &entry.second;
  }
  return nullptr;
}

const Value& Dictionary::at(std::string_view key) const {
  if (const Value* value = find(key)) return *value;
  std::vector<std::string_view> keys;
  keys.reserve(size());
  for (const auto& entry : entries_) keys.emplace_back(entry.first);
  throw KeyError("there is no ", quoted(key), ".", did_you_mean(key, keys));
}

std::size_t Dictionary::size() const { return entries_.size(); }
const Dictionary::Entry* Dictionary::begin() const { return entries_.data(); }
const Dictionary::Entry* Dictionary::end() const { return entries_.data() + entries_.size(); }

void Dictionary::require_known(std::string_view owner, std::span<const std::string_view> known) const {
  for (const auto& entry : entries_) {
    if (std::find(known.begin(), known.end(), entry.first) == known.end()) throw_unknown_key(owner, entry.first, known);
  }
}

void throw_unknown_key(std::string_view owner, std::string_view key, std::span<const std::string_view> known) {
  throw UnaccessedDictionaryEntry(owner, " has no ", quoted(key), ".", did_you_mean(key, known));
}

Value::Value() = default;
Value::Value(bool value) : variant_(value) {}
Value::Value(int value) : variant_(std::int64_t{value}) {}
Value::Value(std::int64_t value) : variant_(value) {}
Value::Value(std::size_t value) : variant_(static_cast<std::int64_t>(value)) {}
Value::Value(double value) : variant_(value) {}
Value::Value(const char* value) : variant_(std::string(value)) {}
Value::Value(std::string value) : variant_(std::move(value)) {}
Value::Value(Reals value) : variant_(std::move(value)) {}
Value::Value(Integers value) : variant_(std::move(value)) {}
Value::Value(Texts value) : variant_(std::move(value)) {}
Value::Value(NodeIds value) : variant_(std::move(value)) {}
Value::Value(Values value) : variant_(std::move(value)) {}
Value::Value(Dictionary value) : variant_(std::move(value)) {}
Value::Value(Parameter value) : variant_(std::move(value)) {}
Value::Value(const Value&) = default;
Value::Value(Value&&) noexcept = default;
Value& Value::operator=(const Value&) = default;
Value& Value::operator=(Value&&) noexcept = default;
Value::~Value() = default;

bool Value::is_list() const {
  return std::visit([]<class T>(const T&) { return is_vector<T>; }, variant_);
}

std::size_t Value::size() const {
  return std::visit(
      []<class T>(const T& held) -> std::size_t {
        if constexpr (is_vector<T>) return held.size();
        return 0;
      },
      variant_);
}

Value Value::element(std::size_t index) const {
  return std::visit(
      [&]<class T>(const T& held) -> Value {
        if constexpr (std::is_same_v<T, NodeIds>) {
          return std::int64_t{held.at(index)};
        } else if constexpr (is_vector<T>) {
          return held.at(index);
        } else {
          throw_mismatch("the value", "a list", *this);
        }
      },
      variant_);
}

double Value::real(std::string_view key) const {
  if (const auto* value = get_if<double>()) return *value;
  if (const auto* value = get_if<std::int64_t>()) return static_cast<double>(*value);
  throw_mismatch(key, "a number", *this);
}

std::int64_t Value::integer(std::string_view key) const {
  if (const auto* value = get_if<std::int64_t>()) return *value;
  if (const auto* value = get_if<double>(); value && *value == std::floor(*value) && std::abs(*value) < 0x1p63) {
    return static_cast<std::int64_t>(*value);
  }
  throw_mismatch(key, "a whole number", *this);
}

bool Value::flag(std::string_view key) const {
  if (const auto* value = get_if<bool>()) return *value;
  if (const auto* value = get_if<std::int64_t>(); value && (*value == 0 || *value == 1)) return *value == 1;
  throw_mismatch(key, "True or False", *this);
}

const std::string& Value::text(std::string_view key) const {
  if (const auto* value = get_if<std::string>()) return *value;
  throw_mismatch(key, "a string", *this);
}

Reals Value::reals(std::string_view key) const {
  return converted<Reals>(*this, key, "a list of numbers", &Value::real);
}
Integers Value::integers(std::string_view key) const {
  return converted<Integers>(*this, key, "a list of whole numbers", &Value::integer);
}
Texts Value::texts(std::string_view key) const {
  return converted<Texts>(*this, key, "a list of strings", &Value::text);
}

const Dictionary& Value::dictionary(std::string_view key) const {
  if (const auto* value = get_if<Dictionary>()) return *value;
  throw_mismatch(key, "a dictionary", *this);
}

std::string Value::describe() const {
  if (const auto* value = get_if<bool>()) return *value ? "True" : "False";
  if (const auto* value = get_if<std::int64_t>()) return join(*value);
  if (const auto* value = get_if<double>()) return join(*value);
  if (const auto* value = get_if<std::string>()) return quoted(*value);
  if (get_if<Dictionary>()) return "a dictionary";
  if (get_if<Parameter>()) return "a Parameter";
  return is_none() ? "None" : join("a list of ", size());
}

bool operator==(const Value& a, const Value& b) {
  if (a.is_list() || b.is_list()) {
    if (!a.is_list() || !b.is_list() || a.size() != b.size()) return false;
    for (std::size_t i = 0; i < a.size(); ++i) {
      if (a.element(i) != b.element(i)) return false;
    }
    return true;
  }
  const auto is_number = [](const Value& value) { return value.get_if<double>() || value.get_if<std::int64_t>(); };
  if (is_number(a) && is_number(b)) return a.real() == b.real();
  if (a.variant_.index() != b.variant_.index()) return false;
  if (const auto* first = a.get_if<Dictionary>()) {
    const auto& second = b.dictionary();
    return first->size() == second.size() && std::all_of(first->begin(), first->end(), [&](const auto& entry) {
             const Value* other = second.find(entry.first);
             return other && *other == entry.second;
           });
  }
  if (const auto* first = a.get_if<Parameter>()) return *first == *b.get_if<Parameter>();
  if (const auto* first = a.get_if<bool>()) return *first == b.flag();
  return a.is_none() || a.text() == b.text();
}

}  // namespace nestling
