"""Runs a command as a process: its standard streams, error messages and exit status."""

import gc
import io
import logging
import os
import sys
from contextlib import suppress
from typing import NoReturn

import click

from partparse.cli.stopping import StoppedBySignal, stop_on_signals
from partparse.errors import PartparseError

# Exit statuses.
FAILED = 1  # click gives 2 for a wrong command line
SIGNALLED = 128  # plus the signal's number, as a shell reports it
INTERRUPTED = 130  # SIGINT
PIPE_CLOSED = 141  # SIGPIPE

_MAX_REMEMBERED_NOTICES = 1000


def run(command: click.Command) -> NoReturn:
    """Run a command, report any error in one line, and exit with its status."""
    _prepare_streams()
    _show_notices()
    try:
        stop_on_signals()
        status = _run_reporting_errors(command)
    except KeyboardInterrupt:
        _print_error("partparse: interrupted")
        status = INTERRUPTED
    except StoppedBySignal as stop:
        _print_error(f"partparse: stopped by {stop.signal.name}")
        status = SIGNALLED + stop.signal
    _flush_or_discard(keep_output=status < SIGNALLED)
    gc.freeze()  # or Python would search all objects for garbage as it exits
    sys.exit(status)


def _run_reporting_errors(command: click.Command) -> int:
    try:
        status = _invoke(command)
        sys.stdout.flush()  # a full disk may show only now
        return status
    except BrokenPipeError:
        return PIPE_CLOSED
    except PartparseError as error:
        _print_error(f"partparse: error: {error}")
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        _print_error(f"partparse: error: {place}{error.strerror or error}")
    except MemoryError:
        _print_error("partparse: error: out of memory")
    return FAILED


def _invoke(command: click.Command) -> int:
    """Run the command through click, but keep it from giving Ctrl-C and a closed pipe status 1."""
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
    """Make both output streams write UTF-8 and "\\n", whatever the locale and system."""
    if sys.stderr is None:  # started with the stream closed
        sys.stderr = io.StringIO()
    if sys.stdout is None:
        sys.exit("partparse: error: standard output is closed")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")


def _show_notices() -> None:
    """Send log messages to standard error. One that many input files repeat is shown once."""
    shown: set[str] = set()

    def is_new(record: logging.LogRecord) -> bool:
        message = record.getMessage()
        if message in shown and record.name.startswith("partparse.formats"):
            return False
        if len(shown) < _MAX_REMEMBERED_NOTICES:
            shown.add(message)
        return True

    handler = logging.StreamHandler()
    handler.addFilter(is_new)
    logging.raiseExceptions = False  # a notice that cannot be written is no reason to stop
    logging.basicConfig(format="partparse: %(message)s", handlers=[handler])
    logging.getLogger("partparse").setLevel(logging.INFO)


def _print_error(message: str) -> None:
    with suppress(OSError):
        print(message, file=sys.stderr, flush=True)


def _flush_or_discard(keep_output: bool) -> None:
    """Flush each stream, or else point it at the null device.

    Python flushes again at exit, and a failure there would print a message and change the status.
    """
    for stream, keep in ((sys.stdout, keep_output), (sys.stderr, True)):
        with suppress(OSError):
            if keep:
                stream.flush()
                continue
        with suppress(OSError, ValueError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
