"""Under the API of NEST 3, the idioms of NEST 2 fail with a hint, and other mistakes without."""

import pytest

import nestling
from nestling import NESTErrors


@pytest.fixture
def cells():
    nestling.ResetKernel()
    return nestling.Create("iaf_psc_alpha", 2)


@pytest.mark.parametrize(
    ("error", "code"),
    [
        (NESTErrors.UnknownModelName, "Create('spike_detector')"),
        (NESTErrors.KernelException, "Create('iaf_tum_2000')"),
        (NESTErrors.KernelException, "SetDefaults('iaf_neuron', {'C_m': 1.0})"),
        (NESTErrors.KernelException, "GetDefaults(model='iaf_neuron')"),
        (NESTErrors.KernelException, "CopyModel('voltmeter', 'mine', {'withtime': True})"),
        (NESTErrors.UnaccessedDictionaryEntry, "Create('voltmeter', params=[{'withgid': True}])"),
        (NESTErrors.KernelException, "SetStatus(Create('voltmeter'), {'record_to': ['file', 'memory']})"),
        (NESTErrors.KernelException, "SetStatus(Create('voltmeter'), 'to_file', True)"),
        (KeyError, "GetStatus(Create('voltmeter'), 'to_file')"),
        (ValueError, "SetKernelStatus({'rng_seeds': [1]})"),
        (KeyError, "GetKernelStatus('time')"),
        (TypeError, "SetStatus([0], {'resolution': 0.1})"),
        (TypeError, "GetStatus((1, 2))"),
        (TypeError, "GetConnections([1])"),
        (TypeError, "Connect([cells[0]], [cells[1]])"),
        (TypeError, "cells + (3,)"),
        (NESTErrors.KernelException, "Connect(cells, cells, syn_spec={'model': 'stdp_synapse'})"),
        (NESTErrors.KernelException, "Connect(cells, cells, {'rule': 'all_to_all', 'autapses': False})"),
        (NESTErrors.KernelException, "Connect(cells, cells, syn_spec={'weight': {'distribution': 'normal'}})"),
        (AttributeError, "nest.RandomConvergentConnect"),
        (AttributeError, "nest.sli_func"),
        (NotImplementedError, "nest.ll_api.sli_func"),
    ],
)
def test_old_idioms_are_recognised(cells, error, code):
    with pytest.raises(error) as raised:
        eval(code, {**vars(nestling), "nest": nestling, "cells": cells})
    assert str(raised.value).count("--api 2") == 1


@pytest.mark.parametrize(
    "code",
    [
        "Create('iaf_psc_alfa')",
        "Create('voltmeter', 1, {'label': 'time', 'interval': -1.0})",
        "Connect(cells, cells, syn_spec={'delay': -1.0})",
        "GetKernelStatus('resolutoin')",
        "nest.Simulat",
    ],
)
def test_other_mistakes_get_no_hint(cells, code):
    with pytest.raises((NESTErrors.KernelException, KeyError, AttributeError)) as raised:
        eval(code, {**vars(nestling), "nest": nestling, "cells": cells})
    assert "--api 2" not in str(raised.value)
