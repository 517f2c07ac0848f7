#include "nestling/synapses/random_rule.hpp"

namespace nestling {
namespace {

struct Bernoulli {
  using Rule = RandomRule<2>;
  double weight, identity, p_transmit, spikes_seen;

  static FieldTable fields() {
    return {
        weight_field(),
        SynapseDraws::identity_field(),
        parameter("p_transmit", &Bernoulli::p_transmit, 1.0, "", unit_interval, "Probability of passing on a spike"),
        internal("spikes_seen", &Bernoulli::spikes_seen, "Number of presynaptic spikes"),
    };
  }

  void release(const SynapseRun& run, const SynapseDraws& draws, double* weights) const {
    for (std::uint32_t i = run.begin; i < run.end; ++i) {
      const double outcomes[] = {Rule::failure, run.weight(i)};  // A branch here could not be predicted.
      *weights++ = outcomes[draws.uniform(i, 0) < p_transmit ? 1 : 0];
    }
  }
};

const BuiltinSynapse registration{"bernoulli_synapse", [](std::string_view name) {
                                    return define_synapse<Bernoulli>(name,
                                                                     "Passes on each spike with a fixed probability.");
                                  }};

}  // namespace
}  // namespace nestling
