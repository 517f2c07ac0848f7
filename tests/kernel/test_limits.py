import os
import subprocess
import sys
import textwrap

import pytest


def run(script):
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False, timeout=300)
    assert result.returncode == 0, result.stderr
    return result.stdout


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda nest: nest.Create("iaf_psc_delta", 10**12), "may have 2000000000 nodes"),
        (lambda nest: nest.set(local_num_threads=1025), "between 1 and 1024"),
        (lambda nest: nest.Create("poisson_generator", params={"rate": 1e14}), "spikes a step"),
        (lambda nest: nest.SetDefaults("static_synapse", {"delay": 1e8}), "at most 100000000 steps"),
        (lambda nest: sum([nest.random.uniform()] * 3000), "may nest 2000 deep"),
    ],
)
def test_a_call_past_a_limit_is_refused(nest, call, message):
    with pytest.raises(nest.NESTError, match=message):
        call(nest)
    assert nest.network_size == 0


def test_what_exceeds_the_address_space_is_refused_and_changes_nothing():
    script = """
        import resource
        import nestling as nest

        room = nest.memory_size * 1024 + 2**30
        resource.setrlimit(resource.RLIMIT_AS, (room, room))
        cells = nest.Create("iaf_psc_delta", 50_000)
        for call in (lambda: nest.Create("iaf_psc_delta", 10**8), lambda: nest.Connect(cells, cells)):
            try:
                call()
            except nest.NESTError as error:
                print(error)
        assert (nest.network_size, nest.num_connections) == (50_000, 0)
        nest.Simulate(1.0)
    """
    assert run(textwrap.dedent(script)).count("not enough memory") == 2


def test_a_thousand_resets_do_not_grow_memory():
    script = """
        import nestling as nest

        def resident_pages_after(rounds):
            for _ in range(rounds):
                nest.ResetKernel()
                nest.CopyModel("stdp_synapse", "mine")
                cells = nest.Create("iaf_psc_delta", 20, {"I_e": nest.random.uniform(900.0, 2000.0)})
                nest.Connect(cells, cells, syn_spec="mine")
                nest.Connect(nest.Create("voltmeter"), cells)
                nest.Simulate(5.0)
            return int(open("/proc/self/statm").read().split()[1])

        before = resident_pages_after(100)
        print(resident_pages_after(1000) - before)
    """
    if "libasan" in os.environ.get("LD_PRELOAD", ""):
        pytest.skip("AddressSanitizer holds on to freed memory")
    assert int(run(textwrap.dedent(script))) < 64
