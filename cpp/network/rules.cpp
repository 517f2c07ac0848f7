#include "nestling/network/rules.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "nestling/core/errors.hpp"
#include "nestling/core/limits.hpp"

namespace nestling {
namespace {

using Partners = std::vector<std::uint32_t>;

/// A rule's number, which may be a `Parameter`.
class Amount {
 public:
  Amount() = default;
  Amount(std::string_view key, const Value& value, double most) : key_(key), most_(most) {
    if (const auto* parameter = value.get_if<Parameter>()) {
      parameter_ = *parameter;
    } else {
      constant_ = checked(value.real(key));
    }
  }
  bool is_constant() const { return !parameter_; }
  double constant() const { return constant_; }
  double draw(RandomStream& random) const { return parameter_ ? parameter_->draw(random) : constant_; }
  double checked(double value) const {
    if (!(value >= 0 && value <= most_)) throw BadProperty(key_, " must be between 0 and ", most_, ", got ", value);
    return value;
  }
  double estimate(Seed seed) const {
    if (is_constant()) return constant_;
    RandomStream random(seed, Purpose::connection_totals, 0);
    constexpr int samples = 64;
    double sum = 0;
    for (int i = 0; i < samples; ++i) sum += std::fmin(std::fmax(draw(random), 0.0), most_);
    return sum / samples;
  }

 private:
  std::string_view key_;
  double most_ = 0;
  double constant_ = 0;
  std::optional<Parameter> parameter_;
};

constexpr auto most_synapses = static_cast<double>(limits::synapses_per_projection);

class OneToOne final : public Rule {
  void configure(std::string_view, const Value*) override {
    if (units.size() != others.size()) {
      throw DimensionMismatch("one_to_one needs as many sources as targets, got ", others.size(), " and ",
                              units.size());
    }
    array_size = units.size();
    expected = static_cast<double>(units.size());
  }
  void draw(std::size_t unit, Partners& partners) const override {
    partners.assign(is_allowed(unit, unit) ? 1 : 0, static_cast<std::uint32_t>(unit));
  }
  std::size_t array_index(std::size_t unit, std::size_t, std::size_t) const override { return unit; }
};

class AllToAll final : public Rule {
  void configure(std::string_view, const Value*) override {
    array_size = units.size() * others.size();
    expected = static_cast<double>(*array_size);
  }
  void draw(std::size_t unit, Partners& partners) const override {
    partners.resize(others.size());
    std::iota(partners.begin(), partners.end(), 0);
    if (!allows_autapses) std::erase_if(partners, [&](std::uint32_t partner) { return !is_allowed(unit, partner); });
  }
  std::size_t array_index(std::size_t unit, std::size_t, std::size_t partner) const override {
    return unit * others.size() + partner;
  }
};

/// A rule that draws a number of partners, each as likely as any other.
class UniformChoice : public Rule {
 protected:
  void index_others() {
    if (allows_autapses) return;
    sorted_others_.assign(others.begin(), others.end());
    std::sort(sorted_others_.begin(), sorted_others_.end());
  }
  std::size_t candidates(std::size_t unit) const {
    const auto [first, last] = std::equal_range(sorted_others_.begin(), sorted_others_.end(), units[unit]);
    return others.size() - static_cast<std::size_t>(last - first);
  }
  void require_possible(std::size_t unit, std::size_t count) const {
    if (count > 0 && candidates(unit) < (allows_multapses ? 1 : count)) {
      throw BadProperty(name, " cannot give node ", units[unit], " ", count, " connections: it has ", candidates(unit),
                        " possible partners", allows_autapses ? "" : ", without autapses",
                        allows_multapses ? "" : ", without multapses");
    }
  }
  void choose(std::size_t unit, std::size_t count, RandomStream& random, Partners& partners) const {
    partners.resize(count);
    const auto bound = static_cast<std::uint32_t>(others.size());
    if (allows_autapses && allows_multapses) return random.fill_below(bound, partners);
    thread_local std::vector<bool> taken;
    if (taken.size() < bound) taken.resize(bound);
    for (std::uint32_t& partner : partners) {
      do partner = random.below(bound);
      while (!is_allowed(unit, partner) || taken[partner]);
      taken[partner] = !allows_multapses;
    }
    for (const std::uint32_t partner : partners) taken[partner] = false;
  }

 private:
  NodeIds sorted_others_;
};

class FixedDegree final : public UniformChoice {
  void configure(std::string_view key, const Value* value) override {
    if (!value->get_if<Parameter>()) value->integer(key);
    degree_ = Amount(key, *value, most_synapses);
    index_others();
    expected = degree_.estimate(seed) * static_cast<double>(units.size());
    if (!degree_.is_constant()) return;
    array_size = units.size() * constant_degree();
    for (std::size_t unit = 0; unit < units.size(); ++unit) require_possible(unit, constant_degree());
  }
  void draw(std::size_t unit, Partners& partners) const override {
    RandomStream random = stream(unit);
    const auto count = static_cast<std::size_t>(degree_.checked(std::round(degree_.draw(random))));
    require_possible(unit, count);
    choose(unit, count, random, partners);
  }
  std::size_t array_index(std::size_t unit, std::size_t nth, std::size_t) const override {
    return unit * constant_degree() + nth;
  }
  std::size_t constant_degree() const { return static_cast<std::size_t>(degree_.constant()); }

  Amount degree_;
};

class FixedTotalNumber final : public UniformChoice {
  void configure(std::string_view key, const Value* value) override {
    const std::int64_t total = value->integer(key);
    if (total < 0) throw BadProperty(key, " must be non-negative, got ", total);
    index_others();
    double pairs = 0;
    for (std::size_t unit = 0; unit < units.size(); ++unit) pairs += static_cast<double>(candidates(unit));
    expected = static_cast<double>(total);
    if (expected > pairs && (pairs == 0 || !allows_multapses)) {
      throw BadProperty(name, " cannot make ", total, " connections of ", static_cast<std::int64_t>(pairs),
                        " possible pairs");
    }
    if (!allows_multapses) throw NotImplemented("like NEST, nestling lacks ", name, " without multapses");
    if (expected > most_synapses * 1e4)
      throw BadProperty(key, " must be at most ", most_synapses * 1e4, ", got ", total);
    array_size = total;
    // Each target's share of a multinomial draw. Every rank repeats this, at one binomial for each target.
    RandomStream random(seed, Purpose::connection_totals, call, 1);
    firsts_.push_back(0);
    for (std::size_t unit = 0; unit < units.size(); ++unit) {
      const auto own = static_cast<double>(candidates(unit));
      firsts_.push_back(firsts_.back() + (own > 0 ? random.binomial(*array_size - firsts_.back(), own / pairs) : 0));
      pairs -= own;
    }
  }
  void draw(std::size_t unit, Partners& partners) const override {
    RandomStream random = stream(unit);
    choose(unit, firsts_[unit + 1] - firsts_[unit], random, partners);
  }
  std::size_t array_index(std::size_t unit, std::size_t nth, std::size_t) const override { return firsts_[unit] + nth; }

  std::vector<std::size_t> firsts_;
};

class PairwiseBernoulli : public Rule {
 protected:
  void configure(std::string_view key, const Value* value) override {
    probability_ = Amount(key, *value, 1.0);
    expected = probability_.estimate(seed) * static_cast<double>(units.size()) * static_cast<double>(others.size());
  }
  void draw(std::size_t unit, Partners& partners) const override {
    partners.clear();
    RandomStream random = stream(unit);
    constexpr double worth_skipping = 0.2;
    if (!probability_.is_constant() || probability_.constant() > worth_skipping) {
      for (std::uint32_t partner = 0; partner < others.size(); ++partner) {
        const double probability = probability_.draw(random);
        if (std::isnan(probability)) probability_.checked(probability);
        if (random.uniform() < probability && is_allowed(unit, partner)) partners.push_back(partner);
      }
      return;
    }
    // The gaps between chosen partners are geometric.
    const double scale = -1.0 / std::log1p(-probability_.constant());
    if (probability_.constant() == 0) return;
    for (double next = std::floor(random.exponential() * scale); next < static_cast<double>(others.size());
         next += 1 + std::floor(random.exponential() * scale)) {
      if (const auto partner = static_cast<std::uint32_t>(next); is_allowed(unit, partner)) partners.push_back(partner);
    }
  }

  Amount probability_;
};

class SymmetricPairwiseBernoulli final : public PairwiseBernoulli {
  void configure(std::string_view key, const Value* value) override {
    if (const double p = value->real(key); p >= 1) throw BadProperty(key, " must be below 1, got ", p);
    if (!is_mirrored || allows_autapses || !allows_multapses) {
      throw BadProperty(name, " needs make_symmetric=True, allow_autapses=False and allow_multapses=True");
    }
    PairwiseBernoulli::configure(key, value);
  }
};

class PairwisePoisson final : public UniformChoice {
  void configure(std::string_view key, const Value* value) override {
    mean_ = Amount(key, *value, limits::spikes_per_step / std::max(1.0, static_cast<double>(others.size())));
    if (!allows_multapses) throw BadProperty(name, " needs allow_multapses=True");
    index_others();
    expected = mean_.estimate(seed) * static_cast<double>(units.size()) * static_cast<double>(others.size());
  }
  void draw(std::size_t unit, Partners& partners) const override {
    RandomStream random = stream(unit);
    if (mean_.is_constant()) {
      return choose(unit, random.poisson(mean_.constant() * static_cast<double>(candidates(unit))), random, partners);
    }
    partners.clear();
    for (std::uint32_t partner = 0; partner < others.size(); ++partner) {
      const std::uint32_t count = random.poisson(mean_.checked(mean_.draw(random)));
      if (is_allowed(unit, partner)) partners.insert(partners.end(), count, partner);
    }
  }

  Amount mean_;
};

struct RuleEntry {
  std::string_view name;
  std::string_view key;
  std::unique_ptr<Rule> (*make)();
};

template <class Class>
std::unique_ptr<Rule> make_rule() {
  return std::make_unique<Class>();
}

constexpr std::array<RuleEntry, 8> rules{{
    {"all_to_all", "", make_rule<AllToAll>},
    {"fixed_indegree", "indegree", make_rule<FixedDegree>},
    {"fixed_outdegree", "outdegree", make_rule<FixedDegree>},
    {"fixed_total_number", "N", make_rule<FixedTotalNumber>},
    {"one_to_one", "", make_rule<OneToOne>},
    {"pairwise_bernoulli", "p", make_rule<PairwiseBernoulli>},
    {"pairwise_poisson", "pairwise_avg_num_conns", make_rule<PairwisePoisson>},
    {"symmetric_pairwise_bernoulli", "p", make_rule<SymmetricPairwiseBernoulli>},
}};

const RuleEntry& entry_for(const Dictionary& specification) {
  if (specification.empty()) return rules.front();
  const Value* rule = specification.find("rule");
  if (!rule) throw BadProperty("the connection specification needs a \"rule\"");
  const std::string& name = rule->text("rule");
  for (const RuleEntry& entry : rules) {
    if (entry.name == name) return entry;
  }
  if (name == "conngen" || name == "third_factor_bernoulli_with_pool") {
    throw NotImplemented("nestling lacks the rule ", quoted(name));
  }
  const Texts names = Rule::names();
  throw BadProperty("there is no rule ", quoted(name), ".",
                    did_you_mean(name, std::vector<std::string_view>(names.begin(), names.end())));
}

}  // namespace

Texts Rule::names() {
  Texts names;
  for (const RuleEntry& entry : rules) names.emplace_back(entry.name);
  return names;
}

std::unique_ptr<Rule> Rule::make(const Dictionary& specification, NodeSpan sources, NodeSpan targets, Seed seed,
                                 std::uint64_t call) {
  const RuleEntry& entry = entry_for(specification);
  if (specification.contains("mask") || specification.contains("use_on_source")) {
    throw NotImplemented("nestling lacks spatial networks, and so masks");
  }
  const std::array<std::string_view, 5> keys{"rule", "allow_autapses", "allow_multapses", "make_symmetric", entry.key};
  const Value* value = entry.key.empty() ? nullptr : specification.find(entry.key);
  specification.require_known(entry.name, std::span(keys).first(entry.key.empty() ? 4 : 5));
  if (!entry.key.empty() && !value) throw BadProperty(entry.name, " needs ", quoted(entry.key));
  const auto flag = [&](std::string_view key, bool otherwise) {
    const Value* given = specification.find(key);
    return given ? given->flag(key) : otherwise;
  };

  auto rule = entry.make();
  rule->name = entry.name;
  rule->units_are_sources = entry.key == "outdegree";
  rule->units = rule->units_are_sources ? sources : targets;
  rule->others = rule->units_are_sources ? targets : sources;
  rule->allows_autapses = flag("allow_autapses", true);
  rule->allows_multapses = flag("allow_multapses", true);
  rule->is_mirrored = flag("make_symmetric", false);
  rule->seed = seed;
  rule->call = call;
  if (rule->is_mirrored && entry.name != "one_to_one" && entry.name != "symmetric_pairwise_bernoulli") {
    throw NotImplemented("like NEST, nestling lacks make_symmetric for ", entry.name);
  }
  rule->configure(entry.key, value);
  return rule;
}

}  // namespace nestling
