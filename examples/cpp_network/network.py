"""A small balanced network. It prints the same spikes as network.cpp."""

import nestling as nest

nest.set(rng_seed=7)

cells = nest.Create("iaf_psc_delta", 250, {"tau_m": 20.0})
noise = nest.Create("poisson_generator", 1, {"rate": 9000.0})
recorder = nest.Create("spike_recorder")

nest.Connect(cells[:200], cells, {"rule": "fixed_indegree", "indegree": 20}, {"weight": 0.1})
nest.Connect(cells[200:], cells, {"rule": "fixed_indegree", "indegree": 5}, {"weight": -0.5})
nest.Connect(noise, cells, syn_spec={"weight": 0.1})
nest.Connect(cells, recorder)

nest.Simulate(200.0)

spikes = recorder.events
for sender, time in zip(spikes["senders"], spikes["times"], strict=True):
    print(f"{sender} {time:.1f}")
