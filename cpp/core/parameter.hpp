#pragma once

#include <memory>
#include <span>
#include <string_view>

namespace nestling {

class Dictionary;
class RandomStream;

/// An immutable expression, usually random, that is evaluated anew for each node or connection.
class Parameter {
 public:
  explicit Parameter(double constant);

  /// A distribution or constant under NEST's name and keys: `make("uniform", {{"min", 0.0}, {"max", 2.0}})`.
  static Parameter make(std::string_view type, const Dictionary& specification);
  /// An operator or function of other parameters: "+", "-", "*", "/", "<", "<=", "==", "!=", ">=", ">",
  /// "pow", "min", "max", "exp", "sin", "cos", "conditional" (test, then, else), "redraw" (value, min, max).
  static Parameter apply(std::string_view operation, std::span<const Parameter> operands);

  double draw(RandomStream& random) const;
  /// Fills `values` with independent draws.
  void draw(RandomStream& random, std::span<double> values) const;
  bool is_random() const;
  /// Whether every value is a whole number, as a receptor or a label must be.
  bool is_integer() const;

  friend bool operator==(const Parameter&, const Parameter&) = default;

  class Expression;

 private:
  explicit Parameter(std::shared_ptr<const Expression> expression) : expression_(std::move(expression)) {}
  std::shared_ptr<const Expression> expression_;
};

}  // namespace nestling
