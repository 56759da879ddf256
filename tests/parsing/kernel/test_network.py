"""Every way of running a guide gives the same integers."""

import os
import runpy
import shutil
import subprocess
import sys
from array import array
from random import Random

import pytest

from partparse import PartparseError
from partparse.grammar.guide import GuideSizes
from partparse.grammar.model import Grammar
from partparse.heads import HeadTable
from partparse.parsing.compiling.compiler import compile_grammar
from partparse.parsing.kernel.network import GuideNetwork, instruction_sets
from partparse.parsing.token_encoder import TokenEncoder
from tests.conftest import CHECKOUT
from tests.helpers import random_grammars
from tests.helpers.guides import VERSION_2, random_guide

NumpyNetwork = runpy.run_path(str(CHECKOUT / "partparse/parsing/kernel/network.py"))["GuideNetwork"]


def outputs(network_class, guide, sentences):
    encoder = TokenEncoder(compile_grammar(Grammar([], HeadTable("none", {}), guide=guide)))
    network, results = network_class(guide), []
    for tokens in sentences:
        size = len(tokens)
        network.load(memoryview(array("i", range(size + 1))), encoder.rows(tokens), size)
        network.read(1, size + 1)
        network.read_tags(size)
        results += memoryview(network.tag_scores).tolist()[:size]
        spans = [(start, end) for end in range(size + 1) for start in range(0, end, 5)]
        results += [[network.score(*span, output) for output in range(4)] for span in spans]
    return results


@pytest.mark.parametrize("vectors", instruction_sets())
@pytest.mark.parametrize("spread", [8, 30, 5000])  # the last makes every weight extreme
@pytest.mark.parametrize("sizes", [(32, 32, 1, 32), (64, 96, 2, 160), (512, 32, 4, 512)], ids=str)
def test_each_set_of_instructions_agrees_with_numpy(monkeypatch, vectors, spread, sizes):
    monkeypatch.setenv("PARTPARSE_VECTORS", vectors)
    guide, random = random_guide(spread, GuideSizes(*sizes), spread), Random(spread)
    tokens = [token for _ in range(120) for token in random_grammars.sentence(random)]
    sentences = [random.sample(tokens, size) for size in (1, 9, 90, 4)]
    expected = outputs(NumpyNetwork, guide, sentences)
    assert len(set(map(tuple, expected))) > 20
    assert outputs(GuideNetwork, guide, sentences) == expected


@pytest.mark.skipif(not instruction_sets(), reason="the kernel is not compiled")
def test_unknown_instructions_are_refused(monkeypatch):
    monkeypatch.setenv("PARTPARSE_VECTORS", "mmx")
    with pytest.raises(PartparseError, match="only plain"):
        GuideNetwork(random_guide(0))


@pytest.mark.parametrize("arguments", [["sample.txt"], ["sample.txt", "--raw", "--format", "json"]])
def test_the_uncompiled_package_writes_the_same_bytes(tmp_path, arguments):
    without = shutil.ignore_patterns("*.so", "*.pyd", "data", "__pycache__")
    shutil.copytree(CHECKOUT / "partparse", tmp_path / "partparse", ignore=without)
    command = [sys.executable, "-P", "-m", "partparse", "parse", "-r", VERSION_2, *arguments]
    compiled, plain = (
        subprocess.run(
            command,
            cwd=CHECKOUT / "tests/data",
            env=os.environ | {"PYTHONPATH": str(folder)},
            capture_output=True,
            check=True,
        )
        for folder in (CHECKOUT, tmp_path)
    )
    assert b"not compiled" in plain.stderr
    assert plain.stdout == compiled.stdout != b""


def test_parsing_imports_no_training_framework():
    code = (
        f"import partparse, sys; partparse.TextParser({str(VERSION_2)!r}).parse('Rain fell.'); "
        "print(*sorted({'jax', 'optax', 'sklearn', 'partparse.text.parser'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code]).split() == [
        b"partparse.text.parser"
    ]
