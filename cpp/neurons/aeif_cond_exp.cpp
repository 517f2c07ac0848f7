#include "nestling/neurons/aeif.hpp"
#include "nestling/neurons/builtin.hpp"

namespace nestling {
namespace {

struct AeifCondExp : Aeif<Response::exponential, Coupling::conductance> {
  static constexpr const char* summary =
      "Adaptive exponential integrate-and-fire neuron with exponentially decaying synaptic conductances.";
};

const BuiltinNeuron registration{"aeif_cond_exp", define_builtin<AeifCondExp>};

}  // namespace
}  // namespace nestling
