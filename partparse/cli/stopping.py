"""Turns SIGTERM and SIGHUP into an exception, so that a command cleans up as after Ctrl-C."""

import signal
import sys
import threading
from typing import Any

_CLEANUP_SECONDS = 20
_RETRY_SECONDS = 0.05


class StoppedBySignal(BaseException):
    """Raised in the main thread when a signal arrives.

    It is not a `KeyboardInterrupt`, because click answers that by writing to the terminal, which
    may be gone.
    """

    def __init__(self, number: int) -> None:
        super().__init__(number)
        self.signal = signal.Signals(number)


def stop_on_signals() -> None:
    """Install the handlers for the whole process. An ignored signal, as under nohup, stays so."""
    if sys.platform == "win32" or threading.current_thread() is not threading.main_thread():
        return
    is_stopping = False
    previous_hook = sys.unraisablehook

    def stop(number: int, _: object) -> None:
        nonlocal is_stopping
        if not is_stopping:  # `timeout` signals twice, and that must not cut the cleanup short
            is_stopping = True
            signal.alarm(_CLEANUP_SECONDS)  # ends the process, should the cleanup hang
            raise StoppedBySignal(number)

    def resend_if_lost(unraisable: Any) -> None:
        """Send the signal again if Python swallowed its exception in a finalizer or gc callback."""
        nonlocal is_stopping
        if isinstance(unraisable.exc_value, StoppedBySignal):
            thread_and_signal = threading.main_thread().ident, unraisable.exc_value.signal
            threading.Timer(_RETRY_SECONDS, signal.pthread_kill, thread_and_signal).start()
            is_stopping = False
        else:
            previous_hook(unraisable)

    sys.unraisablehook = resend_if_lost
    for number in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, stop)
