"""Uses the models of mymodule.so, whose folder must be in LD_LIBRARY_PATH. It prints the same spikes as model.cpp."""

import nestling as nest

nest.Install("mymodule")

pacemaker = nest.Create("quadratic", 1, {"drive": 4.0})
divider = nest.Create("divider", 1, {"ratio": 3})
follower = nest.Create("iaf_psc_delta")
recorder = nest.Create("spike_recorder")
nest.Connect(pacemaker, divider)
nest.Connect(divider, follower, syn_spec={"weight": 20.0, "delay": 2.0})
nest.Connect(pacemaker + divider + follower, recorder)

nest.Simulate(100.0)

spikes = recorder.events
for sender, time in zip(spikes["senders"], spikes["times"], strict=True):
    print(f"{sender} {time:.1f}")
