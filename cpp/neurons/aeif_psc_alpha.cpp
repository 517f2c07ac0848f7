#include "nestling/neurons/aeif.hpp"
#include "nestling/neurons/builtin.hpp"

namespace nestling {
namespace {

struct AeifPscAlpha : Aeif<Response::alpha, Coupling::current> {
  static constexpr const char* summary =
      "Adaptive exponential integrate-and-fire neuron with alpha-shaped synaptic currents.";
};

const BuiltinNeuron registration{"aeif_psc_alpha", define_builtin<AeifPscAlpha>};

}  // namespace
}  // namespace nestling
