#pragma once

#include <limits>

#include "nestling/synapses/model.hpp"

namespace nestling {

/// Two independent random numbers for each synapse of a row, for one spike.
/// They depend on the seed, the step, the synapse's identity and the number of spikes that it has seen.
class SynapseDraws {
 public:
  /// The column that holds the identities.
  static constexpr std::size_t identity = 1;
  static Field identity_field();

  /// Draws for the whole row. `seen` is the field that counts spikes, since a source may fire twice in a step.
  void draw(const SynapseRun& run, std::size_t seen);
  /// Number `which`, 0 or 1, of a synapse. In [0, 1).
  double uniform(std::uint32_t synapse, std::size_t which) const {
    const std::uint32_t* word = words_.data() + 2 * which * padded_ + (synapse - first_);
    return static_cast<double>((std::int64_t{word[0]} << 21) | (word[padded_] >> 11)) * 0x1p-53;
  }
  /// Uses up number `which` of a synapse.
  double binomial(std::uint32_t synapse, std::size_t which, double trials, double probability) const;

 private:
  Seed seed_;
  std::uint32_t first_ = 0;
  std::size_t padded_ = 0;
  std::vector<std::uint32_t> counters_;
  std::vector<std::uint32_t> words_;
};

/// For synapses that transmit at random. The model's second field is the identity. It has `spikes_seen`, and
/// `void release(const SynapseRun&, const SynapseDraws&, double* weights)`, which gives each synapse of the run a
/// weight or `failure`, starting at `weights[0]`.
template <std::size_t OwnFields>
class RandomRule {
 public:
  static constexpr std::size_t own_fields = OwnFields;
  static constexpr bool reads_history = false;
  static constexpr double failure = std::numeric_limits<double>::quiet_NaN();

  template <class Model>
  Efficacy apply(Model& model, const SynapseRun& run) {
    if (run.begin == run.row.begin) {
      draws_.draw(run, offsetof(Model, spikes_seen) / sizeof(double));
      if (weights_.size() < run.row.size()) weights_.resize(run.row.size());
    }
    model.release(run, draws_, weights_.data() + (run.begin - run.row.begin));
    ++model.spikes_seen;
    return {.weights = weights_.data(), .may_fail = true};
  }

 private:
  SynapseDraws draws_;
  std::vector<double> weights_;
};

}  // namespace nestling
