"""Ordered maps over threads, processes or a Dask cluster, which read only a little ahead."""

import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from importlib.util import find_spec
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from partparse.errors import PartparseError

if TYPE_CHECKING:
    from partparse.parallel.cluster import Cluster

Item = TypeVar("Item")
Result = TypeVar("Result")

_ITEMS_IN_A_TASK = 16  # the function travels with each task, and may be large
_TASKS_AHEAD = 4  # for each worker
_WATCH_SECONDS = 0.25

_cluster: ContextVar["Cluster | None"] = ContextVar("cluster", default=None)


class Parallelism(NamedTuple):
    """Where work is done: on so many cores here (-1 for all), or on a Dask scheduler's workers."""

    jobs: int = 1
    scheduler: str | None = None


@contextmanager
def connect(spread: Parallelism) -> Iterator[int]:
    """Make `run_tasks` use the cluster, if there is one, and give the number of jobs to ask for."""
    if not spread.scheduler:
        yield spread.jobs
        return
    with _open_cluster(spread.scheduler) as cluster:
        token = _cluster.set(cluster)
        try:
            yield -1
        finally:
            _cluster.reset(token)


def run_tasks(
    function: Callable[..., Result], tasks: Iterable[tuple[Any, ...]], jobs: int, prefer: str
) -> Iterable[Result]:
    """Call a function with each task's arguments, in "threads" or "processes", or on a cluster."""
    if cluster := _cluster.get():
        return cluster.map(function, tasks)
    from joblib import delayed

    pool = _pool(jobs, prefer, return_as="generator", max_nbytes=None)
    results: Iterable[Result] = pool(delayed(function)(*task) for task in tasks)
    return results


def parallel_map(
    function: Callable[[Item], Result], items: Iterable[Item], spread: Parallelism, frees_gil: bool
) -> Iterator[Result]:
    """In threads if the kernel does most of the work, and in processes if Python does."""
    if spread == Parallelism():
        return map(function, items)
    if frees_gil and not spread.scheduler:
        return in_threads(function, items, spread.jobs)
    return in_processes(function, items, spread)


def in_threads(
    function: Callable[[Item], Result], items: Iterable[Item], jobs: int
) -> Iterator[Result]:
    """For a function that releases the GIL."""
    from concurrent.futures import Future, ThreadPoolExecutor

    jobs = jobs if jobs > 0 else os.cpu_count() or 1
    faults: list[Exception] = []
    pending: deque[Future[Result]] = deque()
    with ThreadPoolExecutor(jobs) as pool:
        for item in _until_fault(items, faults):
            pending.append(pool.submit(function, item))
            if len(pending) > _TASKS_AHEAD * jobs:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    if faults:
        raise faults[0]


def in_processes(
    function: Callable[[Item], Result], items: Iterable[Item], spread: Parallelism
) -> Iterator[Result]:
    """Here, or on the scheduler's workers."""
    faults: list[Exception] = []
    rest = _until_fault(items, faults)
    tasks = ((function, own) for own in iter(lambda: list(islice(rest, _ITEMS_IN_A_TASK)), []))
    if spread.scheduler:
        with _open_cluster(spread.scheduler) as cluster:
            yield from chain.from_iterable(cluster.map(_map, tasks))
    else:
        yield from _in_waves(tasks, spread.jobs)
    if faults:
        raise faults[0]


def _in_waves(tasks: Iterator[tuple[Any, ...]], jobs: int) -> Iterator[Any]:
    """Left alone, joblib would read all the input however slowly the output is taken."""
    from joblib import delayed, effective_n_jobs

    with _pool(jobs, "processes") as pool:
        while wave := list(islice(tasks, _TASKS_AHEAD * effective_n_jobs(jobs))):
            yield from chain.from_iterable(pool(delayed(_map)(*task) for task in wave))


def _open_cluster(address: str) -> AbstractContextManager["Cluster"]:
    if not find_spec("distributed"):
        raise PartparseError("--scheduler needs Dask: install the extra partparse[dask]")
    from partparse.parallel.cluster import open_cluster

    return open_cluster(address)


def _pool(jobs: int, prefer: str, **settings: Any) -> Any:
    from joblib.parallel import LokyBackend, Parallel, get_active_backend

    # A program may have chosen another backend, whose workers are not our children.
    if os.name == "posix" and isinstance(get_active_backend(prefer)[0], LokyBackend):
        settings |= {"initializer": _end_with_parent, "initargs": (os.getpid(),)}
    return Parallel(jobs, prefer=prefer, batch_size=1, **settings)


def _end_with_parent(parent: int) -> None:
    """In a worker. A parent that is killed cannot say so, but its orphans get another."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(_WATCH_SECONDS)
        os.kill(os.getpid(), signal.SIGKILL)

    threading.Thread(target=watch, daemon=True).start()


def _map(function: Callable[[Item], Result], items: list[Item]) -> list[Result]:
    return list(map(function, items))


def _until_fault(items: Iterable[Item], faults: list[Exception]) -> Iterator[Item]:
    """Put off an error in reading, so that the work before it is not lost."""
    try:
        yield from items
    except (PartparseError, OSError) as error:
        faults.append(error)
