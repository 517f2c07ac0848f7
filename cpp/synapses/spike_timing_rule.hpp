#pragma once

#include <algorithm>

#include "nestling/synapses/decay.hpp"
#include "nestling/synapses/model.hpp"

namespace nestling {

class SpikeTimingRule;

/// What every spike-timing-dependent model begins with. A model adds, for a weight `w`,
///
///     double at_post_spike(double w, double pre_trace, const PastSpike& post) const;
///     double at_pre_spike(double w, double post_trace) const;
///
/// and, if it has more traces, its own `fade` and `note_spike`, which come before and after `at_pre_spike`.
struct SpikeTiming {
  using Rule = SpikeTimingRule;
  double weight, tau_plus, Kplus, t_lastspike, t_created;
  /// The kernel sets `t_created`, and reads both to know which spikes of a target it must keep.
  static constexpr std::size_t last_spike_column = 3, created_column = 4;

  static FieldTable timing_fields(double weight, std::string_view tau_name, double tau);
  void fade(double /*elapsed_ms*/) {}
  void note_spike() {}
};

/// Throws BadProperty if the two have opposite signs.
void require_sign_of_bound(double weight, double Wmax);

/// Exactly std::pow, without its cost for the usual exponents.
inline double power(double base, double exponent) {
  if (exponent == 1.0) [[likely]]
    return base;
  return exponent == 0.0 ? 1.0 : std::pow(base, exponent);
}

/// These move the size of a weight away from 0 and towards it. The result has the sign of `Wmax`.
inline double strengthened(double w, double step, double Wmax) {
  return std::copysign(std::min(std::abs(Wmax), std::abs(w) + step), Wmax);
}
inline double weakened(double w, double step, double Wmax) {
  return std::copysign(std::max(0.0, std::abs(w) - step), Wmax);
}

/// Finds the spikes of their targets that some synapses have yet to see. As in NEST, the whole delay is dendritic:
/// a postsynaptic spike counts from when it has travelled back to the synapse.
class Pairings {
 public:
  /// The most synapses in one search, which keeps the results in the nearest cache.
  static constexpr std::uint32_t batch = 256;
  struct Pairing {
    const PastSpike* post;
    Step since;  ///< The search ends at this stamp, which is left out.
    std::uint32_t synapse;
  };

  /// Searches from the present spike back to the stamp `last`. A synapse's later spikes come before its earlier ones.
  std::span<const Pairing> find(const SynapseRun& run, std::uint32_t begin, std::uint32_t end, Step last,
                                DecayTable& post_decay);
  /// The target's trace as the present spike meets it, for the `i`th synapse of the last search.
  double post_trace(std::size_t i) const { return post_traces_[i]; }

 private:
  std::vector<Pairing> found_ = std::vector<Pairing>(std::size_t{4} * batch);
  std::array<double, batch> post_traces_;
};

/// For synapses whose weight follows the timing of spikes on both sides. All changes wait for the source's next spike.
class SpikeTimingRule {
 public:
  static constexpr std::size_t own_fields = 1;
  static constexpr bool reads_history = true;

  template <class Model>
  Efficacy apply(Model& model, const SynapseRun& run) {
    if (run.begin == run.row.begin) {
      const double tau_minus = run.spike.histories[run.projection.targets[run.begin]].tau_minus;
      pre_decay_ = &pre_decays_.best_for(model.tau_plus, run.spike.grid);
      post_decay_ = &post_decays_.best_for(tau_minus, run.spike.grid);
    }
    DecayTable& pre_decay = *pre_decay_;
    double* weights = run.writable(0);
    const auto last = static_cast<Step>(model.t_lastspike);
    // Older spikes of the target may or may not have been dropped, so a new synapse must not look at them.
    const Step first_seen = std::max(last, static_cast<Step>(model.t_created));
    model.fade(run.ms_since(model.t_lastspike));
    const Model fixed = model;  // A copy that no store to a weight can alias.

    for (std::uint32_t begin = run.begin, end = 0; begin < run.end; begin = end) {
      end = begin + std::min(Pairings::batch, run.end - begin);
      const auto found = pairings_.find(run, begin, end, first_seen, *post_decay_);
      for (auto pairing = found.rbegin(); pairing != found.rend(); ++pairing) {
        const Step lag = pairing->post->stamp - pairing->since + (first_seen - last);
        double& weight = weights[pairing->synapse];
        weight = fixed.at_post_spike(weight, fixed.Kplus * pre_decay(lag, fixed.tau_plus), *pairing->post);
      }
      for (std::uint32_t i = begin; i < end; ++i) {
        weights[i] = fixed.at_pre_spike(weights[i], pairings_.post_trace(i - begin));
      }
    }

    model.Kplus = model.Kplus * pre_decay(run.stamp() - last, model.tau_plus) + 1.0;
    model.note_spike();
    model.t_lastspike = static_cast<double>(run.stamp());
    return {};
  }

 private:
  Pairings pairings_;
  DecayTables pre_decays_;
  DecayTables post_decays_;
  DecayTable* pre_decay_ = nullptr;
  DecayTable* post_decay_ = nullptr;
};

}  // namespace nestling
