#include "nestling/neurons/builtin.hpp"
#include "nestling/neurons/iaf_delta.hpp"

namespace nestling {
namespace {

/// Integrated exactly, after Rotter and Diesmann (1999).
struct IafPscDelta : iaf::DeltaDynamics {
  static constexpr const char* summary = "Leaky integrate-and-fire neuron whose potential jumps at each input spike.";

  static FieldTable fields() {
    using P = Parameters;
    const FieldTable own{
        iaf::lowest_potential(-largest),
        parameter("refractory_input", &P::refractory_input, false, "Keep input that arrives while refractory"),
        parameter("with_refr_input", &P::refractory_input, false, "Another name for `refractory_input`").unlisted(),
        held_input(),
    };
    return iaf::fields() + own;
  }

  static void validate(const Parameters& p) { iaf::validate(p); }

  static Constants<double> derive(const Parameters& p, TimeGrid grid) {
    return constants(p, grid, iaf::threshold(p, grid), p.V_min - p.E_L);
  }
};

const BuiltinNeuron registration{"iaf_psc_delta", define_builtin<IafPscDelta>};

}  // namespace
}  // namespace nestling
