"""Failures of a Dask cluster, run on loopback, give clear errors and never hang."""

import os
import socket
import subprocess
import sys
import threading
import time
from contextlib import contextmanager

import pytest

from partparse import PartparseError
from partparse.parallel.maps import Parallelism, connect, in_processes
from partparse.parallel.workers import Workers
from tests.conftest import CHECKOUT

distributed = pytest.importorskip("distributed")
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": None}

# Code to run first in a worker or scheduler, so that its partparse seems missing or different.
NO_PARTPARSE = """
import sys
class Hide:
    def find_spec(self, name, *_):
        if name == "partparse":
            raise ModuleNotFoundError(name, name=name)
sys.meta_path.insert(0, Hide())
"""
OLDER_LAYOUT = "import sys; sys.modules['partparse.parallel.cluster'] = None"
OTHER_VERSION = "import partparse.parallel.cluster as c; c.metadata.version = lambda name: '0.0.1'"
EDITED_SOURCE = """
import partparse.parallel.cluster as c
c._installation = lambda: c._Installation(None, 'edited')
"""


@pytest.fixture(autouse=True)
def short_timeouts(monkeypatch):
    monkeypatch.setattr("partparse.parallel.cluster._CONNECT_SECONDS", 2)
    monkeypatch.setattr("partparse.parallel.cluster._POLL_SECONDS", 0.1)


@pytest.fixture
def local():
    """A cluster whose one worker is a thread of this process."""
    settings = {"processes": False, "protocol": "tcp://", "threads_per_worker": 1, **LOOPBACK}
    with distributed.LocalCluster(n_workers=1, **settings) as cluster:
        yield cluster


@contextmanager
def node(call_start, setup=""):
    """Run a scheduler or worker, and yield its process and address.

    `call_start` is its constructor call up to the last arguments, such as "Scheduler(port=0, ".
    """
    program = f"""{setup}
import asyncio, distributed
async def main():
    async with distributed.{call_start}**{LOOPBACK}) as node:
        print(node.address, flush=True)
        await node.finished()
asyncio.run(main())"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-c", program], cwd=CHECKOUT, **pipes) as process:
        try:
            yield process, process.stdout.readline().decode().strip()
        finally:
            process.kill()


def worker(scheduler, setup=""):
    return node(f"Worker({scheduler!r}, nthreads=1, ", setup)


def work(address, items=(-1,), function=abs):
    return list(in_processes(function, items, Parallelism(scheduler=address)))


def test_a_cluster_of_one_thread_is_used(local):
    def thread_name(_=None):
        return threading.current_thread().name

    assert "Dask" in work(local.scheduler_address, function=thread_name)[0]
    with connect(Parallelism(scheduler=local.scheduler_address)) as jobs:
        assert "Dask" in Workers(jobs).map(None, thread_name, [()], 1)[0]
    assert "Dask" not in Workers(1).map(None, thread_name, [()], 1)[0]


@pytest.mark.parametrize("error", [PartparseError, FileNotFoundError, TimeoutError])
def test_the_error_of_a_task_comes_back_as_it_is(local, error):
    def fail(_):
        raise error("its own")

    with pytest.raises(error, match="its own"):
        work(local.scheduler_address, function=fail)


@pytest.mark.parametrize(
    ("setup", "fault"),
    [
        (NO_PARTPARSE, "does not have partparse"),
        (OLDER_LAYOUT, "has another version"),
        (OTHER_VERSION, "has partparse 0.0.1"),
        (EDITED_SOURCE, "has partparse with other source code"),
    ],
    ids=["lacks", "older", "other", "edited"],
)
def test_a_worker_without_this_partparse_is_named(local, setup, fault):
    with (
        worker(local.scheduler_address, setup) as (_, address),
        pytest.raises(PartparseError, match=f"^the worker at {address} {fault}"),
    ):
        work(local.scheduler_address)


def test_a_worker_that_joins_later_is_checked(local):
    with (
        connect(Parallelism(scheduler=local.scheduler_address)) as jobs,
        worker(local.scheduler_address, NO_PARTPARSE) as (_, address),
        pytest.raises(PartparseError, match=f"{address} does not have partparse"),
    ):
        Workers(jobs).map(None, Parallelism, [()] * 8, 8)


def test_a_scheduler_without_partparse_is_named():
    with (
        node("Scheduler(port=0, ", NO_PARTPARSE) as (_, address),
        pytest.raises(PartparseError, match=f"^the scheduler at {address} does not have partparse"),
    ):
        work(address)


def test_a_scheduler_that_is_not_there():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(PartparseError, match="cannot reach the scheduler"):
            work(f"tcp://127.0.0.1:{closed.getsockname()[1]}")


def test_no_worker_at_the_start_or_later(local, monkeypatch):
    monkeypatch.setattr("partparse.parallel.cluster._TIMEOUT_SECONDS", 2)
    with connect(Parallelism(scheduler=local.scheduler_address)) as jobs:
        local.sync(local.workers[0].close)
        with pytest.raises(PartparseError, match="has lost all its workers"):
            Workers(jobs).map(None, abs, [(1,)], 1)
    with pytest.raises(PartparseError, match=r"has no worker.*`dask worker tcp://127"):
        work(local.scheduler_address)


def test_a_task_that_kills_its_workers():
    with (
        node("Scheduler(port=0, allowed_failures=0, ") as (_, scheduler),
        worker(scheduler) as (_, address),
        pytest.raises(PartparseError, match=f"died, the last at {address}"),
    ):
        work(scheduler, [1], os._exit)


def test_a_scheduler_that_is_lost_in_mid_run(sample_rules, tmp_path):
    sample = (CHECKOUT / "tests/data/sample.txt").read_bytes()
    (tmp_path / "in.txt").write_bytes(sample * (30_000_000 // len(sample)))
    options = [tmp_path / "in.txt", "-r", sample_rules, "--format", "json", "-o", tmp_path / "out"]
    with node("Scheduler(port=0, ") as (scheduler, address), worker(address):
        command = [sys.executable, "-m", "partparse", "parse", *options, "--scheduler", address]
        with subprocess.Popen(command, cwd=CHECKOUT, stderr=subprocess.PIPE, text=True) as process:
            while not any(part.stat().st_size for part in tmp_path.glob("out/.*.part")):
                assert process.poll() is None
                time.sleep(0.02)
            scheduler.kill()
            stderr = process.communicate(timeout=90)[1]
    assert stderr.count("\n") == 1, stderr
    assert stderr.startswith(f"partparse: error: lost the scheduler at {address}: ")
    assert (process.returncode, os.listdir(tmp_path / "out")) == (1, [])
