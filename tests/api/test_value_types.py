"""Values are taken in the forms in which people have them."""

import array
import collections
import decimal
import fractions
import types

import numpy as np
import pandas as pd
import pytest

ONE_TWO_THREE = {
    "tuple": (1, 2.0, 3),
    "range": range(1, 4),
    "NumPy scalars": [np.int8(1), np.float32(2), np.uint64(3)],
    "strided": np.array([1.0, 0.0, 2.0, 0.0, 3.0])[::2],
    "reversed": np.array([3, 2, 1])[::-1],
    "column": np.array([[1.0, 0.0], [2.0, 0.0], [3.0, 0.0]])[:, 0],
    "unaligned": np.frombuffer(b"\0" + np.array([1.0, 2.0, 3.0]).tobytes(), offset=1),
    "unmasked": np.ma.array([1.0, 2.0, 3.0]),
    "Series": pd.Series([1.0, 2.0, 3.0], index=[2, 0, 7]),
    "nullable Series": pd.Series([1, 2, 3], dtype="Int64"),
    "array.array": array.array("f", [1, 2, 3]),
    "deque": collections.deque([1, 2, 3]),
    "dict values": {"a": 1, "b": 2, "c": 3}.values(),
} | {dtype: np.array([1, 2, 3], dtype) for dtype in ("i1", "u2", "i4", "u8", "f2", "f4", ">f8", ">i8", "g", "O")}


@pytest.mark.parametrize("values", ONE_TWO_THREE.values(), ids=ONE_TWO_THREE)
def test_lists(nest, values):
    cells = nest.Create("iaf_psc_delta", 3, {"I_e": values})
    cells.C_m = values
    assert cells.I_e == cells.C_m == (1.0, 2.0, 3.0)
    nest.Connect(cells, cells, "one_to_one", {"weight": values})
    connections = nest.GetConnections()
    connections.delay = values
    assert connections.weight == connections.delay == [1.0, 2.0, 3.0]
    assert nest.Create("spike_generator", {"spike_times": values}).spike_times.tolist() == [1.0, 2.0, 3.0]


@pytest.mark.parametrize(
    "two", [2, np.uint8(2), np.float16(2), np.longdouble(2), np.array(2.0), fractions.Fraction(2), decimal.Decimal(2)]
)
def test_single_numbers(nest, two):
    nest.rng_seed = two
    cells = nest.Create("iaf_psc_delta", two, {"I_e": two})
    nest.Connect(cells, cells, {"rule": "fixed_indegree", "indegree": two}, {"weight": two})
    nest.Simulate(two)
    assert (nest.rng_seed, cells.I_e, nest.GetConnections().weight) == (2, (2.0, 2.0), [2.0] * 4)
    assert nest.biological_time == 2.0


@pytest.mark.parametrize("wrap", [np.asfortranarray, pd.DataFrame, lambda matrix: matrix.T.copy().T, list])
def test_weight_matrices_are_read_by_index_not_by_memory_order(nest, wrap):
    cells = nest.Create("iaf_psc_delta", 3)
    nest.Connect(cells[:2], cells, syn_spec={"weight": wrap(np.array([[11, 21], [12, 22], [13, 23]]))})
    assert all(each.weight == 10 * each.source + each.target for each in nest.GetConnections())


@pytest.mark.parametrize(
    "wrap", [tuple, pd.Series, lambda ids: np.array(ids, "u1"), lambda ids: np.repeat(ids, 2)[::2]]
)
def test_ids_and_indices(nest, wrap):
    cells = nest.Create("iaf_psc_delta", 4)
    assert nest.NodeCollection(wrap([2, 4])) == cells[wrap([1, 3])] == cells[1::2]
    nest.Connect(wrap([3, 1]), wrap([2, 2]), "one_to_one", {"weight": 5.0})
    assert nest.GetStatus(nest.GetConnections(), ["source", "target", "weight"]) == ((1, 2, 5.0), (3, 2, 5.0))


def test_flags_strings_and_mappings(nest):
    cells = nest.Create("iaf_psc_delta", 2, types.MappingProxyType({"frozen": np.array([True, False])}))
    cells[1].set(pd.Series({"I_e": 2.0}))
    cells[0].refractory_input = np.True_
    assert cells.get(["frozen", "refractory_input", "I_e"]) == {
        "frozen": (True, False),
        "refractory_input": (True, False),
        "I_e": (0.0, 2.0),
    }
    assert nest.Create(np.str_("multimeter"), {"record_from": np.array(["V_m"])}).record_from == ["V_m"]


@pytest.mark.parametrize("name", ["with space", "Zürich", "\udcff"])
def test_paths(nest, tmp_path, name):
    (tmp_path / name).mkdir()
    nest.data_path = tmp_path / name
    assert nest.data_path == str(tmp_path / name)


def containing_itself():
    values = []
    values.append(values)
    return values


@pytest.mark.parametrize(
    "value",
    [None, "1", 1j, {1.0, 2.0}, iter([1.0, 2.0]), object(), [1.0, "a"], np.array([1j, 2j]), containing_itself()]
    + [np.ma.array([1.0, 2.0], mask=[True, False]), np.array([1, 2], "timedelta64[ms]")],
    ids=lambda value: type(value).__name__,
)
def test_other_values_are_refused_by_key(nest, value):
    cells = nest.Create("iaf_psc_delta", 2)
    with pytest.raises(nest.NESTErrors.TypeMismatch, match="I_e"):
        cells.set(V_m=0.0, I_e=value)
    assert cells.V_m == (-70.0, -70.0)


def test_quantities_are_refused_since_their_unit_would_be_lost(nest):
    seconds = pytest.importorskip("quantities").s
    with pytest.raises(nest.NESTErrors.TypeMismatch, match="units"):
        nest.Create("spike_generator", {"spike_times": [1.0, 2.0] * seconds})
    with pytest.raises(TypeError, match="ms"):
        nest.Simulate(1.0 * seconds)


def test_arguments_are_left_as_they_were_and_results_are_copies(nest):
    cells = nest.Create("iaf_psc_delta", 2)
    weights = np.ones((2, 2))
    rule, synapse = {"rule": "all_to_all"}, {"weight": weights}
    nest.Connect(cells, cells, rule, synapse)
    assert rule == {"rule": "all_to_all"}
    assert synapse["weight"] is weights
    weights[:] = 7.0
    assert nest.GetConnections().weight == [1.0] * 4
    ids = np.array([1, 2], np.uint32)
    chosen = nest.NodeCollection(ids)
    ids[0] = np.asarray(chosen)[0] = 2
    assert chosen.tolist() == [1, 2]
