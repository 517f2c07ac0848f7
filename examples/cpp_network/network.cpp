// A small balanced network. It prints the same spikes as network.py.
#include <cstdio>
#include <nestling/kernel/kernel.hpp>

int main() {
  nestling::Kernel kernel;
  kernel.set_kernel_status({{"rng_seed", 7}, {"local_num_threads", 2}});

  const nestling::NodeIds cells = kernel.create("iaf_psc_delta", 250, {{"tau_m", 20.0}});
  const nestling::NodeIds noise = kernel.create("poisson_generator", 1, {{"rate", 9000.0}});
  const nestling::NodeIds recorder = kernel.create("spike_recorder");

  const nestling::NodeSpan excitatory = nestling::NodeSpan(cells).first(200);
  const nestling::NodeSpan inhibitory = nestling::NodeSpan(cells).last(50);
  kernel.connect(excitatory, cells, {{"rule", "fixed_indegree"}, {"indegree", 20}}, {{"weight", 0.1}});
  kernel.connect(inhibitory, cells, {{"rule", "fixed_indegree"}, {"indegree", 5}}, {{"weight", -0.5}});
  kernel.connect(noise, cells, {}, {{"weight", 0.1}});
  kernel.connect(cells, recorder);

  kernel.simulate(200.0);

  const nestling::Recording spikes = kernel.events(recorder[0]);
  for (std::size_t i = 0; i < spikes.times.size(); ++i) std::printf("%u %.1f\n", spikes.senders[i], spikes.times[i]);
}
