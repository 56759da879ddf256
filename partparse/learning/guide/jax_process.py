"""Running JAX in processes of its own, so that only the treebank and the seed decide the weights.

JAX takes its settings from the environment and from the program that imports it, and some are
fixed at their first use. In another process they can be ours, while the program keeps its own.
The pools of `joblib` cannot serve: a worker of Dask or of `multiprocessing` may not start them.
"""

import atexit
import os
import pickle
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from importlib.util import find_spec
from queue import SimpleQueue
from typing import Any, TypeVar

from partparse.errors import PartparseError
from partparse.support.memory import keep_freed_memory

Result = TypeVar("Result")

_IGNORED_SETTINGS = ("JAX_", "XLA_", "PJRT_", "TF_", "ONEDNN_", "DNNL_")  # by their beginning
# More threads do no more work for each core, and they would add floats in a varying order.
_SETTINGS = {"JAX_PLATFORMS": "cpu", "PJRT_NPROC": "1", "OPENBLAS_NUM_THREADS": "1"}
# Processes are used again, since JAX takes seconds to start and to compile.
_idle: dict[int, list["_JaxProcess"]] = {}  # by their parent's id, as a fork must not share them


def has_jax() -> bool:
    return all(map(find_spec, ("jax", "optax")))


def find_jax_problem() -> str | None:
    """Say why no guide can be trained here, if there is a reason."""
    if not has_jax():
        return "JAX is not installed"
    try:
        call_in_jax_process(_import_network)
    except Exception as error:  # such as a processor that JAX was not built for
        cause = str(error).partition("\n")[0].partition(". ")[0]
        return f"JAX does not work here ({cause})"
    return None


def call_in_jax_process(function: Callable[..., Result], *arguments: Any) -> Result:
    """Return `function(*arguments)`. Threads that call this at once each get a process."""
    idle = _idle.setdefault(os.getpid(), [])
    process = _take_process(idle)
    try:
        result: Result = process.call(function, arguments)
    except BaseException:
        process.close()
        raise
    idle.append(process)
    return result


def _take_process(idle: list["_JaxProcess"]) -> "_JaxProcess":
    with suppress(IndexError):
        while not (process := idle.pop()).is_alive():
            process.close()
        return process
    return _JaxProcess()


@atexit.register
def _close_idle() -> None:
    for process in _idle.pop(os.getpid(), []):
        process.close()


class _JaxProcess:
    """A child process that runs `_serve`."""

    def __init__(self) -> None:
        kept = {k: v for k, v in os.environ.items() if not k.startswith(_IGNORED_SETTINGS)}
        path = os.pathsep.join(map(os.path.abspath, sys.path))
        self._child: Any = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=kept | _SETTINGS | {"PYTHONPATH": path},
        )

    def is_alive(self) -> bool:
        return self._child.poll() is None

    def call(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        try:
            pickle.dump(pickle.dumps((function, arguments)), self._child.stdin)
            self._child.stdin.flush()
            result, error = pickle.load(self._child.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            raise PartparseError(
                f"the process that trains the guide ended with status {self._child.wait()}. "
                "It may have run out of memory; try fewer --jobs"
            ) from None
        if error:
            raise error
        return result

    def close(self) -> None:
        self._child.kill()
        with suppress(OSError), self._child:  # this closes the pipes, and waits
            pass


def _import_network() -> None:
    import_module("partparse.learning.guide.network")


def _serve() -> None:
    """Answer the calls on standard input. When that closes the parent is gone, so stop at once."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C
    keep_freed_memory(in_one_heap=True)  # or clearing pages takes a third of each step
    # Libraries get neither pipe: they may print, and on Windows a read would block their loading.
    requests, replies = open(os.dup(0), "rb"), open(os.dup(1), "wb")  # noqa: SIM115
    null = os.open(os.devnull, os.O_RDWR)
    os.dup2(null, 0)
    os.dup2(null, 1)
    calls: SimpleQueue[bytes] = SimpleQueue()

    def read() -> None:
        try:
            while True:
                calls.put(pickle.load(requests))
        finally:
            os._exit(0)

    threading.Thread(target=read, daemon=True).start()
    while True:
        replies.write(_answer(calls.get()))
        replies.flush()


def _answer(call: bytes) -> bytes:
    """Return the result and the error. JAX's own errors would make the parent import it."""
    try:
        function, arguments = pickle.loads(call)
        return pickle.dumps((function(*arguments), None))
    except Exception as error:
        plain = MemoryError() if isinstance(error, MemoryError) else RuntimeError(str(error))
        plain.add_note(traceback.format_exc())
        return pickle.dumps((None, plain))


if __name__ == "__main__":
    _serve()
