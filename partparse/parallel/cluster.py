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
_PATIENCE_SECONDS = 60  # for an answer, and for a worker when all are lost
_POLL_SECONDS = 0.5
_DASK_LOGGERS = ("distributed", "distributed.client", "tornado.application")
_WAITING = ("pending", "lost")  # a result that is lost with its worker is made again
_TASKS_AHEAD = 8  # for each thread


class _Build(NamedTuple):
    version: str | None  # a source tree that is not installed has none
    digest: str  # of the source, since tasks hold the kernel's tables as they lie in memory


class _Call:
    """A call that unpickling makes. So Dask runs only `pickle.loads`, which every machine has:
    one that cannot import the function raises an error, where it would drop the task unsaid."""

    def __init__(self, function: Callable[..., Any], *arguments: Any) -> None:
        self._call = function, arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return self._call


@contextmanager
def open_cluster(address: str) -> Iterator["Cluster"]:
    """The cluster, once it is known to have workers, and this partparse on every machine."""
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
    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._checked: set[str] = set()
        self._check_scheduler()
        with self._talking():
            demand = client.submit(int, pure=False)  # makes an adaptive cluster start a worker
        self._threads = self._await_workers(_CONNECT_SECONDS, "has no worker")
        del demand

    def map(
        self, function: Callable[..., Result], tasks: Iterable[tuple[Any, ...]]
    ) -> Iterator[Result]:
        """In order. Tasks are made only a little ahead."""
        pending: deque[Any] = deque()
        for task in tasks:
            call = _dask.protocol.pickle.dumps(_Call(function, *task))
            with self._talking():
                pending.append(self._client.submit(pickle.loads, call, pure=False))
            while len(pending) >= _TASKS_AHEAD * self._threads:
                yield from self._take(pending)
        while pending:
            yield from self._take(pending)

    def _take(self, pending: deque[Any]) -> list[Any]:
        """The first results, as many as are ready, since each question to the scheduler is slow."""
        self._await_task(pending[0])
        ready = list(takewhile(lambda future: future.status == "finished", pending))
        self._count_threads()  # they may be from a worker that is new
        if pending[0].status in ("error", "cancelled"):
            raise self._error(pending[0])
        with self._talking(), suppress(TimeoutError):  # their worker may have been lost since
            gather = partial(self._client.gather, ready, asynchronous=True)
            results: list[Any] = self._client.sync(gather, callback_timeout=_PATIENCE_SECONDS)
            for _ in ready:
                pending.popleft()
            return results
        return []

    def _await_task(self, future: Any) -> None:
        while future.status in _WAITING:
            with self._talking(), suppress(TimeoutError), self._client.as_current():
                _dask.wait([future], _POLL_SECONDS)
            if future.status in _WAITING:
                self._threads = self._await_workers(_PATIENCE_SECONDS, "has lost all its workers")

    def _error(self, future: Any) -> BaseException:
        if future.status == "cancelled":  # only the loss of the connection does that
            return self._lost()
        with self._talking():
            error: Any = future.exception(_PATIENCE_SECONDS)
        if isinstance(error, _dask.KilledWorker):
            return PartparseError(
                f"each worker that took a task died, the last at {error.last_worker.address}; "
                "they may need more memory, and their logs say more"
            )
        return cast(BaseException, error)

    def _await_workers(self, seconds: float, fault: str) -> int:
        deadline = time.monotonic() + seconds
        while not (threads := self._count_threads()):
            if time.monotonic() > deadline:
                raise PartparseError(
                    f"the cluster at {self._address} {fault}, and none came in {seconds:g} "
                    f"seconds; start one with `dask worker {self._address}`"
                )
            time.sleep(_POLL_SECONDS)
        return threads

    def _count_threads(self) -> int:
        """Any worker that is new is checked."""
        with self._talking():
            ask = self._client.scheduler.ncores
            threads: dict[str, int] = self._client.sync(ask, callback_timeout=_PATIENCE_SECONDS)
        if new := sorted(threads.keys() - self._checked):
            self._check_workers(new)
        return sum(threads.values())

    def _check_scheduler(self) -> None:
        try:
            build = self._client.run_on_scheduler(
                pickle.loads, _question(), callback_timeout=_PATIENCE_SECONDS
            )
        except OSError:
            raise self._lost() from None
        except Exception as error:  # whatever the import raised there
            build = error
        _check_builds({f"the scheduler at {self._address}": build})

    def _check_workers(self, workers: list[str]) -> None:
        """One that has gone, or is too busy to answer, is asked again if it is still there."""
        answers = {}
        with self._talking(), suppress(TimeoutError):
            settings = {"on_error": "return", "callback_timeout": _PATIENCE_SECONDS}
            answers = self._client.run(pickle.loads, _question(), workers=workers, **settings)
        builds = {at: own for at, own in sorted(answers.items()) if not isinstance(own, OSError)}
        _check_builds({f"the worker at {at}": build for at, build in builds.items()})
        self._checked.update(builds)

    @contextmanager
    def _talking(self) -> Iterator[None]:
        """Dask has many errors for a scheduler that is gone."""
        try:
            yield
        except (OSError, CancelledError):
            raise self._lost() from None
        except Exception:
            if self._client.status != "running" or self._client.scheduler is None:
                raise self._lost() from None
            raise

    def _lost(self) -> PartparseError:
        return PartparseError(
            f"lost the scheduler at {self._address}: it has stopped, or the network has failed; "
            "when it is back, run the command again"
        )


def _question() -> bytes:
    return pickle.dumps(_Call(_build))


@cache
def _build() -> _Build:
    digest, version = hashlib.sha256(), None
    for source in sorted(Path(__file__).parents[1].rglob("*.py"), key=Path.as_posix):
        digest.update(source.read_bytes().replace(b"\r\n", b"\n"))
    with suppress(metadata.PackageNotFoundError):
        version = metadata.version("partparse")
    return _Build(version, digest.hexdigest())


def _check_builds(builds: dict[str, _Build | BaseException]) -> None:
    faults = [f"{name} {fault}" for name, build in builds.items() if (fault := _fault(build))]
    if faults:
        wanted = " ".join(filter(None, ("partparse", _build().version)))
        raise PartparseError(f"{'; '.join(faults)}; install this {wanted} there, and restart Dask")


def _fault(build: _Build | BaseException) -> str | None:
    if isinstance(build, _Build):
        if build.version and _build().version not in (None, build.version):
            return f"has partparse {build.version}"
        return None if build.digest == _build().digest else "has partparse with other source code"
    missing = build.name if isinstance(build, ModuleNotFoundError) else None
    if missing == "partparse":
        return "does not have partparse"
    if missing and missing.startswith("partparse."):
        return "has another version of partparse"
    return f"cannot import partparse ({build})"


@contextmanager
def _dask_silenced() -> Iterator[None]:
    """Its tracebacks on a lost connection, and its advice on Python code, are not for our users."""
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
