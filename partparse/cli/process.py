"""How a command meets the operating system: streams, notices and exit status."""

import io
import logging
import os
import sys
from contextlib import suppress
from typing import NoReturn

import click

from partparse.cli.stopping import Stopped, stop_on_signals
from partparse.errors import PartparseError

FAILED = 1  # click gives 2 for a wrong command line
SIGNALLED = 128  # plus its number, as a shell reports a process that a signal ended
INTERRUPTED = 130
PIPE_CLOSED = 141


def run(command: click.Command) -> NoReturn:
    """Run a command as the whole process."""
    _prepare_streams()
    _show_notices()
    try:
        stop_on_signals()
        status = _run_reporting_errors(command)
    except KeyboardInterrupt:
        _say("partparse: interrupted")
        status = INTERRUPTED
    except Stopped as stop:
        _say(f"partparse: stopped by {stop.signal.name}")
        status = SIGNALLED + stop.signal
    _drain(keep_output=status < SIGNALLED)
    sys.exit(status)


def _run_reporting_errors(command: click.Command) -> int:
    try:
        status = _invoke(command)
        sys.stdout.flush()  # a full disk may show only now
        return status
    except BrokenPipeError:
        return PIPE_CLOSED
    except PartparseError as error:
        _say(f"partparse: error: {error}")
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        _say(f"partparse: error: {place}{error.strerror or error}")
    except MemoryError:
        _say("partparse: error: out of memory")
    return FAILED


def _invoke(command: click.Command) -> int:
    """Let click run the command, but take back the two endings to which it gives status 1."""
    stdout = sys.stdout
    try:
        status = command.main(prog_name="partparse", standalone_mode=False)
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except click.Abort:
        raise KeyboardInterrupt from None
    except SystemExit:
        if sys.stdout is not stdout:  # click wraps the stream, and exits, when the pipe closes
            return PIPE_CLOSED
        raise
    return status if isinstance(status, int) else 0


def _prepare_streams() -> None:
    """UTF-8 and "\\n" whatever the locale and system."""
    if sys.stderr is None:  # started with the stream closed
        sys.stderr = io.StringIO()
    if sys.stdout is None:
        sys.exit("partparse: error: standard output is closed")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")


def _show_notices() -> None:
    """Send notices to standard error. One on input shows once, though many files may give it."""
    shown: set[str] = set()

    def is_new(record: logging.LogRecord) -> bool:
        message = record.getMessage()
        if message in shown and record.name.startswith("partparse.formats"):
            return False
        if len(shown) < 1000:
            shown.add(message)
        return True

    handler = logging.StreamHandler()
    handler.addFilter(is_new)
    logging.raiseExceptions = False  # a notice that cannot be written is no reason to stop
    logging.basicConfig(format="partparse: %(message)s", handlers=[handler])
    logging.getLogger("partparse").setLevel(logging.INFO)


def _say(message: str) -> None:
    with suppress(OSError):
        print(message, file=sys.stderr, flush=True)


def _drain(keep_output: bool) -> None:
    """Leave nothing for Python to flush at exit, where a failure would print and change status."""
    for stream, keep in ((sys.stdout, keep_output), (sys.stderr, True)):
        with suppress(OSError):
            if keep:
                stream.flush()
                continue
        with suppress(OSError, ValueError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
