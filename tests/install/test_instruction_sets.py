"""One build serves every x86-64 CPU."""

import json
import os
import platform
import shutil
import sys
from pathlib import Path

import pytest
from cmake_build import BUILD
from processes import attempt, output

pytestmark = pytest.mark.skipif(platform.machine() != "x86_64", reason="only x86-64 has several instruction sets")


def every_model(*emulator, simd=None, **environment):
    script = Path(__file__).with_name("every_model.py")
    return json.loads(output(*emulator, sys.executable, script, NESTLING_SIMD=simd, **environment))


@pytest.fixture(scope="module")
def native():
    return every_model()


def test_the_baseline_gives_the_same_bits_as_avx2(native):
    if "avx2" not in Path("/proc/cpuinfo").read_text():
        pytest.skip("this CPU lacks AVX2")
    assert native["simd"] == "avx2"
    assert every_model(simd="baseline") == {**native, "simd": "sse2", "avx512": False}


def test_avx2_gives_the_same_bits_as_avx512(native):
    if "avx512vl" not in Path("/proc/cpuinfo").read_text():
        pytest.skip("this CPU lacks AVX-512")
    assert native["avx512"]
    assert every_model(simd="avx2") == {**native, "avx512": False}


@pytest.mark.skipif(not shutil.which("qemu-x86_64"), reason="needs qemu-user")
@pytest.mark.skipif("asan" in os.environ.get("LD_PRELOAD", ""), reason="AddressSanitizer does not run under QEMU")
def test_a_cpu_without_avx_gives_the_same_bits():
    # The C library's exp and log round differently with fused multiply-adds, which that CPU lacks.
    native = every_model(GLIBC_TUNABLES="glibc.cpu.hwcaps=-FMA,-FMA4,-FMA_Usable,-FMA4_Usable")
    emulated = every_model("qemu-x86_64", "-cpu", "Nehalem", simd="avx2")
    assert emulated == {**native, "simd": "sse2", "avx512": False}


def test_an_unknown_instruction_set_is_refused():
    result = attempt(sys.executable, "-c", "import nestling", NESTLING_SIMD="avx3")
    assert result.returncode == 1
    assert 'NESTLING_SIMD must be baseline, sse2 or avx2, got "avx3"' in result.stderr


def test_the_file_built_for_avx2_offers_the_linker_no_other_function():
    """The linker keeps any one copy of an inline function, and a copy from this file would crash older CPUs."""
    objects = list(BUILD.glob("CMakeFiles/*/cpp/core/exp_avx2.cpp.o"))
    if not objects:
        pytest.skip("set NESTLING_BUILD_DIR to a CMake build of nestling")
    for file in objects:
        symbols = output("nm", "--defined-only", "--extern-only", "--demangle", file).splitlines()
        code = [symbol.split(maxsplit=1)[1] for symbol in symbols if "DW.ref." not in symbol]
        assert code == ["T nestling::detail::exp_avx2(double*, unsigned long)"]
