// One neuron, driven by hand with events. There is no kernel.
#include <cstdio>
#include <nestling/node_api/models.hpp>

int main() {
  using namespace nestling;

  nodes::iaf_psc_delta neuron({{"V_th", -60.0}}, {.grid = TimeGrid::with_resolution(0.1)});
  const DataLoggingRequest request{.record_from = {"V_m"}, .interval = 1.0};
  neuron.connect_logging_device(request);

  neuron.handle(SpikeEvent{.stamp = 10, .delay = 10, .weight = 6.0});  // 6 mV at 2 ms
  neuron.handle(SpikeEvent{.stamp = 30, .delay = 10, .weight = 6.0});  // and at 4 ms
  for (Step step = 70; step < 100; ++step) neuron.handle(CurrentEvent{.stamp = step - 1, .current = 500.0});

  neuron.pre_run_hook();
  for (Step origin = 0; origin < 100; origin += 10) neuron.update(origin, 0, 10);

  for (const SpikeEvent& spike : neuron.take_spikes()) {
    std::printf("spike %.1f\n", neuron.context().grid.to_ms(spike.stamp));
  }
  const DataLoggingReply reply = neuron.handle(request);
  for (std::size_t i = 0; i < reply.times.size(); ++i)
    std::printf("V_m %.1f %.9f\n", reply.times[i], reply.values[0][i]);
}
