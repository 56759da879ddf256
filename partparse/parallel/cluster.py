"""Running tasks on a Dask cluster, and saying what is wrong where Dask would wait for ever."""

import hashlib
import logging
import pickle
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import cache, partial
from importlib import metadata
from itertools import takewhile
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast

import distributed

from partparse.errors import PartparseError

Result = TypeVar("Result")

_dask: Any = distributed  # few of its functions have types
_CONNECT_SECONDS = 10  # also to wait for the first worker
_TIMEOUT_SECONDS = 60  # to wait for an answer, or for a worker when all are lost
_POLL_SECONDS = 0.5
_DASK_LOGGERS = ("distributed", "distributed.client", "tornado.application")
_WAITING = ("pending", "lost")  # a result that is lost with its worker is made again
_TASKS_AHEAD = 8  # for each thread


class _Installation(NamedTuple):
    """Identifies the partparse on a machine. All machines must have the same."""

    version: str | None  # a source tree that is not installed has none
    digest: str  # of the source, since tasks hold the kernel's tables as they lie in memory


class _CallOnUnpickle:
    """A function call that is made when this object is unpickled.

    So Dask itself runs only `pickle.loads`, which every machine has. A machine that cannot import
    the function then raises an error, where Dask would silently drop the task.
    """

    def __init__(self, function: Callable[..., Any], *arguments: Any) -> None:
        self._call = function, arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return self._call


@contextmanager
def open_cluster(address: str) -> Iterator["Cluster"]:
    """Connect, and check that the cluster has a worker and this partparse on every machine."""
    with _dask_silenced():
        try:
            client = _dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise PartparseError(f"cannot reach the scheduler at {address}: {error}") from None
        try:
            yield Cluster(client, address)
        finally:
            with suppress(OSError):  # the scheduler may be gone
                client.close(timeout=_POLL_SECONDS * 4)


class Cluster:
    """A connection to a Dask scheduler, which checks each worker as it joins."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._checked_workers: set[str] = set()
        self._check_scheduler()
        with self._reporting_lost_scheduler():
            demand = client.submit(int, pure=False)  # makes an adaptive cluster start a worker
        self._threads = self._await_workers(_CONNECT_SECONDS, "has no worker")
        del demand

    def map(
        self, function: Callable[..., Result], tasks: Iterable[tuple[Any, ...]]
    ) -> Iterator[Result]:
        """Yield `function(*task)` for each task, in order, submitting only a few tasks ahead."""
        pending: deque[Any] = deque()
        for task in tasks:
            call = _dask.protocol.pickle.dumps(_CallOnUnpickle(function, *task))
            with self._reporting_lost_scheduler():
                pending.append(self._client.submit(pickle.loads, call, pure=False))
            while len(pending) >= _TASKS_AHEAD * self._threads:
                yield from self._take_results(pending)
        while pending:
            yield from self._take_results(pending)

    def _take_results(self, pending: deque[Any]) -> list[Any]:
        """Wait for the first pending task, and pop the results of all leading ones that are done.

        They are fetched together, since each request to the scheduler is slow.
        """
        self._await_task(pending[0])
        ready = list(takewhile(lambda future: future.status == "finished", pending))
        self._count_threads()  # checks any new worker, from which the results may have come
        if pending[0].status in ("error", "cancelled"):
            raise self._task_error(pending[0])
        with (
            self._reporting_lost_scheduler(),
            suppress(TimeoutError),
        ):  # their worker may have been lost since
            gather = partial(self._client.gather, ready, asynchronous=True)
            results: list[Any] = self._client.sync(gather, callback_timeout=_TIMEOUT_SECONDS)
            for _ in ready:
                pending.popleft()
            return results
        return []

    def _await_task(self, future: Any) -> None:
        while future.status in _WAITING:
            with (
                self._reporting_lost_scheduler(),
                suppress(TimeoutError),
                self._client.as_current(),
            ):
                _dask.wait([future], _POLL_SECONDS)
            if future.status in _WAITING:
                self._threads = self._await_workers(_TIMEOUT_SECONDS, "has lost all its workers")

    def _task_error(self, future: Any) -> BaseException:
        if future.status == "cancelled":  # only the loss of the connection does that
            return self._lost_scheduler_error()
        with self._reporting_lost_scheduler():
            error: Any = future.exception(_TIMEOUT_SECONDS)
        if isinstance(error, _dask.KilledWorker):
            return PartparseError(
                f"each worker that took a task died, the last at {error.last_worker.address}; "
                "they may need more memory, and their logs say more"
            )
        return cast(BaseException, error)

    def _await_workers(self, seconds: float, problem: str) -> int:
        """Return the number of threads once there are any, or report `problem` after `seconds`."""
        deadline = time.monotonic() + seconds
        while not (threads := self._count_threads()):
            if time.monotonic() > deadline:
                raise PartparseError(
                    f"the cluster at {self._address} {problem}, and none came in {seconds:g} "
                    f"seconds; start one with `dask worker {self._address}`"
                )
            time.sleep(_POLL_SECONDS)
        return threads

    def _count_threads(self) -> int:
        """Count the threads of all workers, and check the installation of each new worker."""
        with self._reporting_lost_scheduler():
            ask = self._client.scheduler.ncores
            threads: dict[str, int] = self._client.sync(ask, callback_timeout=_TIMEOUT_SECONDS)
        if new := sorted(threads.keys() - self._checked_workers):
            self._check_workers(new)
        return sum(threads.values())

    def _check_scheduler(self) -> None:
        try:
            installation = self._client.run_on_scheduler(
                pickle.loads, _installation_query(), callback_timeout=_TIMEOUT_SECONDS
            )
        except OSError:
            raise self._lost_scheduler_error() from None
        except Exception as error:  # whatever the import raised there
            installation = error
        _check_installations({f"the scheduler at {self._address}": installation})

    def _check_workers(self, workers: list[str]) -> None:
        """Check the workers' installations. One that does not answer is asked again next time."""
        answers = {}
        with self._reporting_lost_scheduler(), suppress(TimeoutError):
            settings = {"on_error": "return", "callback_timeout": _TIMEOUT_SECONDS}
            answers = self._client.run(
                pickle.loads, _installation_query(), workers=workers, **settings
            )
        installations = {
            worker: answer
            for worker, answer in sorted(answers.items())
            if not isinstance(answer, OSError)
        }
        _check_installations(
            {
                f"the worker at {worker}": installation
                for worker, installation in installations.items()
            }
        )
        self._checked_workers.update(installations)

    @contextmanager
    def _reporting_lost_scheduler(self) -> Iterator[None]:
        """Turn Dask's many errors for a scheduler that is gone into one of ours."""
        try:
            yield
        except (OSError, CancelledError):
            raise self._lost_scheduler_error() from None
        except Exception:
            if self._client.status != "running" or self._client.scheduler is None:
                raise self._lost_scheduler_error() from None
            raise

    def _lost_scheduler_error(self) -> PartparseError:
        return PartparseError(
            f"lost the scheduler at {self._address}: it has stopped, or the network has failed; "
            "when it is back, run the command again"
        )


def _installation_query() -> bytes:
    return pickle.dumps(_CallOnUnpickle(_installation))


@cache
def _installation() -> _Installation:
    digest, version = hashlib.sha256(), None
    for source in sorted(Path(__file__).parents[1].rglob("*.py"), key=Path.as_posix):
        digest.update(source.read_bytes().replace(b"\r\n", b"\n"))
    with suppress(metadata.PackageNotFoundError):
        version = metadata.version("partparse")
    return _Installation(version, digest.hexdigest())


def _check_installations(installations: dict[str, _Installation | BaseException]) -> None:
    problems = [
        f"{name} {problem}"
        for name, installation in installations.items()
        if (problem := _mismatch(installation))
    ]
    if problems:
        wanted = " ".join(filter(None, ("partparse", _installation().version)))
        raise PartparseError(
            f"{'; '.join(problems)}; install this {wanted} there, and restart Dask"
        )


def _mismatch(installation: _Installation | BaseException) -> str | None:
    """Say how another machine's answer differs from this installation, or `None` if it does not."""
    if isinstance(installation, _Installation):
        if installation.version and _installation().version not in (None, installation.version):
            return f"has partparse {installation.version}"
        return (
            None
            if installation.digest == _installation().digest
            else "has partparse with other source code"
        )
    missing = installation.name if isinstance(installation, ModuleNotFoundError) else None
    if missing == "partparse":
        return "does not have partparse"
    if missing and missing.startswith("partparse."):
        return "has another version of partparse"
    return f"cannot import partparse ({installation})"


@contextmanager
def _dask_silenced() -> Iterator[None]:
    """Hide Dask's tracebacks on a lost connection, and its advice to programmers."""
    levels = {logger: logger.level for logger in map(logging.getLogger, _DASK_LOGGERS)}
    for logger in levels:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)
