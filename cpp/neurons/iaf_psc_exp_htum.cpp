#include "nestling/neurons/builtin.hpp"
#include "nestling/neurons/iaf_exp.hpp"

namespace nestling {
namespace {

/// The neuron of Tsodyks, Uziel and Markram (2000).
struct IafPscExpHtum {
  static constexpr const char* summary =
      "Leaky integrate-and-fire neuron with exponential synaptic currents, and an absolute and a total refractory "
      "period. As in NEST, a multimeter records `V_m` relative to `E_L`.";
  static constexpr Inputs inputs = Inputs::by_sign;

  struct Parameters : iaf::Parameters {
    double t_ref_tot;
  };
  template <class Real>
  struct State : iaf::ExpState<Real> {
    Real silent_steps;
  };
  template <class Real>
  struct Constants {
    iaf::ExpMembrane<Real> membrane;
    iaf::Threshold<Real> threshold;
    Real silent_steps;
  };

  static FieldTable fields() {
    const FieldTable own{
        parameter("t_ref_abs", &Parameters::t_ref, 2.0, "ms", positive_or_infinite,
                  "Time after a spike for which the potential stays at `V_reset`"),
        parameter("t_ref_tot", &Parameters::t_ref_tot, 2.0, "ms", positive_or_infinite,
                  "Time after a spike in which there is no other"),
        internal("silent_steps", &State<double>::silent_steps, "Steps of the total refractory period still to come"),
    };
    // In this model alone, NEST's multimeter reports V_m - E_L, and the scripts written for it count on that.
    FieldTable table{
        state("V_m", &State<double>::V, -70.0, "mV", finite, "Membrane potential").relative_to(&Parameters::E_L),
        state("V_m", &State<double>::V, 0.0, "mV", finite, "Membrane potential, recorded relative to `E_L`")
            .hidden()
            .recordable(),
    };
    for (const Field& field : iaf::membrane_fields()) {
      if (field.name != "V_m") table.add(field);
    }
    return table + iaf::threshold_fields() + iaf::exp_fields() + own;
  }

  static void validate(const Parameters& p) {
    iaf::validate(p);
    require_at_most("t_ref_abs", p.t_ref, "t_ref_tot", p.t_ref_tot);
  }

  static Constants<double> derive(const Parameters& p, TimeGrid grid) {
    return {iaf::exp_membrane(p, grid), iaf::threshold(p, grid), step_count(p.t_ref_tot, grid)};
  }

  template <class Real>
  static void step(State<Real>& s, const Constants<Real>& k, const Io<IafPscExpHtum, Real>& io) {
    iaf::evolve(s, k.membrane.next_potential(s, io.current()));
    k.membrane.ex.advance(s.I_ex, io.spikes(0));
    k.membrane.in.advance(s.I_in, io.spikes(1));
    const auto silent = count_down(s.silent_steps);
    if (const auto fires = reaches(s.V, k.threshold.V_th) & !silent; any(fires)) [[unlikely]] {
      s.silent_steps = select(fires, k.silent_steps, s.silent_steps);
      k.threshold.fire(fires, s, io);
    }
  }
};

const BuiltinNeuron registration{"iaf_psc_exp_htum", define_builtin<IafPscExpHtum>};

}  // namespace
}  // namespace nestling
