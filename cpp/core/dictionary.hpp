#pragma once

#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "nestling/core/parameter.hpp"
#include "nestling/core/types.hpp"

namespace nestling {

class Value;

/// A status dictionary. Keys keep the order in which they were first set.
class Dictionary {
 public:
  using Entry = std::pair<std::string, Value>;

  Dictionary();
  Dictionary(std::initializer_list<Entry> entries);
  Dictionary(const Dictionary&);
  Dictionary(Dictionary&&) noexcept;
  Dictionary& operator=(const Dictionary&);
  Dictionary& operator=(Dictionary&&) noexcept;
  ~Dictionary();

  void set(std::string_view key, Value value);
  /// Sets every entry of `other`.
  void update(const Dictionary& other);
  void erase(std::string_view key);
  const Value* find(std::string_view key) const;
  bool contains(std::string_view key) const { return find(key) != nullptr; }
  /// Throws KeyError if the key is absent.
  const Value& at(std::string_view key) const;

  std::size_t size() const;
  bool empty() const { return size() == 0; }
  const Entry* begin() const;
  const Entry* end() const;

  /// Throws UnaccessedDictionaryEntry for the first key that is not in `known`.
  void require_known(std::string_view owner, std::span<const std::string_view> known) const;

 private:
  std::vector<Entry> entries_;
};

using Reals = std::vector<double>;
using Integers = std::vector<std::int64_t>;
using Texts = std::vector<std::string>;
/// Values of any types, such as one status entry of several nodes.
using Values = std::vector<Value>;

/// One entry of a status dictionary.
class Value {
 public:
  using Variant = std::variant<std::monostate, bool, std::int64_t, double, std::string, Reals, Integers, Texts, NodeIds,
                               Values, Dictionary, Parameter>;

  // Implicit on purpose: `{{"tau_m", 20.0}, {"label", "spikes"}}` is a dictionary.
  // NOLINTBEGIN(google-explicit-constructor)
  Value();
  Value(bool value);
  Value(int value);
  Value(std::int64_t value);
  Value(std::size_t value);
  Value(double value);
  Value(const char* value);
  Value(std::string value);
  Value(Reals value);
  Value(Integers value);
  Value(Texts value);
  Value(NodeIds value);
  Value(Values value);
  Value(Dictionary value);
  Value(Parameter value);
  // NOLINTEND(google-explicit-constructor)
  Value(const Value&);
  Value(Value&&) noexcept;
  Value& operator=(const Value&);
  Value& operator=(Value&&) noexcept;
  ~Value();

  template <class T>
  const T* get_if() const {
    return std::get_if<T>(&variant_);
  }
  const Variant& variant() const { return variant_; }
  bool is_none() const { return variant_.index() == 0; }
  bool is_list() const;
  /// The length and the elements of a list of any type.
  std::size_t size() const;
  Value element(std::size_t index) const;

  // Conversions that lose nothing. They throw TypeMismatch, naming `key`.
  double real(std::string_view key = "the value") const;
  std::int64_t integer(std::string_view key = "the value") const;
  bool flag(std::string_view key = "the value") const;
  const std::string& text(std::string_view key = "the value") const;
  Reals reals(std::string_view key = "the value") const;
  Integers integers(std::string_view key = "the value") const;
  Texts texts(std::string_view key = "the value") const;
  const Dictionary& dictionary(std::string_view key = "the value") const;

  /// A short rendering for messages.
  std::string describe() const;
  /// Equal in meaning: 1 equals 1.0, and all empty lists are equal.
  friend bool operator==(const Value& a, const Value& b);

 private:
  Variant variant_;
};

[[noreturn]] void throw_unknown_key(std::string_view owner, std::string_view key,
                                    std::span<const std::string_view> known);

}  // namespace nestling
