#include "nestling/neurons/builtin.hpp"
#include "nestling/neurons/iaf.hpp"

namespace nestling {
namespace {

struct IafPscDeltaFixedTimestep {
  static constexpr const char* summary =
      "Like `iaf_psc_delta`, but it already takes the spikes that arrive in its last refractory step.";
  static constexpr Inputs inputs = Inputs::summed;

  using Parameters = iaf::Parameters;
  template <class Real>
  using State = iaf::State<Real>;
  template <class Real>
  struct Constants {
    Real decay, gain, I_e;
    iaf::Threshold<Real> threshold;
  };

  static FieldTable fields() {
    // The counter takes the place of the shared one, which is hidden.
    FieldTable table;
    for (const Field& field : iaf::membrane_fields() + iaf::threshold_fields()) {
      if (field.readable) table.add(field);
    }
    table.add(parameter("refr_T", &Parameters::t_ref, 2.0, "ms", non_negative_or_infinite, "Refractory period"));
    table.add(state("refr_counter", &State<double>::refractory_steps, 0, "", {0, 1e18, false, "a count of steps"},
                    "Steps of the refractory period still to come")
                  .recordable());
    return table;
  }

  static void validate(const Parameters& p) { iaf::validate(p); }

  static Constants<double> derive(const Parameters& p, TimeGrid grid) {
    const Leak leak = p.leak(grid);
    return {.decay = leak.decay(), .gain = leak.gain_as_exp(), .I_e = p.I_e, .threshold = iaf::threshold(p, grid)};
  }

  template <class Real>
  static void step(State<Real>& s, const Constants<Real>& k, const Io<IafPscDeltaFixedTimestep, Real>& io) {
    iaf::evolve(s, k.gain * (io.current() + k.I_e) + k.decay * s.V);
    s.V += select(s.refractory_steps > 0.0, 0.0, io.spikes());
    k.threshold.fire_if_reached(s, io);
  }
};

const BuiltinNeuron registration{"iaf_psc_delta_fixed_timestep", define_builtin<IafPscDeltaFixedTimestep>};
const BuiltinNeuron long_name{"iaf_psc_delta_fixed_timestep_neuron", define_builtin<IafPscDeltaFixedTimestep>};

}  // namespace
}  // namespace nestling
