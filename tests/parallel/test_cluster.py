"""Against a real Dask cluster on loopback."""

import os
import subprocess
import sys

import pytest

import partparse
from partparse.learning.guide import data as guide_data
from partparse.learning.options import GUIDE_CONFIGS
from partparse.parallel import maps
from partparse.parallel.maps import Parallelism
from tests.conftest import CHECKOUT
from tests.helpers.guides import TINY

distributed = pytest.importorskip("distributed")
SAMPLE = (CHECKOUT / "tests/data/sample.txt").read_text("utf-8")


@pytest.fixture(scope="module")
def cluster():
    settings = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(n_workers=2, **settings) as cluster:
        yield cluster


def run(*arguments):
    command = [sys.executable, "-m", "partparse", *map(str, arguments)]
    return subprocess.run(
        command, cwd=CHECKOUT, capture_output=True, check=True, timeout=200
    ).stdout


@pytest.mark.parametrize("format", ["brackets", "json"])
def test_files_are_parsed_as_by_one_process(cluster, sample_rules, tmp_path, format):
    (tmp_path / "in").mkdir()
    for copies in (0, 1, 40, 300):
        (tmp_path / "in" / f"{copies:03}.txt").write_text(SAMPLE * copies, "utf-8")
    command = ["parse", tmp_path / "in", "--rules", sample_rules, "--format", format]
    before = cluster.scheduler.n_tasks
    run(*command, "-o", tmp_path / "out", "--scheduler", cluster.scheduler_address)
    assert cluster.scheduler.n_tasks > before
    assert b"".join(path.read_bytes() for path in sorted((tmp_path / "out").iterdir())) == run(
        *command
    )


@pytest.mark.parametrize("method", ["scaffold", "classic"])
def test_learning_gives_the_same_bytes(cluster, tmp_path, method):
    command = ["learn", "treebank", "-θ", 11, "--method", method, "-o"]
    before = cluster.scheduler.n_tasks
    run(*command, tmp_path / "far", "--scheduler", cluster.scheduler_address)
    assert cluster.scheduler.n_tasks > before
    run(*command, tmp_path / "near", "--jobs", 1)
    assert (tmp_path / "far").read_bytes() == (tmp_path / "near").read_bytes()


def test_the_loss_of_a_worker_loses_no_output(cluster, sample_rules, tmp_path):
    (tmp_path / "in.txt").write_text(SAMPLE * 1500, "utf-8")
    command = ["parse", tmp_path / "in.txt", "--rules", sample_rules]

    class DieInFirstTask(distributed.WorkerPlugin):
        def transition(self, key, start, finish, **_):
            if finish == "executing" and not (tmp_path / "died").exists():
                (tmp_path / "died").touch()
                os._exit(1)

    with distributed.Client(cluster, set_as_default=False) as client:
        client.register_plugin(DieInFirstTask())
    assert run(*command, "--scheduler", cluster.scheduler_address) == run(*command)
    assert (tmp_path / "died").exists()


@pytest.mark.slow
def test_a_guided_grammar_is_learned_and_used_as_by_one_process(cluster, monkeypatch, tmp_path):
    monkeypatch.setattr(guide_data, "MIN_TOKENS", 1000)
    monkeypatch.setitem(GUIDE_CONFIGS, "small", TINY._replace(passes=1))
    before = cluster.scheduler.n_tasks
    with maps.connect(Parallelism(scheduler=cluster.scheduler_address)) as jobs:
        grammar = partparse.learn(CHECKOUT / "treebank", 50, jobs=jobs)
    assert cluster.scheduler.n_tasks > before
    assert grammar.guide
    assert grammar == partparse.learn(CHECKOUT / "treebank", 50)
    grammar.save(tmp_path / "x.rules")
    command = ["parse", "tests/data/sample.txt", "--rules", tmp_path / "x.rules"]
    assert run(*command, "--scheduler", cluster.scheduler_address) == run(*command)
