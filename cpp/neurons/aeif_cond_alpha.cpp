#include "nestling/neurons/aeif.hpp"
#include "nestling/neurons/builtin.hpp"

namespace nestling {
namespace {

struct AeifCondAlpha : Aeif<Response::alpha, Coupling::conductance> {
  static constexpr const char* summary =
      "Adaptive exponential integrate-and-fire neuron with alpha-shaped synaptic conductances.";
};

const BuiltinNeuron registration{"aeif_cond_alpha", define_builtin<AeifCondAlpha>};

}  // namespace
}  // namespace nestling
