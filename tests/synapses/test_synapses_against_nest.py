import pytest
from oracle import on_both
from synapse_cases import EXACT, MODELS, assert_same, driven, recurrent

TOLERANCE = 1e-10
EVERYTHING = ("weight", "delay", "parameters")
# These tell how NEST stores a synapse.
INTERNAL = ("sizeof", "synapse_modelid", "synapse_id")


def statuses(nest, model):
    cells = nest.Create("iaf_psc_delta", 2)
    nest.Connect(cells[0], cells[1], syn_spec=model)
    return [
        {
            key: (type(value).__name__, None if key in (*INTERNAL, "weight_recorder") else value)
            for key, value in status.items()
        }
        for status in (nest.GetDefaults(model), nest.GetConnections().get())
    ]


@pytest.mark.parametrize("suffix", ["", "_hpc", "_lbl"])
@pytest.mark.parametrize("model", MODELS)
def test_keys_types_and_defaults(model, suffix):
    ours, theirs = on_both(statuses, model + suffix)
    assert ours == theirs


def verdicts(nest, model):
    """What comes of giving each key each of a few values, in each of three ways."""
    defaults = nest.GetDefaults(model)
    others = (*INTERNAL, "delay", "receptor_type", "num_connections")
    keys = [key for key, value in defaults.items() if type(value) in (int, float) and key not in others]
    outcomes = {}
    for key in keys:
        for value in map(type(defaults[key]), (-1, 0, 0.5, 2)):
            for way in ("SetDefaults", "Connect", "set"):
                nest.ResetKernel()
                cells = nest.Create("iaf_psc_delta", 2)
                try:
                    if way == "SetDefaults":
                        nest.SetDefaults(model, {key: value})
                    elif way == "Connect":
                        nest.Connect(cells[0], cells[1], syn_spec={"synapse_model": model, key: value})
                    else:
                        nest.Connect(cells[0], cells[1], syn_spec=model)
                        nest.GetConnections().set({key: value})
                    outcomes[key, value, way] = "accepted"
                except nest.NESTError as error:
                    outcomes[key, value, way] = type(error).__name__
    return outcomes


def is_meaningless(model, key, value):
    """Values that NEST lets through for some models, and nestling for none."""
    if key == "u":
        return not 0 <= value <= 1
    return value < 0 and (key.startswith("tau") or key in ("Kplus", "n", "a"))


@pytest.mark.parametrize("model", MODELS)
def test_rejected_values(nest, model):
    defaults = nest.GetDefaults(model)
    ours, theirs = on_both(verdicts, model)
    for (key, value, way), outcome in theirs.items():
        if outcome == "accepted" and is_meaningless(model, key, value):
            theirs[key, value, way] = "BadProperty"
        if way == "set" and value == defaults[key]:  # Here even a common key may be given the value that it has.
            theirs[key, value, way] = "accepted"
    assert ours == theirs


@pytest.mark.parametrize("varied", [(), ("weight", "delay"), EVERYTHING], ids=lambda kinds: "+".join(kinds) or "shared")
@pytest.mark.parametrize("name", EXACT)
def test_weights_state_and_potentials_over_time(name, varied):
    assert_same(*on_both(driven, name, varied), TOLERANCE)


@pytest.mark.parametrize("suffix", ["_hpc", "_lbl"])
@pytest.mark.parametrize("name", ["tsodyks_synapse", "stdp_synapse", "stdp_pl_synapse_hom"])
def test_other_names_have_the_same_dynamics(name, suffix):
    assert_same(*on_both(driven, name, ("weight",), suffix), TOLERANCE)


@pytest.mark.parametrize("varied", [(), EVERYTHING], ids=["shared", "varied"])
@pytest.mark.parametrize("name", EXACT)
def test_recurrent_network(name, varied):
    assert_same(*on_both(recurrent, name, varied), TOLERANCE)


@pytest.mark.parametrize("name", ["stdp_synapse-inhibitory", "stdp_triplet_synapse", "tsodyks2_synapse"])
def test_long_rows_and_long_runs(name):
    assert_same(*on_both(recurrent, name, ("weight", "delay"), runs=(200.0,), size=600), TOLERANCE)
    assert_same(*on_both(recurrent, name, ("weight", "delay"), runs=(12_000.0,), size=6), 1e-8)
