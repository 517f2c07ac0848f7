#include "nestling/synapses/random_rule.hpp"

#include <algorithm>

namespace nestling {

Field SynapseDraws::identity_field() {
  return detail::make_field("identity", Field::Role::parameter, Field::Type::real, identity * sizeof(double),
                            Parameter::make("uniform", {{"min", 0.0}, {"max", 1.0}}), "", unbounded,
                            "Tells this synapse's random numbers from those of all others")
      .hidden();
}

void SynapseDraws::draw(const SynapseRun& run, std::size_t seen) {
  const Row row = run.row;
  seed_ = run.spike.seed;
  first_ = row.begin;
  padded_ = (row.size() + random_group - 1) / random_group * random_group;
  counters_.resize(std::max(counters_.size(), 3 * padded_));
  words_.resize(std::max(words_.size(), 4 * padded_));
  std::uint32_t* low = counters_.data();
  std::uint32_t* high = low + padded_;
  std::uint32_t* spikes = high + padded_;
  const auto& columns = run.projection.columns;
  for (std::size_t i = 0; i < row.size(); ++i) {
    const auto bits = std::bit_cast<std::uint64_t>(columns[identity].at(row.index, row.begin + i));
    low[i] = static_cast<std::uint32_t>(bits);
    high[i] = static_cast<std::uint32_t>(bits >> 32);
    spikes[i] = static_cast<std::uint32_t>(static_cast<std::int64_t>(columns[seen].at(row.index, row.begin + i)));
  }
  const RandomKey key = random_key(seed_, Purpose::synapse, static_cast<std::uint64_t>(run.spike.step));
  threefry(key, low, high, spikes, 0, padded_, words_.data());
}

double SynapseDraws::binomial(std::uint32_t synapse, std::size_t which, double trials, double probability) const {
  if (trials <= 0) return 0;
  const double number = uniform(synapse, which);
  if (trials == 1) return number < probability ? 1 : 0;
  constexpr double most_to_invert = 32;
  if (trials > most_to_invert) {
    // No identity is all ones, so this stream is apart from the counters of `draw`.
    RandomStream stream(seed_, Purpose::synapse, std::bit_cast<std::uint64_t>(number), ~0U, ~0U);
    return static_cast<double>(stream.binomial(static_cast<std::uint64_t>(trials), probability));
  }
  // Counting the rarer outcome keeps the first term of the distribution far from underflow.
  const double rare = std::min(probability, 1.0 - probability);
  const double odds = rare / (1.0 - rare);
  double term = 1.0;
  for (int i = 0; i < static_cast<int>(trials); ++i) term *= 1.0 - rare;
  double count = 0;
  for (double left = number - term; left >= 0 && count < trials; left -= term) {
    term *= odds * (trials - count) / (count + 1);
    ++count;
  }
  return rare == probability ? count : trials - count;
}

}  // namespace nestling
