import os
import signal
import subprocess
import sys
from pathlib import Path
from subprocess import PIPE

import pytest

CONVERT = [sys.executable, "-m", "partparse", "convert"]
CHECKOUT = Path(__file__).parents[2]

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and pipes")


def run(*arguments, input=b"", stdout=PIPE, **environment):
    return subprocess.run(
        [*CONVERT, *map(str, arguments)],
        input=input,
        stdout=stdout,
        stderr=PIPE,
        env=os.environ | environment,
        cwd=CHECKOUT,
        timeout=60,
    )


def start(*arguments):
    command = [*CONVERT, *map(str, arguments)]
    return subprocess.Popen(command, stdin=PIPE, stdout=PIPE, stderr=PIPE, cwd=CHECKOUT)


def test_output_and_errors_are_utf8_under_any_locale():
    text = "雨/N\n雪\n".encode()
    result = run(input=text, LC_ALL="C", PYTHONUTF8="0", PYTHONIOENCODING="ascii")
    assert result.stdout.decode() == "(TOP (N 雨))\n"
    assert result.stderr.decode().startswith("partparse: error: <stdin>:2: the token '雪' has no")
    assert result.returncode == 1


def test_notices_go_to_standard_error_once(tmp_path):
    for name in "ab":
        (tmp_path / name).write_text("San Jose\tNNP\n")
    result = run(tmp_path)
    assert (result.returncode, result.stdout) == (0, b"(TOP (NNP San_Jose))\n" * 2)
    assert result.stderr.count(b"partparse: ") == 1


def test_a_missing_path():
    result = run("no-such.mrg")
    assert result.stderr == b"partparse: error: no-such.mrg: no such file or folder\n"
    assert result.returncode == 1


def test_help_and_a_wrong_command_line():
    assert run("--help").returncode == 0
    result = run("--to", "xml")
    assert result.returncode == 2
    assert b"'xml' is not one of" in result.stderr


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
@pytest.mark.parametrize("sentences", [1, 5000])
def test_a_full_disk(tmp_path, sentences):
    (tmp_path / "in").write_text("a/DT\n" * sentences)
    with open("/dev/full", "wb") as full:
        result = run(tmp_path / "in", stdout=full)
    assert result.stderr == b"partparse: error: No space left on device\n"
    assert result.returncode == 1


@posix_only
@pytest.mark.parametrize("sentences", [1, 5000])
def test_a_closed_pipe_is_quiet(tmp_path, sentences):
    (tmp_path / "in").write_text("a/DT\n" * sentences)
    reading, writing = os.pipe()
    os.close(reading)
    result = run(tmp_path / "in", stdout=writing)
    os.close(writing)
    assert (result.returncode, result.stderr) == (141, b"")


@posix_only
def test_each_line_is_answered_at_once_until_ctrl_c():
    # A shell starts background jobs with SIGINT ignored, and the child would inherit that.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    with start() as process:
        signal.signal(signal.SIGINT, inherited)
        process.stdin.write(b"a/DT\n")
        process.stdin.flush()
        assert process.stdout.readline() == b"(TOP (DT a))\n"
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
        assert process.stderr.read().strip() == b"partparse: interrupted"
