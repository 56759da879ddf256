"""SIGTERM and SIGHUP unwind the command as Ctrl-C does, so that it cleans up."""

import signal
import sys
import threading
from typing import Any

_CLEANING_SECONDS = 20
_RETRY_SECONDS = 0.05


class Stopped(BaseException):
    """No `KeyboardInterrupt`, at which click would write to a terminal that may be gone."""

    def __init__(self, number: int) -> None:
        super().__init__(number)
        self.signal = signal.Signals(number)


def stop_on_signals() -> None:
    """For the whole process. A signal that is ignored, as under nohup, stays so."""
    if sys.platform == "win32" or threading.current_thread() is not threading.main_thread():
        return
    is_stopping, report = False, sys.unraisablehook

    def stop(number: int, _: object) -> None:
        nonlocal is_stopping
        if not is_stopping:  # `timeout` signals twice, and that must not cut the cleaning short
            is_stopping = True
            signal.alarm(_CLEANING_SECONDS)  # ends the process, should the cleaning hang
            raise Stopped(number)

    def try_again(lost: Any) -> None:
        """Python drops what is raised in a finalizer, or in a callback of the collector."""
        nonlocal is_stopping
        if isinstance(lost.exc_value, Stopped):
            target = threading.main_thread().ident, lost.exc_value.signal
            threading.Timer(_RETRY_SECONDS, signal.pthread_kill, target).start()
            is_stopping = False
        else:
            report(lost)

    sys.unraisablehook = try_again
    for number in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, stop)
