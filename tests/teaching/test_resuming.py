"""A run that is stopped goes on where it was, to the same trees."""

import itertools
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.helpers.teachers import DATA, TEACHER, TINY, refusal, run, teach

pytest.importorskip("partparse.teaching.stages")
from partparse.teaching import labelling, tuning
from partparse.teaching.teacher import Teacher
from partparse.teaching.workspace import Workspace

TEXT = ("--text", DATA / "sample.txt")


def stop_at(patch, owner, name, call):
    """Press Ctrl-C at this call of a method. The counter tells how many calls there were."""
    original, calls = getattr(owner, name), itertools.count(1)

    def counted(*arguments):
        if next(calls) == call:
            raise KeyboardInterrupt
        return original(*arguments)

    patch.setattr(owner, name, counted)
    return calls


def test_tuning_goes_on_to_the_same_weights(monkeypatch, caplog):
    caplog.set_level("INFO")
    monkeypatch.setattr(tuning, "CHECKPOINT_SECONDS", 0)
    with monkeypatch.context() as patch:
        steps = stop_at(patch, tuning.TeacherTrainer, "_train_step", None)
        teach(*TINY, *TEXT, "--teacher", "whole", "-o", "whole.mrg")
    with monkeypatch.context() as patch:
        stop_at(patch, tuning.TeacherTrainer, "_train_step", 4)
        assert run(*TINY, *TEXT, "--teacher", "kept").exit_code
    assert not Path("silver.mrg").exists() and "the same command goes on" in caplog.text
    rest = stop_at(monkeypatch, tuning.TeacherTrainer, "_train_step", None)
    teach(*TINY, *TEXT, "--teacher", "kept")
    assert next(rest) == next(steps) - 3
    for name in ("model.safetensors", "head.safetensors"):
        assert Path("kept", name).read_bytes() == Path("whole", name).read_bytes()


@pytest.mark.parametrize(("change", "blocks"), [((), 3), (("--seed", 1), 5)])
def test_labelling_goes_on_unless_the_teacher_is_another(monkeypatch, change, blocks):
    monkeypatch.setattr(labelling, "BLOCK_SIZE", 5)
    teach(*TINY, *TEXT, *change, "-o", "whole.mrg")
    with monkeypatch.context() as patch:
        stop_at(patch, Teacher, "parse", 5)  # two calls are for its scores
        assert run(*TINY, *TEXT).exit_code
    [trees] = Path().glob(".*/trees-*")
    trees.write_bytes(trees.read_bytes() + b"(TOP (NN whole))\n(TOP (NN hal")
    calls = stop_at(monkeypatch, labelling, "format_tree", None)
    teach(*TINY, *TEXT, *change, "--teacher", "kept")
    assert next(calls) - 1 == 5 * blocks
    assert Path("silver.mrg").read_bytes() == Path("whole.mrg").read_bytes()
    assert sorted(path.name for path in Path().iterdir()) == ["kept", "silver.mrg", "whole.mrg"]


def test_labelling_starts_again_in_another_precision(monkeypatch):
    monkeypatch.setattr(labelling, "BLOCK_SIZE", 5)
    monkeypatch.setattr("partparse.teaching.stages.has_int8", lambda device: True)
    monkeypatch.setattr("partparse.teaching.network.quantise_linear_layers", lambda *_: None)
    with monkeypatch.context() as patch:
        stop_at(patch, Teacher, "parse", 3)
        assert run("--teacher", DATA / "teacher-2", *TEXT, "--int8").exit_code
    calls = stop_at(monkeypatch, labelling, "format_tree", None)
    teach("--teacher", DATA / "teacher-2", *TEXT, "--no-int8")
    assert next(calls) - 1 == 25


def test_a_killed_run_loses_only_its_last_sentences(caplog):
    caplog.set_level("INFO")
    lines = [f"the/DT {number}/CD" for number in range(4 * labelling.BLOCK_SIZE)]
    Path("text").write_text("\n".join(lines))
    options = ["--teacher", str(TEACHER), "--text", "text"]
    process = subprocess.Popen([sys.executable, "-m", "partparse", "teach", "-j1", *options])
    while process.poll() is None and not any(
        path.read_bytes().count(b"\n") >= labelling.BLOCK_SIZE for path in Path().glob(".*/trees-*")
    ):
        time.sleep(0.01)
    process.kill()
    assert process.wait() < 0 and not Path("silver.mrg").exists()
    teach(*options)
    assert "labelling the text: going on from" in caplog.text
    trees = Path("silver.mrg").read_text().splitlines()
    assert len(trees) == len(lines) and all(f"(CD {n})" in tree for n, tree in enumerate(trees))


def test_two_runs_do_not_share_an_output():
    with Workspace("silver.mrg"):
        assert "another `partparse teach`" in refusal(*TINY, *TEXT)
