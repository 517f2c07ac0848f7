"""The table of synapse models that all their tests run over, and the networks that they are tried in."""

from dataclasses import dataclass, field

import numpy as np


@dataclass(frozen=True)
class Case:
    model: str
    # The range of each value that a single synapse can have. Those that are common to the model are fixed.
    own: dict
    common: dict = field(default_factory=dict)
    variant: str = ""
    is_random: bool = False

    @property
    def name(self):
        return self.model + self.variant

    def middle(self):
        return {key: type(low)((low + high) / 2) for key, (low, high) in self.own.items()}

    def drawn(self, rng, count):
        return {
            key: rng.integers(low, high + 1, count) if isinstance(low, int) else rng.uniform(low, high, count)
            for key, (low, high) in self.own.items()
        }


WEIGHT = {"weight": (0.5, 1.5)}
INHIBITORY = {"weight": (-1.5, -0.5), "Wmax": (-2.0, -1.6)}
RELEASE = {"U": (0.1, 0.6), "tau_rec": (30.0, 90.0), "tau_fac": (20.0, 60.0), "u": (0.1, 0.4)}
RESOURCES = {"x": (0.4, 0.7), "y": (0.0, 0.3), "u": (0.1, 0.4)}
TRACE = {"Kplus": (0.0, 0.8)}
PAIRS = WEIGHT | TRACE | {"tau_plus": (10.0, 20.0), "lambda": (0.05, 0.2), "alpha": (0.7, 1.1), "Wmax": (1.6, 2.0)}
TRIPLETS = TRACE | {"tau_plus": (10.0, 20.0), "tau_plus_triplet": (50.0, 90.0), "Kplus_triplet": (0.0, 1.0)}
TRIPLETS |= {key: (0.02, 0.1) for key in ("Aplus", "Aminus", "Aplus_triplet", "Aminus_triplet")}
BALANCE = TRACE | {"tau": (10.0, 20.0), "eta": (0.02, 0.1), "alpha": (1.0, 2.0)}

CASES = [
    Case("static_synapse", WEIGHT),
    Case("static_synapse_hom_w", {}, {"weight": 0.7}),
    Case("bernoulli_synapse", WEIGHT | {"p_transmit": (0.2, 0.7)}, is_random=True),
    Case("bernoulli_synapse", WEIGHT, variant="-certain"),
    Case("tsodyks_synapse", WEIGHT | RELEASE | RESOURCES | {"tau_psc": (2.0, 8.0)}),
    Case("tsodyks_synapse", WEIGHT, variant="-defaults"),
    Case("tsodyks_synapse", WEIGHT | {"tau_psc": (20.0, 21.0), "tau_rec": (21.1, 22.0)}, variant="-close"),
    Case("tsodyks_synapse_hom", RESOURCES, {"weight": -1.3, "U": 0.3, "tau_psc": 5.0, "tau_rec": 60.0, "tau_fac": 9.0}),
    Case("tsodyks2_synapse", WEIGHT | RELEASE | {"x": (0.5, 1.0)}),
    Case("tsodyks2_synapse", WEIGHT, variant="-defaults"),
    Case("quantal_stp_synapse", WEIGHT | RELEASE | {"n": (3, 50), "a": (0, 3)}, is_random=True),
    Case("stdp_synapse", PAIRS | {"mu_plus": (0.2, 0.8), "mu_minus": (0.4, 1.4)}),
    Case("stdp_synapse", PAIRS | INHIBITORY, variant="-inhibitory"),
    Case("stdp_synapse", PAIRS | {"mu_plus": (0.0, 0.0), "mu_minus": (0.0, 0.0)}, variant="-additive"),
    Case(
        "stdp_synapse_hom",
        WEIGHT | TRACE,
        {"tau_plus": 14.0, "lambda": 0.1, "alpha": 1.2, "mu_plus": 0.5, "mu_minus": 0.7, "Wmax": 2.0},
    ),
    Case("stdp_pl_synapse_hom", WEIGHT | TRACE, {"tau_plus": 14.0, "lambda": 0.05, "alpha": 0.8, "mu": 0.3}),
    Case("stdp_triplet_synapse", WEIGHT | TRIPLETS | {"Wmax": (1.6, 2.0)}),
    Case("stdp_triplet_synapse", INHIBITORY | TRIPLETS, variant="-inhibitory"),
    Case("vogels_sprekeler_synapse", INHIBITORY | BALANCE),
    Case("vogels_sprekeler_synapse", WEIGHT | BALANCE | {"Wmax": (1.6, 2.0)}, variant="-excitatory"),
]
BY_NAME = {case.name: case for case in CASES}
MODELS = sorted({case.model for case in CASES})
EXACT = [case.name for case in CASES if not case.is_random]
STATE = ("weight", "x", "y", "u", "a", "Kplus", "Kplus_triplet")


def relays(nest, trains):
    """Parrots that fire at the given times."""
    parrots = nest.Create("parrot_neuron", len(trains))
    generators = nest.Create("spike_generator", len(trains))
    for generator, times in zip(generators, trains, strict=True):
        generator.spike_times = np.round(np.sort(times) - 1.0, 1)
    nest.Connect(generators, parrots, "one_to_one", {"delay": 1.0})
    return parrots


def in_order(columns, *keys):
    """The columns, with their rows sorted by the keys."""
    columns = {key: np.atleast_1d(values) for key, values in columns.items()}
    order = np.lexsort([columns[key] for key in reversed(keys)])
    return {key: values[order] for key, values in columns.items()}


def states(nest, model):
    status = nest.GetConnections(synapse_model=model).get()
    keys = [key for key in ("source", "target", *STATE) if key in status]
    return in_order({key: status[key] for key in keys}, "source", "target")


def transmitted(recorder):
    events = {key: recorder.events[key] for key in ("times", "senders", "targets", "weights")}
    return in_order(events, "times", "senders", "targets", "weights")


def connect_all(nest, case, sources, targets, rng, varied, **extra):
    """All to all, with the kinds of values that `varied` names drawn for each synapse."""
    shape = (len(targets), len(sources))
    values = case.middle() | {"delay": 1.5}
    drawn = case.drawn(rng, shape) | {"delay": rng.integers(2, 7, shape) / 2}
    for key in drawn:
        if (key if key in ("weight", "delay") else "parameters") in varied:
            values[key] = drawn[key]
    nest.Connect(sources, targets, "all_to_all", {"synapse_model": "tested"} | values | extra)


def driven(nest, name, varied, suffix=""):
    """Both sides fire when told. Between runs, synapses are added and values are set."""
    case = BY_NAME[name]
    rng = np.random.default_rng(1)
    nest.set(min_delay=1.0, max_delay=3.0)
    recorder = nest.Create("weight_recorder")
    nest.CopyModel(case.model + suffix, "tested", case.common | {"weight_recorder": recorder})

    def train():
        # The coarse grid makes for many coincidences. NEST loses spikes in flight across a Connect, so the end of
        # each run is quiet.
        times = rng.integers(6, 180, (4, 5)) / 2 + 100 * np.arange(4)[:, None]
        return [*times.flat, times[1, 0]]

    sources = relays(nest, [train() for _ in range(4)])
    parrots = relays(nest, [train() for _ in range(3)])
    cells = nest.Create("iaf_psc_delta", 3, {"tau_minus": [12.0, 20.0, 31.0], "tau_minus_triplet": [60.0, 80.0, 110.0]})
    nest.Connect(parrots, cells, "one_to_one", {"weight": 100.0})
    meter = nest.Create("multimeter", params={"record_from": ["V_m"]})
    nest.Connect(meter, cells)
    result = {}

    def run(stage):
        nest.Simulate(100.0)
        result[stage] = states(nest, "tested")

    connect_all(nest, case, sources[:3], cells[:2], rng, varied)
    if suffix != "_hpc":
        connect_all(nest, case, sources[:3], parrots, rng, varied, receptor_type=1)
    run("first")
    connect_all(nest, case, sources[:3], cells[2], rng, varied)
    # What NEST makes of a trace that predates its synapse depends on which spikes the target happens to have kept.
    connect_all(nest, case, sources[3], cells, rng, varied, **({"Kplus": 0.0} if "Kplus" in case.own else {}))
    run("added")
    if case.own:
        one = nest.GetConnections(sources[1], cells[0], "tested")
        one.set({key: values.item() for key, values in case.drawn(rng, 1).items()})
    cells[1].tau_minus = 9.0
    run("set")
    nest.SetDefaults("tested", {key: 0.9 * value for key, value in case.common.items()})
    run("defaults")
    result["transmitted"] = transmitted(recorder)
    result["potentials"] = in_order({key: meter.events[key] for key in ("times", "senders", "V_m")}, "times", "senders")
    return result


def recurrent(nest, name, varied, threads=1, runs=(300.0,), size=12):
    """The synapses shape the spikes that change them."""
    case = BY_NAME[name]
    rng = np.random.default_rng(2)
    nest.local_num_threads = threads
    nest.CopyModel(case.model, "tested", case.common)
    cells = nest.Create("iaf_psc_delta", size, {"I_e": rng.uniform(390.0, 600.0, size), "t_ref": 5.0})
    cells.set(V_m=rng.uniform(-70.0, -55.0, size), tau_minus=rng.choice([15.0, 25.0], size))
    connect_all(nest, case, cells[:6], cells, rng, varied)
    recorder = nest.Create("spike_recorder")
    nest.Connect(cells, recorder)
    for duration in runs:
        nest.Simulate(duration)
    spikes = in_order({key: recorder.events[key] for key in ("times", "senders")}, "times", "senders")
    return {"spikes": spikes, "synapses": states(nest, "tested"), "cells": {"V_m": np.array(cells.V_m)}}


def assert_same(ours, theirs, tolerance=0.0):
    assert ours.keys() == theirs.keys()
    for part, columns in theirs.items():
        assert ours[part].keys() == columns.keys(), part
        for key, values in columns.items():
            assert len(values) > 0 and np.isfinite(values).all(), (part, key)
            np.testing.assert_allclose(
                ours[part][key], values, rtol=tolerance, atol=tolerance / 100, err_msg=f"{part}: {key}"
            )
