#include "nestling/neurons/aeif.hpp"
#include "nestling/neurons/builtin.hpp"

namespace nestling {
namespace {

struct AeifPscExp : Aeif<Response::exponential, Coupling::current> {
  static constexpr const char* summary =
      "Adaptive exponential integrate-and-fire neuron with exponentially decaying synaptic currents.";
};

const BuiltinNeuron registration{"aeif_psc_exp", define_builtin<AeifPscExp>};

}  // namespace
}  // namespace nestling
