#include "nestling/core/parameter.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "nestling/core/dictionary.hpp"
#include "nestling/core/errors.hpp"
#include "nestling/core/lane_math.hpp"
#include "nestling/core/limits.hpp"
#include "nestling/core/random.hpp"
#include "nestling/core/range_scan.hpp"
#include "nestling/core/wide_lanes.hpp"

namespace nestling {

class Parameter::Expression {
 public:
  using Evaluate = double (*)(const Expression&, RandomStream&);

  double operator()(RandomStream& random) const { return evaluate(*this, random); }
  double operand(std::size_t index, RandomStream& random) const { return (*operands[index])(random); }

  void draw(RandomStream& random, std::span<double> values) const {
    if (fill && values.size() >= block_size) return fill(*this, random, values);
    for (double& value : values) value = evaluate(*this, random);
  }

  Evaluate evaluate = nullptr;
  /// If set, a faster way to many values.
  void (*fill)(const Expression&, RandomStream&, std::span<double>) = nullptr;
  std::array<double, 2> numbers{};
  std::vector<std::shared_ptr<const Expression>> operands;
  bool random = false;
  bool integer = false;
  int depth = 1;
  double cost = 1;
};

namespace {

using Expression = Parameter::Expression;

struct Distribution {
  std::string_view name;
  std::array<std::string_view, 2> keys;
  std::array<double, 2> defaults;
  const char* rule;
  bool (*obeys_rule)(double, double);
  Expression::Evaluate evaluate;
};

const std::array<Distribution, 5> distributions{{
    {"uniform",
     {"min", "max"},
     {0, 1},
     "min < max",
     [](double low, double high) { return low < high; },
     [](const Expression& e, RandomStream& r) { return e.numbers[0] + r.uniform() * (e.numbers[1] - e.numbers[0]); }},
    {"uniform_int",
     {"max"},
     {1},
     "a whole, positive max",
     [](double bound, double) { return bound >= 1 && bound == std::floor(bound); },
     [](const Expression& e, RandomStream& r) { return std::floor(r.uniform() * e.numbers[0]); }},
    {"normal",
     {"mean", "std"},
     {0, 1},
     "std > 0",
     [](double, double spread) { return spread > 0; },
     [](const Expression& e, RandomStream& r) { return e.numbers[0] + e.numbers[1] * r.normal(); }},
    {"lognormal",
     {"mean", "std"},
     {0, 1},
     "std > 0",
     [](double, double spread) { return spread > 0; },
     [](const Expression& e, RandomStream& r) { return std::exp(e.numbers[0] + e.numbers[1] * r.normal()); }},
    {"exponential",
     {"beta"},
     {1},
     "beta >= 0",
     [](double beta, double) { return beta >= 0; },
     [](const Expression& e, RandomStream& r) { return e.numbers[0] * r.exponential(); }},
}};

template <auto Function>
double unary(const Expression& e, RandomStream& random) {
  return Function(e.operand(0, random));
}

template <auto Function>
double binary(const Expression& e, RandomStream& random) {
  const double left = e.operand(0, random);
  return static_cast<double>(Function(left, e.operand(1, random)));
}

constexpr int most_redraws = 1000;

double redraw(const Expression& e, RandomStream& random) {
  for (int attempt = 0; attempt < most_redraws; ++attempt) {
    const double value = e.operand(0, random);
    if (value >= e.numbers[0] && value <= e.numbers[1]) return value;
  }
  throw KernelException("redraw found no value between ", e.numbers[0], " and ", e.numbers[1], " in ", most_redraws,
                        " draws");
}

void redraw_many(const Expression& e, RandomStream& random, std::span<double> values) {
  e.operands[0]->draw(random, values);
  for (std::size_t i = 0; (i = next_outside(values, i, e.numbers[0], e.numbers[1])) < values.size(); ++i) {
    values[i] = redraw(e, random);
  }
}

/// The polar method of `RandomStream::normal`, in lanes.
void many_normals(const Expression& e, RandomStream& random, std::span<double> values) {
  constexpr std::size_t batch = 64;
  const double mean = e.numbers[0], spread = e.numbers[1];
  while (!values.empty()) {
    const std::size_t tried = std::min(batch, values.size() * 2 / 3 + 1);
    std::array<std::uint32_t, 2 * batch> words;
    std::array<double, batch> x, y, scale;
    const std::size_t padded = (tried + block_size - 1) / block_size * block_size;
    random.fill({words.data(), 2 * tried});
    std::fill(words.begin() + 2 * tried, words.begin() + 2 * padded, 0);  // These fall outside the circle.
    std::uint64_t inside = 0;
    run_in_widest_lanes(2 * tried, [&]<class Real>(std::type_identity<Real>) {
      const auto centred = [](std::uint32_t word) {
        return (static_cast<std::int32_t>(word ^ 1U << 31) + 0.5) * 0x1p-31;
      };
#pragma omp simd
      for (std::size_t i = 0; i < padded; ++i) {
        x[i] = centred(words[2 * i]);
        y[i] = centred(words[2 * i + 1]);
      }
      for (std::size_t i = 0; i < padded; i += block_size) {
        const Real square = Real::load(&x[i]) * Real::load(&x[i]) + Real::load(&y[i]) * Real::load(&y[i]);
        inside |= std::uint64_t{(square < 1.0).bits()} << i;
        abs(-2.0 * logarithm(square) / square).store(&scale[i]);
      }
#pragma omp simd
      for (std::size_t i = 0; i < padded; ++i) {
        const double factor = spread * std::sqrt(scale[i]);
        x[i] = mean + x[i] * factor;
        y[i] = mean + y[i] * factor;
      }
    });
    std::size_t filled = 0;
    for (; inside != 0 && filled + 2 <= values.size(); inside &= inside - 1, filled += 2) {
      values[filled] = x[std::countr_zero(inside)];
      values[filled + 1] = y[std::countr_zero(inside)];
    }
    if (inside != 0 && filled < values.size()) values[filled++] = x[std::countr_zero(inside)];
    values = values.subspan(filled);
  }
}

enum class Whole : std::uint8_t { never, if_operands_are, always };

struct Operation {
  std::string_view name;
  std::size_t arity;
  Whole whole;
  Expression::Evaluate evaluate;
};

const std::array<Operation, 18> operations{{
    {"+", 2, Whole::if_operands_are, binary<[](double a, double b) { return a + b; }>},
    {"-", 2, Whole::if_operands_are, binary<[](double a, double b) { return a - b; }>},
    {"*", 2, Whole::if_operands_are, binary<[](double a, double b) { return a * b; }>},
    {"/", 2, Whole::never, binary<[](double a, double b) { return a / b; }>},
    {"<", 2, Whole::always, binary<[](double a, double b) { return a < b; }>},
    {"<=", 2, Whole::always, binary<[](double a, double b) { return a <= b; }>},
    {"==", 2, Whole::always, binary<[](double a, double b) { return a == b; }>},
    {"!=", 2, Whole::always, binary<[](double a, double b) { return a != b; }>},
    {">=", 2, Whole::always, binary<[](double a, double b) { return a >= b; }>},
    {">", 2, Whole::always, binary<[](double a, double b) { return b < a; }>},
    {"pow", 2, Whole::never, binary<[](double a, double b) { return std::pow(a, b); }>},
    {"min", 2, Whole::if_operands_are, binary<[](double a, double b) { return std::min(a, b); }>},
    {"max", 2, Whole::if_operands_are, binary<[](double a, double b) { return std::max(a, b); }>},
    {"exp", 1, Whole::never, unary<[](double a) { return std::exp(a); }>},
    {"sin", 1, Whole::never, unary<[](double a) { return std::sin(a); }>},
    {"cos", 1, Whole::never, unary<[](double a) { return std::cos(a); }>},
    {"conditional", 3, Whole::if_operands_are,
     [](const Expression& e, RandomStream& r) { return e.operand(e.operand(0, r) != 0 ? 1 : 2, r); }},
    {"redraw", 3, Whole::if_operands_are, redraw},
}};

template <class Table>
const auto& entry_named(const Table& table, std::string_view name) {
  std::vector<std::string_view> names;
  for (const auto& entry : table) {
    if (entry.name == name) return entry;
    names.push_back(entry.name);
  }
  throw Error("UndefinedName", join("there is no Parameter ", quoted(name), ".", did_you_mean(name, names)));
}

void set_redraw_bounds(Expression& expression) {
  if (expression.operands[1]->random || expression.operands[2]->random) {
    throw BadParameterValue("the bounds of redraw must be numbers");
  }
  RandomStream unused({}, Purpose::free_parameter, 0);
  const auto [low, high] = expression.numbers = {expression.operand(1, unused), expression.operand(2, unused)};
  if (!(low <= high) || low == infinity || high == -infinity) {
    throw BadParameterValue("redraw needs min <= max and a finite value between them, got ", low, " and ", high);
  }
  expression.integer = expression.operands[0]->integer;
  expression.cost *= most_redraws;
  expression.fill = redraw_many;
}

}  // namespace

Parameter::Parameter(double constant) {
  auto expression = std::make_shared<Expression>();
  expression->evaluate = [](const Expression& e, RandomStream&) { return e.numbers[0]; };
  expression->numbers[0] = constant;
  expression->integer = std::isfinite(constant) && constant == std::floor(constant);
  expression_ = std::move(expression);
}

Parameter Parameter::make(std::string_view type, const Dictionary& specification) {
  if (type == "constant") {
    specification.require_known(type, std::array<std::string_view, 1>{"value"});
    return Parameter(specification.empty() ? 0.0 : specification.at("value").real("value"));
  }
  for (const std::string_view spatial :
       {"distance", "position", "exp_distribution", "gaussian", "gaussian2d", "gamma", "gabor"}) {
    if (type == spatial) throw NotImplemented("nestling lacks spatial networks, and so the Parameter ", quoted(type));
  }
  const Distribution& distribution = entry_named(distributions, type);
  const std::span keys(distribution.keys.data(), distribution.keys[1].empty() ? 1 : 2);
  specification.require_known(type, keys);
  auto expression = std::make_shared<Expression>();
  std::string given;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const Value* value = specification.find(keys[i]);
    const double number = expression->numbers[i] = value ? value->real(keys[i]) : distribution.defaults[i];
    if (!std::isfinite(number)) throw BadProperty(type, ": ", keys[i], " must be finite, got ", number);
    given += join(i == 0 ? "" : ", ", keys[i], " = ", number);
  }
  if (!distribution.obeys_rule(expression->numbers[0], expression->numbers[1])) {
    throw BadProperty(type, " needs ", distribution.rule, ", got ", given);
  }
  expression->evaluate = distribution.evaluate;
  if (type == "normal") expression->fill = many_normals;
  expression->random = true;
  expression->integer = type == "uniform_int";
  return Parameter(std::move(expression));
}

Parameter Parameter::apply(std::string_view name, std::span<const Parameter> operands) {
  const Operation& operation = entry_named(operations, name);
  if (operands.size() != operation.arity) {
    throw BadParameter(name, " takes ", operation.arity, " operands, got ", operands.size());
  }
  auto expression = std::make_shared<Expression>();
  expression->evaluate = operation.evaluate;
  expression->integer = operation.whole != Whole::never;
  for (const Parameter& operand : operands) {
    expression->operands.push_back(operand.expression_);
    expression->random |= operand.is_random();
    expression->integer &= operation.whole == Whole::always || operand.is_integer();
    expression->depth = std::max(expression->depth, operand.expression_->depth + 1);
    expression->cost += operand.expression_->cost;
  }
  if (name == "redraw") set_redraw_bounds(*expression);
  if (expression->depth > limits::parameter_depth || expression->cost > limits::parameter_cost) {
    throw BadParameter("a Parameter may nest ", limits::parameter_depth, " deep and take ", limits::parameter_cost,
                       " operations for a value; this one is larger");
  }
  return Parameter(std::move(expression));
}

double Parameter::draw(RandomStream& random) const { return (*expression_)(random); }

void Parameter::draw(RandomStream& random, std::span<double> values) const { expression_->draw(random, values); }

bool Parameter::is_random() const { return expression_->random; }
bool Parameter::is_integer() const { return expression_->integer; }

}  // namespace nestling
