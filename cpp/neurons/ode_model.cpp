#include "nestling/neurons/ode_model.hpp"

#include <algorithm>

namespace nestling {

using AnyState = OdeState<double, 1>;

Field variable(std::string_view name, int index, double initial, std::string_view unit, Range range,
               std::string_view doc) {
  const std::size_t offset = offsetof(AnyState, y) + index * sizeof(double);
  return detail::make_field(name, Field::Role::state, Field::Type::real, offset, initial, unit, range, doc);
}

FieldTable ode_fields() {
  return {
      internal("step_size", &AnyState::step_size, "Size of the solver's next substep, or 0 before its first"),
      internal("refractory_steps", &AnyState::refractory_steps, "Steps of the refractory period still to come"),
  };
}

std::vector<std::uint32_t>& ode::empty_queue() {
  thread_local std::vector<std::uint32_t> queue;
  queue.clear();
  return queue;
}

void ode::enqueue(std::vector<std::uint32_t>& queue, std::size_t block, unsigned lanes) {
  for_each_lane(lanes, [&](int lane) { queue.push_back(static_cast<std::uint32_t>(block * block_size + lane)); });
}

void ode::sort_fired(const StepContext& context) { std::sort(context.fired->begin(), context.fired->end()); }

void ode::give_up(const StepContext& context, std::size_t neuron) {
  context.fail(neuron, "NumericalInstability",
               join("the solver did not finish the step in ", most_attempts,
                    " attempts; look for extreme input, a tiny time constant or too small a tolerance"));
}

}  // namespace nestling
