"""Learning without JAX, and with JAX set up for something else."""

import os
import subprocess
import sys

import pytest

import partparse
from partparse import PartparseError
from partparse.grammar.file.writer import format_grammar
from partparse.learning.guide import data
from partparse.learning.guide.jax_process import call_in_jax_process
from partparse.learning.options import GUIDE_CONFIGS
from partparse.learning.scaffold import method
from tests.conftest import CHECKOUT
from tests.helpers.guides import TINY

TREEBANK = CHECKOUT / "treebank"
LEARN = f"""
import partparse
from partparse.learning.guide import data
from partparse.learning.options import GUIDE_CONFIGS
from tests.helpers.guides import TINY
data.MIN_TOKENS, GUIDE_CONFIGS["small"] = 1000, TINY._replace(passes=1)
partparse.learn({str(TREEBANK)!r}, 11).save("out.rules")
"""
SETTINGS = {
    "JAX_PLATFORMS": "cuda",
    "JAX_ENABLE_X64": "1",
    "JAX_DISABLE_JIT": "perhaps",  # JAX cannot even be imported with this
    "JAX_NUMPY_RANK_PROMOTION": "raise",
    "JAX_DEFAULT_MATMUL_PRECISION": "bfloat16",
    "XLA_FLAGS": "--xla_cpu_enable_fast_math=true --xla_no_such_flag",
    "PJRT_NPROC": "4",
}


def python(code, **environment):
    environment = os.environ | {"PYTHONPATH": str(CHECKOUT)} | environment
    return subprocess.run(
        [sys.executable, "-c", code], env=environment, capture_output=True, text=True
    )


@pytest.mark.slow
def test_the_callers_settings_change_nothing_and_are_left_alone(folder, monkeypatch):
    """What a program sets in JAX is safe too, and has no effect, if `learn` never imports it."""
    monkeypatch.setattr(data, "MIN_TOKENS", 1000)
    monkeypatch.setitem(GUIDE_CONFIGS, "small", TINY._replace(passes=1))
    usual = partparse.learn(TREEBANK, 11)
    after = f"import os, sys; print('jax' in sys.modules, *map(os.getenv, {[*SETTINGS]}))"
    result = python(LEARN + after, **SETTINGS)
    assert result.stdout.split() == ["False", *" ".join(SETTINGS.values()).split()], result.stderr
    assert usual.guide and (folder / "out.rules").read_text("utf-8") == format_grammar(usual)


@pytest.fixture
def no_jax(monkeypatch):
    monkeypatch.setitem(sys.modules, "jax", None)


@pytest.mark.parametrize(
    ("options", "advice"),
    [({}, "--guide none, or"), ({"silver": TREEBANK}, "--guide none, and without --silver")],
)
def test_without_jax_learn_stops_before_any_rule_is_grown(no_jax, monkeypatch, options, advice):
    monkeypatch.setattr(data, "MIN_TOKENS", 1000)
    monkeypatch.delattr(method, "learn_scaffold")
    with pytest.raises(PartparseError, match=f"JAX is not installed.*{advice}"):
        partparse.learn(TREEBANK, 11, **options)


@pytest.mark.parametrize(("guide", "min_tokens"), [("none", 1000), (None, 10**6)])
def test_rules_alone_need_no_jax(no_jax, monkeypatch, guide, min_tokens):
    monkeypatch.setattr(data, "MIN_TOKENS", min_tokens)
    assert partparse.learn(TREEBANK / "news.mrg", 11, guide=guide).rules


def test_a_jax_that_cannot_run_is_reported_likewise(folder):
    (folder / "jax.py").write_text("raise RuntimeError('This jaxlib needs AVX. Build your own.')")
    last_line = python(LEARN).stderr.splitlines()[-1]
    assert "JAX does not work here (This jaxlib needs AVX); learn rules alone with" in last_line


def test_a_process_is_used_again_until_it_dies():
    first = call_in_jax_process(os.getpid)
    assert call_in_jax_process(print, "noise") is None
    assert call_in_jax_process(os.getpid) == first != os.getpid()
    with pytest.raises(PartparseError, match="ended with status 9"):
        call_in_jax_process(os._exit, 9)
    assert call_in_jax_process(os.getpid) != first


def test_an_error_comes_back_with_its_traceback():
    with pytest.raises(RuntimeError, match="invalid literal") as caught:
        call_in_jax_process(int, "x")
    assert "ValueError" in caught.value.__notes__[0]


@pytest.mark.skipif(os.name != "posix", reason="it sends signals")
def test_a_busy_process_ends_with_its_parent():
    code = (
        "from partparse.learning.guide.jax_process import call_in_jax_process\n"
        "call_in_jax_process(exec, 'import os, time; os.write(2, b\"busy\"); time.sleep(600)')"
    )
    with subprocess.Popen([sys.executable, "-c", code], stderr=subprocess.PIPE) as parent:
        assert parent.stderr.read(4) == b"busy"
        parent.kill()
        assert parent.communicate(timeout=300)[1] == b""  # the pipe ends when both have ended
