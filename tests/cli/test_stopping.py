"""A command that is stopped or killed leaves no process behind."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from subprocess import PIPE

import pytest

from tests.conftest import CHECKOUT

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


@contextmanager
def start(*arguments, hangup=signal.SIG_DFL):
    """Workers inherit its standard error, so `communicate` returns only when all have ended."""
    with subprocess.Popen(
        [sys.executable, *map(str, arguments)],
        stdin=PIPE,
        stdout=PIPE,
        stderr=PIPE,
        cwd=CHECKOUT,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGHUP, hangup),
    ) as process:
        try:
            yield process
        except BaseException:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            raise


@contextmanager
def parsing(tmp_path, rules):
    """A run whose workers have finished some files, and that cannot finish the last."""
    for number in range(100):
        (tmp_path / f"{number:03}.txt").write_text("a/DT\n")
    os.mkfifo(tmp_path / "endless")
    options = ["-r", rules, "--format", "json", "--jobs", 2, "-o", tmp_path / "out"]
    with start("-m", "partparse", "parse", *sorted(tmp_path.iterdir()), *options) as process:
        while not ((tmp_path / "out/009.jsonl").exists() and any(tmp_path.glob("out/.*.part"))):
            assert process.poll() is None
            time.sleep(0.02)
        yield process


def test_sigterm_removes_the_part_file_and_ends_the_workers(tmp_path, sample_rules):
    with parsing(tmp_path, sample_rules) as process:
        process.terminate()
        assert process.communicate(timeout=30)[1] == b"partparse: stopped by SIGTERM\n"
    assert process.returncode == 143
    assert {path.suffix for path in (tmp_path / "out").iterdir()} == {".jsonl"}


def test_the_workers_of_a_killed_parse_end(tmp_path, sample_rules):
    with parsing(tmp_path, sample_rules) as process:
        process.kill()
        process.communicate(timeout=30)
    assert process.returncode == -signal.SIGKILL


def test_the_busy_and_idle_workers_of_a_killed_learner_end():
    program = """if True:
        import os, signal
        from partparse.parallel.workers import Workers
        def work():
            os.write(1, b"busy\\n")
            signal.pause()
        Workers(2).map(None, work, [()], 1, prefer="processes")"""
    with start("-c", program) as process:
        assert process.stdout.readline() == b"busy\n"
        process.kill()
        process.communicate(timeout=30)


@pytest.mark.parametrize(
    ("hangup", "status", "left"), [(signal.SIG_DFL, 129, []), (signal.SIG_IGN, 0, ["x"])]
)
def test_sighup_stops_it_but_not_under_nohup(tmp_path, hangup, status, left):
    with start("-m", "partparse", "convert", "-o", tmp_path / "x", hangup=hangup) as process:
        while not os.listdir(tmp_path):
            assert process.poll() is None
            time.sleep(0.02)
        process.send_signal(signal.SIGHUP)
        process.communicate(b"a/DT\n", timeout=30)
    assert (process.returncode, os.listdir(tmp_path)) == (status, left)


def test_a_signal_that_arrives_in_a_finalizer_is_not_lost():
    program = """if True:
        import click, signal, time
        from partparse.cli.process import run
        class Litter:
            def __del__(self):
                signal.raise_signal(signal.SIGTERM)
        run(click.Command("x", callback=lambda: Litter() and time.sleep(15)))"""
    with start("-c", program) as process:
        assert process.communicate(timeout=30)[1] == b"partparse: stopped by SIGTERM\n"


def test_the_library_sets_no_handlers(sample_rules):
    assert {signal.getsignal(signal.SIGTERM), signal.getsignal(signal.SIGHUP)} <= {*signal.Handlers}
