#include "nestling/neurons/builtin.hpp"
#include "nestling/neurons/iaf_delta.hpp"

namespace nestling {
namespace {

/// Here the parameters `V_th`, `V_reset` and `V_min` are relative to E_L.
struct IafPscDeltaNestml : iaf::DeltaDynamics {
  static constexpr const char* summary =
      "The dynamics of `iaf_psc_delta` in the terms of its NESTML description, with potentials relative to `E_L`.";

  struct Parameters : DeltaDynamics::Parameters {
    double tau_syn;
  };

  static double default_threshold(double E_L) { return -55.0 - E_L; }
  static double default_reset(double E_L) { return -70.0 - E_L; }

  static FieldTable fields() {
    using P = Parameters;
    using S = State<double>;
    const FieldTable own{
        parameter("t_ref", &P::t_ref, 2.0, "ms", non_negative_or_infinite, "Refractory period"),
        parameter("tau_syn", &P::tau_syn, 2.0, "ms", positive, "Has no effect"),
        parameter("Theta", &P::V_th, default_threshold(-70.0), "mV", unbounded,
                  "Spike threshold above `E_L`; unless set, -55 mV - `E_L`"),
        parameter("V_reset", &P::V_reset, default_reset(-70.0), "mV", finite,
                  "Potential above `E_L` after a spike; unless set, -70 mV - `E_L`"),
        parameter("V_min", &P::V_min, -infinity, "mV", unbounded, "Lowest potential, relative to `E_L`"),
        parameter("with_refr_input", &P::refractory_input, false, "Keep input that arrives while refractory"),
        parameter("refractory_input", &P::refractory_input, false, "Another name for `with_refr_input`").unlisted(),
        state("V_abs", &S::V, 0.0, "mV", finite, "Membrane potential above `E_L`").recordable(),
        state("V_m", &S::V, -70.0, "mV", finite, "Membrane potential, `V_abs` + `E_L`")
            .moving_with(&P::E_L)
            .recordable(),
        held_input(),
    };
    return iaf::membrane_fields() + own;
  }

  static void amend(const Parameters& before, Parameters& p, Given given) {
    if (!given.contains("Theta") && p.V_th == default_threshold(before.E_L)) p.V_th = default_threshold(p.E_L);
    if (!given.contains("V_reset") && p.V_reset == default_reset(before.E_L)) p.V_reset = default_reset(p.E_L);
  }

  static void validate(const Parameters& p) { require_below("V_reset", p.V_reset, "Theta", p.V_th); }

  static Constants<double> derive(const Parameters& p, TimeGrid grid) {
    return constants(p, grid, {p.V_th, p.V_reset, step_count(p.t_ref, grid)}, p.V_min);
  }
};

const BuiltinNeuron registration{"iaf_psc_delta_nestml", define_builtin<IafPscDeltaNestml>};

}  // namespace
}  // namespace nestling
