#include "nestling/neurons/builtin.hpp"
#include "nestling/neurons/iaf_cond.hpp"

namespace nestling {
namespace {

struct IafCondExp : IafCond<Response::exponential> {
  static constexpr const char* summary =
      "Leaky integrate-and-fire neuron with exponentially decaying synaptic conductances.";
};

const BuiltinNeuron registration{"iaf_cond_exp", define_builtin<IafCondExp>};

}  // namespace
}  // namespace nestling
