#include "nestling/neurons/ode_synapses.hpp"

namespace nestling {

FieldTable synapse_fields(Response response, Coupling coupling, int first, Range range) {
  using P = SynapseParameters;
  FieldTable table{
      parameter("tau_syn_ex", &P::tau_syn_ex, 0.2, "ms", positive_or_infinite, "Time constant of excitatory input"),
      parameter("tau_syn_in", &P::tau_syn_in, 2.0, "ms", positive_or_infinite, "Time constant of inhibitory input"),
  };
  const bool conducts = coupling == Coupling::conductance;
  if (conducts) {
    table.add(parameter("E_ex", &P::E_ex, 0.0, "mV", finite, "Excitatory reversal potential"));
    table.add(parameter("E_in", &P::E_in, -85.0, "mV", finite, "Inhibitory reversal potential"));
  }
  const auto add = [&](Field field) {
    table.add(coupling == Coupling::signed_current ? std::move(field).hidden() : std::move(field));
  };
  const char* unit = conducts ? "nS" : "pA";
  for (int sign = 0; sign < 2; ++sign) {
    const std::string name = join(conducts ? "g" : "I_syn", sign == 0 ? "_ex" : "_in");
    const std::string doc = join(sign == 0 ? "Excitatory" : "Inhibitory", conducts ? " conductance" : " current");
    add(variable(name, first + sign, 0.0, unit, range, doc).recordable());
    if (response == Response::alpha) {
      add(variable(join("d", name), first + 2 + sign, 0.0, join(unit, "/ms"), finite, join("Drive of `", name, "`")));
    }
  }
  return table;
}

}  // namespace nestling
