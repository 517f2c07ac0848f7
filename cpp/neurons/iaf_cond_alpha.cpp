#include "nestling/neurons/builtin.hpp"
#include "nestling/neurons/iaf_cond.hpp"

namespace nestling {
namespace {

struct IafCondAlpha : IafCond<Response::alpha> {
  static constexpr const char* summary = "Leaky integrate-and-fire neuron with alpha-shaped synaptic conductances.";

  static FieldTable fields() {
    const auto remaining = [](const Cell<IafCondAlpha>& cell) {
      return cell.grid.resolution() * cell.s.refractory_steps;
    };
    FieldTable table = IafCond::fields();
    table.add(computed<IafCondAlpha>("t_ref_remaining", remaining, "ms", "Rest of the refractory period")
                  .recordable()
                  .hidden());
    return table;
  }
};

const BuiltinNeuron registration{"iaf_cond_alpha", define_builtin<IafCondAlpha>};

}  // namespace
}  // namespace nestling
