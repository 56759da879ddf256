"""The choice of vector instructions, also as MSVC builds it, and the notice if there are none."""

import platform
import shutil
import subprocess
from pathlib import Path

import pytest

from partparse import Parser
from partparse.parsing import runner
from partparse.parsing.kernel import network
from tests.conftest import CHECKOUT
from tests.helpers.guides import VERSION_2

SOURCES = Path(__file__).parent / "c"
WITH_AVX2 = {"LAST_LEAF": "7", "LEAF_1_ECX": "0x18000000", "LEAF_7_EBX": "0x20", "XCR0": "7"}


@pytest.fixture(scope="module")
def msvc_program(tmp_path_factory):
    """The branches for MSVC, built by GCC with a stand-in for the processor's description."""
    is_ready = platform.system() == "Linux" and "avx2" in network.instruction_sets()
    if not (is_ready and shutil.which("gcc")):
        pytest.skip("this needs GCC on Linux, and a processor with AVX2")
    program = tmp_path_factory.mktemp("c") / "checksums"
    folders = ["-I", SOURCES / "msvc", "-I", CHECKOUT / "partparse/parsing/kernel"]
    command = ["gcc", "-O1", "-D_MSC_VER=1930", *folders, SOURCES / "checksums.c", "-o", program]
    subprocess.run(command, check=True)
    return program


@pytest.mark.parametrize(
    ("change", "best"),
    [
        ({}, "avx2"),
        ({"LAST_LEAF": "6"}, "sse2"),
        ({"LEAF_7_EBX": "0"}, "sse2"),
        ({"LEAF_1_ECX": "0x10000000"}, "sse2"),  # the system does not say what it saves
        ({"XCR0": "3"}, "sse2"),  # it does not save the wide registers
    ],
)
def test_msvc_gets_the_instructions_that_can_run(msvc_program, change, best):
    words = subprocess.check_output(msvc_program, env=WITH_AVX2 | change, text=True).split()
    names, checksums = words[::2], words[1::2]
    assert names[:2] == ["plain", "sse2"] and names[-1] == best
    assert len(set(checksums)) == 1


@pytest.mark.skipif(not network.instruction_sets(), reason="the kernel is not compiled")
@pytest.mark.parametrize("sets", [["plain"], ["plain", "neon"]])
def test_a_guide_without_vector_instructions_gets_a_notice(monkeypatch, caplog, sample_rules, sets):
    monkeypatch.setattr(network, "instruction_sets", lambda: sets)
    monkeypatch.setenv("PARTPARSE_VECTORS", "plain")
    runner._notice_if_no_vectors.cache_clear()
    Parser(sample_rules)
    assert not caplog.text
    Parser(VERSION_2)
    assert ("no vector instructions" in caplog.text) == (sets == ["plain"])
