// Two models of our own, registered with a kernel and wired into a network. It prints the same spikes as model.py.
#include <cstdio>
#include <nestling/kernel/kernel.hpp>

#include "divider.hpp"
#include "quadratic.hpp"

int main() {
  nestling::Kernel kernel;
  kernel.register_model(nestling::define<Quadratic>("quadratic"));
  kernel.register_model(nestling::define_node<Divider>("divider"));

  const auto pacemaker = kernel.create("quadratic", 1, {{"drive", 4.0}});
  const auto divider = kernel.create("divider", 1, {{"ratio", 3}});
  const auto follower = kernel.create("iaf_psc_delta");
  const auto recorder = kernel.create("spike_recorder");
  kernel.connect(pacemaker, divider);
  kernel.connect(divider, follower, {}, {{"weight", 20.0}, {"delay", 2.0}});
  for (const auto& cell : {pacemaker, divider, follower}) kernel.connect(cell, recorder);

  kernel.simulate(100.0);

  const nestling::Recording spikes = kernel.events(recorder[0]);
  for (std::size_t i = 0; i < spikes.times.size(); ++i) std::printf("%u %.1f\n", spikes.senders[i], spikes.times[i]);
}
