"""Single calls, valid and not, give the same types, values, text and exception classes as on real NEST."""

import contextlib
import io
import warnings

import numpy as np
import pytest
from oracle import on_both

# Each is a line of Python whose last expression is the result. `n` holds six neurons (ids 1 to 6), `recorder` is
# node 7, `meters` are nodes 8 and 9, and `wired()` gives four connections among the first two neurons.
NODE_COLLECTIONS = """
n[0], n[-1], n[np.int16(2)], n[1:4], n[-2:], n[:-1], n[::2], n[1::2], n[:], n[::7]
n[[0, 2, 3]], n[(1, 5)], n[np.array([1, 2], np.uint8)], n[[]], n[[True, False] * 3], n[np.arange(6) > 3]
n[[False] * 6]
n[6]
n[-7]
n[6:]
n[:7]
n[-7:]
n[:-6]
n[::-1]
n[2:2]
n[3:1]
n[[2, 0]]
n[[1, 1]]
n[[7]]
n[[True]]
n[[0.5]]
n[[0, True]]
n[np.zeros((2, 2), int)]
n["V_m"]
n + recorder, meters + n, n[3:] + n[:3], n[:2] + n[3:], n + Nodes(), sum([n[0], n[2], recorder]), (n + meters)[5:7]
n + n[2]
n + 1
n + [7]
list(n), list(reversed(n[:3])), len(n), bool(n), bool(Nodes()), len(Nodes([]))
n.tolist(), Nodes().tolist(), np.array(n), np.asarray(n[0]), np.array(n, dtype=float), np.array(n[::2]) + 1
1 in n, 9 in n, -1 in n, np.int32(3) in n[::2], 2 in n[::2], (n + meters).index(9), n[1::2].index(4)
n.index(7)
"a" in n
n[0] in n
n == n[:], n != n[1:], n[:2] == Nodes([1, 2]), Nodes() == Nodes(), n[0] == recorder
n == 1
hash(n)
Nodes([2, 7, 9]), Nodes(range(1, 3)), Nodes(np.array([4])), Nodes((1.0, 2.0)), Nodes({1, 2})
Nodes([3, 1])
Nodes([1, 1])
Nodes([0])
Nodes([10])
Nodes(3)
Nodes("a")
[str(each) for each in (n, n[0], n[::2], n[1:4], n[[0, 2, 3]], n + recorder, n + meters, Nodes())]
n.spatial
nest.ResetKernel(); len(n)
nest.ResetKernel(); n[0]
nest.ResetKernel(); n + recorder
nest.ResetKernel(); nest.Create("iaf_psc_delta", 9); nest.Connect(n, n)
nest.ResetKernel(); nest.Create("iaf_psc_delta", 9); nest.GetConnections(n)
"""

NODE_STATUS = """
n.V_m, n[0].V_m, n.global_id, n.model, n.frozen, n.local, n[0].recordables, n[:2].recordables
n.get(["V_m", "C_m"]), n[0].get(("V_m", "model")), (n[:2] + recorder).V_m, (recorder + meters).record_from
list(n.get()), list(n[0].get()), list((n + recorder).get()), (n[0] + recorder).get()["V_m"]
recorder.events, recorder.get("events", "times"), meters.get("events", "times"), meters.get("events", ["senders"])
n.get("V_m", output="json"), n[0].get(["V_m", "frozen"], output="json"), recorder.get("events", output="json")
n.get("V_m", output="pandas"), n[0].get("V_m", output="pandas"), n.get(["V_m", "model"], output="pandas")
recorder.get("events", "times", output="pandas"), meters.get("events", ["times", "senders"], output="pandas")
n.nonsense
n[0].get("nonsense")
n.get(["V_m", "nonsense"])
n.get("V_m", "C_m")
n.get(1)
n.get("V_m", colour="red")
recorder.get("events", "nonsense")
recorder.get("events", "times", "senders")
recorder.get(["events"], "times")
Nodes().get("V_m")
Nodes().V_m
Nodes().set(V_m=1.0)
n.V_m = range(6); n.I_e = 3; n.set({"C_m": np.arange(1.0, 7.0)}); n.get(["V_m", "I_e", "C_m"])
n[:2].set([{"V_m": 1.0}, {"I_e": 2.0}]); n[2:4].set([{"V_m": 3.0}]); n[5].set(V_m=[4.0]); n.get(["V_m", "I_e"])
n.frozen = [True, False] * 3; meters.label = "a"; n.frozen, meters.label
n.V_m = nest.CreateParameter("constant", {"value": 3.0}) * 2; n.V_m
n.nonsense = 1.0
n.V_m = [1.0, 2.0]
n.C_m = -1.0
n.V_m = 2**63
n.vp = 2
n.set([{"V_m": 1.0}] * 2)
n.set({"V_m": 1.0}, I_e=1.0)
n.set()
nest.GetStatus(n, "V_m"), nest.GetStatus(n[0], "V_m"), nest.GetStatus(n[:2], ["V_m", "C_m"]), nest.GetStatus(Nodes())
nest.GetStatus(n[0], ["V_m"]), nest.GetStatus(n[:2], "V_m", "json"), [s["global_id"] for s in nest.GetStatus(n)]
nest.SetStatus(n, "V_m", 2.0); nest.SetStatus(n[:2], [{"V_m": 0.0}, {}]); nest.SetStatus(n[5], {"V_m": 1.0}); n.V_m
"""

CREATION_AND_MODELS = """
nest.Create("iaf_psc_delta", {"I_e": 2.0}).I_e, nest.Create("iaf_psc_delta", 2.0), nest.Create("voltmeter", np.int8(1))
nest.Create("iaf_psc_delta", 2, [{"I_e": 1.0}, {}]).I_e, nest.Create("iaf_psc_delta", 2, {"I_e": (1.0, 2.0)}).I_e
nest.Create("spike_generator", 2, {"spike_times": [1.0, 2.0]}).spike_times
nest.Create("nonsense")
nest.Create("static_synapse")
nest.Create("iaf_psc_delta", 0)
nest.Create("iaf_psc_delta", 1.5)
nest.Create("iaf_psc_delta", 2, [{}])
nest.Create("iaf_psc_delta", 2, 1.0)
nest.Create("iaf_psc_delta", {}, {})
nest.Create("iaf_psc_delta", 3, {"I_e": [1.0, 2.0]})
nest.Create("iaf_psc_delta", 1, {"nonsense": 1.0})
nest.GetNodes(), nest.GetNodes({"model": "multimeter"}), nest.GetNodes({"nonsense": 1}), nest.GetNodes({}, True)
n[2].V_m = 0.0; nest.GetNodes({"V_m": 0.0, "element_type": "neuron"})
nest.Create("iaf_psc_delta", 120); printed(nest.PrintNodes)
nest.ResetKernel(); nest.GetNodes(), printed(nest.PrintNodes)
nest.GetDefaults("iaf_psc_delta", "C_m"), nest.GetDefaults("static_synapse", ["weight", "weight_recorder"])
nest.GetDefaults("iaf_psc_delta", ["C_m", "type_id"], "json"), nest.GetDefaults("memory")
sorted(nest.GetDefaults("iaf_psc_delta")), sorted(nest.GetDefaults("static_synapse"))
nest.GetDefaults("nonsense")
nest.GetDefaults("iaf_psc_delta", 1)
nest.GetDefaults("iaf_psc_delta", "nonsense")
nest.SetDefaults("iaf_psc_delta", "I_e", 5.0); nest.Create("iaf_psc_delta").I_e, n[0].I_e
nest.SetDefaults("static_synapse", {"weight": 3.0, "delay": 2.0}); nest.Connect(n[0], n[1]); table("weight", "delay")
nest.SetDefaults("static_synapse", "delay", 0.3); nest.GetDefaults("static_synapse", "delay")
nest.SetDefaults("iaf_psc_delta", {"nonsense": 1.0})
nest.SetDefaults("iaf_psc_delta", {"I_e": [1.0]})
nest.SetDefaults("iaf_psc_delta", {"I_e": nest.random.uniform()})
nest.SetDefaults("iaf_psc_delta", "I_e")
nest.SetDefaults("nonsense", {"I_e": 1.0})
nest.CopyModel("iaf_psc_delta", "ours", {"I_e": 1.0}); nest.Create("ours").get(["I_e", "model"]), nest.Models(sel="our")
nest.CopyModel("static_synapse", "mine", {"weight": 2.0}); nest.Connect(n[0], n[1], None, "mine"); table("synapse_model")
nest.CopyModel("iaf_psc_delta", "multimeter")
nest.CopyModel("nonsense", "mine")
nest.CopyModel("iaf_psc_delta", "mine", {"C_m": -1.0})
nest.Models("nonsense")
nest.ConnectionRules(), nest.connection_rules, nest.recording_backends
"""

CONNECTIONS = """
wired().weight, wired().source, wired()[0].weight, wired()[1:3].get(["source", "synapse_model"]), len(wired())
list(wired().get()), list(wired()[0].get()), wired()[-1].get(["target", "receptor", "delay"])
list(wired().sources()), list(wired()[0].targets()), [each.target for each in wired()], wired().distance[0] != 0
wired().get("weight", output="json"), wired().get(["weight", "target"], "pandas"), wired()[0].get("delay", "pandas")
wired() == wired(), wired()[0] == wired()[1], wired()[:2] == wired()[:2], wired() != wired()[1:]
wired() == 1
wired()[4]
wired()[[0, 1]]
wired()[0].nonsense
wired().get(["nonsense"])
wired().get(1)
c = wired(); c.weight = [1, 2, 3, 4]; c[:2].set([{"delay": 2.0}, {"weight": 0.5}]); c.get(["weight", "delay"])
c = wired(); nest.SetStatus(c, "weight", 2.0); nest.GetStatus(c, "weight"), nest.GetStatus(c, ["source", "weight"])
wired().weight = [1.0, 2.0]
wired().set([{"weight": 1.0}])
wired().nonsense = 1.0
wired().delay = 0.0
wired().source = 3
c = wired(); c.weight = [1e-5, 1234.5, -0.25, 1e7]; str(c)
nest.Connect(nest.Create("iaf_psc_delta", 40), n[0]); str(nest.GetConnections())
nest.Connect(nest.Create("iaf_psc_delta", 40), n[0]); c = nest.GetConnections(); c.print_full = True; str(c)
c = nest.GetConnections(); c.get(), c.get("weight"), c.weight, str(c), list(c), len(c), c.set(weight=1.0)
wired(); [len(nest.GetConnections(*ends)) for ends in ((n[0],), (None, n[1]), (n[0], n[0]), (n[3:],), (Nodes(),))]
nest.GetConnections([1])
nest.GetConnections(synapse_model="nonsense")
nest.Connect(n[:2], n[2], return_synapsecollection=True).source, nest.num_connections
nest.Connect(n[:2], n[2:5], syn_spec={"weight": [[1, 2], [3, 4], [5, 6]], "delay": np.full((3, 2), 2.0)}); table()
nest.Connect(n[:3], n[3:], "one_to_one", {"weight": (1.0, 2.0, 3.0), "delay": 2}); table("weight", "delay")
nest.Connect(n[:3], n[3:], {"rule": "one_to_one", "make_symmetric": True}, {"weight": [1.0, 2.0, 3.0]}); table()
nest.Connect(n[:3], n[:3], {"rule": "all_to_all", "allow_autapses": False}); table()
nest.Connect(n[:3], n[:3], {"rule": "one_to_one", "allow_autapses": False}); table()
nest.Connect(n[0], n[1:3], {"rule": "fixed_indegree", "indegree": 2}, {"weight": [[1, 2], [3, 4]]}); table()
nest.Connect(n[1:3], n[0], {"rule": "fixed_outdegree", "outdegree": 2}, {"weight": [[1, 2], [3, 4]]}); table()
nest.Connect(n[0], n[1], {"rule": "fixed_total_number", "N": 3}, {"weight": [1.0, 2.0, 3.0]}); table()
nest.Connect(n[:2], n[2:4], "one_to_one", nest.CollocatedSynapses({"weight": [3.0, 4.0]}, {"delay": 2.0})); table()
nest.Connect(np.array([3, 1, 1]), [2, 2, 2], "one_to_one", {"weight": np.array([1, 2, 3])}); table()
nest.Connect([1, 2], np.array([3])); table()
nest.Connect(n[:5], n[1:], "one_to_one", {"delay": [0.05, 0.14, 0.25, 0.7, 1.26]}); table("delay"), nest.max_delay
nest.Connect(n[0], n[1], syn_spec={"delay": 0.04})
nest.Connect(n[0], n[1], syn_spec={"delay": -1.0})
nest.set(min_delay=0.5, max_delay=2.0); nest.Connect(n[0], n[1], syn_spec={"delay": 3.0})
nest.Connect(np.array([1, 10]), np.array([2, 3]), "one_to_one")
nest.Connect(np.array([1.0]), np.array([2.0]), "one_to_one")
nest.Connect([1, 2], [3], "one_to_one")
nest.Connect([1, 1], [2, 3])
nest.Connect([2, 1], [2, 3])
nest.Connect([1], [2], "one_to_one", {"weights": [1.0]})
nest.Connect([1], [2], "one_to_one", None, True)
nest.Connect(1, 2)
nest.Connect(Nodes(), n)
nest.Connect(n, Nodes())
nest.Connect(n, n, 1)
nest.Connect(n, n, {})
nest.Connect(n, n, "nonsense")
nest.Connect(n, n, {"rule": "all_to_all", "nonsense": 1})
nest.Connect(n, n[:2], "one_to_one")
nest.Connect(n, n, {"rule": "fixed_indegree", "indegree": -1})
nest.Connect(n, n, {"rule": "fixed_indegree", "indegree": 7, "allow_multapses": False})
nest.Connect(n, n, {"rule": "fixed_outdegree", "outdegree": 7, "allow_multapses": False})
nest.Connect(n, n, {"rule": "fixed_total_number", "N": -1})
nest.Connect(n, n, {"rule": "pairwise_bernoulli", "p": 1.5})
nest.Connect(n, n, {"rule": "pairwise_poisson", "pairwise_avg_num_conns": -1.0})
nest.Connect(n, n, {"rule": "pairwise_poisson", "pairwise_avg_num_conns": 1.0, "allow_multapses": False})
nest.Connect(n, n, {"rule": "symmetric_pairwise_bernoulli", "p": 0.5})
nest.Connect(n, n, {"rule": "fixed_indegree", "indegree": 1, "make_symmetric": True})
nest.Connect(n, n, None, 1)
nest.Connect(n, n, None, "nonsense")
nest.Connect(n, n, None, {"synapse_model": 1})
nest.Connect(n, n, None, {"nonsense": 1.0})
nest.Connect(n, n, None, {"receptor_type": 1})
nest.Connect(n, n, None, {"weight": [1.0] * 6})
nest.Connect(n, n[:2], None, {"weight": np.ones((6, 2))})
nest.Connect(n, n, "one_to_one", {"weight": [1.0]})
nest.Connect(n, n, "one_to_one", {"weight": np.ones((6, 6))})
nest.Connect(n, n, {"rule": "pairwise_bernoulli", "p": 0.5}, {"weight": np.ones((6, 6))})
nest.Connect(recorder, n)
nest.Connect(n, meters)
wired()[1:3].disconnect(); table(), nest.num_connections
wired(); nest.Disconnect(n[0], n[1]); nest.Disconnect(nest.GetConnections(n[1], n[1])); table()
wired(); nest.Disconnect(n[:2], n[0], conn_spec="all_to_all", syn_spec={"synapse_model": "static_synapse"}); table()
wired(); nest.Connect(n[0], n[1]); nest.Disconnect(n[0], n[1]); table()
wired(); nest.Disconnect(n[2], n[3])
nest.Disconnect(n, n[:2])
nest.Disconnect(n)
nest.Disconnect(wired(), conn_spec="all_to_all")
nest.Disconnect(n, n, syn_spec="nonsense")
"""

KERNEL = """
{key: type(value).__name__ for key, value in nest.kernel_status.items() if key != "ode_solver"}
nest.get("resolution"), nest.get("resolution", "network_size"), nest.GetKernelStatus(["rng_seed"]), nest.verbosity
nest.ResetKernel(); nest.set(resolution=0.25, rng_seed=3); nest.resolution, nest.tics_per_step, nest.min_delay
nest.ResetKernel(); nest.local_num_threads = 2; nest.total_num_virtual_procs, list(nest.GetLocalVPs())
nest.rng_seed = 5; nest.overwrite_files = True; nest.ResetKernel(); nest.rng_seed, nest.overwrite_files, nest.verbosity
nest.Rank(), nest.NumProcesses(), nest.SyncProcesses(), nest.GetLocalNodeCollection(n)
nest.set_verbosity("M_FATAL"); nest.verbosity, nest.get_verbosity(), {v.name: v.value for v in nest.VerbosityLevel}
sorted(name for name in dir(nest.NESTErrors) if name[0].isupper())
nest.resolution = 0.5
nest.local_num_threads = 2
nest.rng_seed = 0
nest.rng_type = "nonsense"
nest.min_delay = 0.5
nest.network_size = 1
nest.nonsense = 1
nest.get = 1
nest.nonsense
nest.set(nonsense=1)
nest.set(network_size=1)
nest.set(nonsense=1, dict_miss_is_error=False); n.set(nonsense=1.0, V_m=1.0); n.V_m
nest.GetKernelStatus("nonsense")
nest.GetKernelStatus(1)
nest.Simulate(1); nest.Simulate(np.float32(0.5)); nest.Simulate(0.0); nest.biological_time
nest.Prepare(); nest.Run(1.0); nest.Run(2.0); nest.Cleanup(); nest.biological_time
nest.Simulate(-1.0)
nest.Simulate(0.05)
nest.Simulate("1")
nest.Run(1.0)
nest.Cleanup()
nest.Prepare(); nest.Prepare()
nest.Prepare(); nest.Simulate(1.0)
nest.to_json({"a": n, "b": np.arange(2), "c": (np.float32(1), np.bool_(True))}), nest.serialize_data([n[0], "x"])
"""

PARAMETERS = """
[p.GetValue() for p in (two + 1, 1 + two, two - 5, 5 - two, two * two, 3 * two, two / 4, 4 / two, two**3, -two, +two)]
[p.GetValue() for p in (two < 2, two <= 2, two == 2, two != 2, two >= 3, two > 1, 1 < two, np.float64(2) * two)]
[f(two).GetValue() for f in (nest.math.exp, nest.math.sin, nest.math.cos)]
nest.math.min(two, 1).GetValue(), nest.math.max(two, 1).GetValue(), nest.math.redraw(two, 0, 2).GetValue()
nest.logic.conditional(two > 1, 3, two).GetValue(), nest.logic.conditional(two < 1, 3, two).GetValue()
two.is_spatial(), two.apply(n), isinstance(two, nest.Parameter)
two + "a"
nest.Parameter(1.0)
nest.CreateParameter("nonsense", {})
nest.CreateParameter("uniform", {"nonsense": 1.0})
nest.random.uniform(2, 1)
nest.random.normal(0, 0)
nest.random.lognormal(0, -1)
nest.random.uniform_int(0)
nest.math.redraw(two, 2, 1)
nest.math.redraw(two, 3, 4).GetValue()
"""

LINES = [
    line
    for group in (NODE_COLLECTIONS, NODE_STATUS, CREATION_AND_MODELS, CONNECTIONS, KERNEL, PARAMETERS)
    for line in group.strip().splitlines()
]


def described(value):
    """`value` as plain data that keeps its types."""
    kind = type(value).__name__
    if kind == "DataFrame":
        return kind, list(value.index), described(value.to_dict("list"))
    if kind == "NodeCollection":
        return kind, value.tolist()
    if isinstance(value, np.ndarray):
        return kind, value.dtype.name, value.tolist()
    if isinstance(value, dict):
        return kind, {key: described(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return kind, [described(item) for item in value]
    return kind, repr(value)


def printed(function):
    with contextlib.redirect_stdout(io.StringIO()) as text:
        function()
    return text.getvalue()


def evaluate(nest, line):
    n = nest.Create("iaf_psc_delta", 6)

    def wired():
        if not nest.num_connections:
            nest.Connect(n[:2], n[:2])
        return nest.GetConnections()

    def table(*keys):
        # NEST's order among the connections of one source is arbitrary.
        return sorted(nest.GetStatus(nest.GetConnections(), ["source", "target", *(keys or ["weight"])]))

    names = {"nest": nest, "np": np, "Nodes": nest.NodeCollection, "n": n, "recorder": nest.Create("spike_recorder")}
    names |= {"meters": nest.Create("multimeter", 2, {"record_from": ["V_m"]}), "wired": wired, "table": table}
    names |= {"two": nest.CreateParameter("constant", {"value": 2.0}), "printed": printed}
    *statements, last = line.split("; ")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            exec("\n".join([*statements, f"result = {last}"]), names)  # noqa: S102
        return "returns", described(names["result"])
    except (NameError, SyntaxError):
        raise
    except Exception as error:  # noqa: BLE001
        return "raises", [base.__name__ for base in type(error).__mro__], str(error)


@pytest.mark.parametrize("line", LINES)
def test_same_outcome(line):
    ours, theirs = on_both(evaluate, line)
    if theirs[0] == "raises":
        # Whatever catches NEST's exception catches ours.
        assert ours[0] == "raises"
        assert theirs[1][0] in ours[1], f"{ours[1][0]}: {ours[2]}"
        assert ours[2], "the error has no message"
    else:
        assert ours == theirs
