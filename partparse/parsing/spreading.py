"""Ordered maps over threads, processes or a Dask cluster, which read only a little ahead."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import NamedTuple, TypeVar

from partparse.errors import PartparseError

Item = TypeVar("Item")
Result = TypeVar("Result")

_ITEMS_IN_A_TASK = 16  # the function travels with each task, and may be large
_TASKS_AHEAD = 4  # for each worker
_CONNECT_SECONDS = 10


class Spread(NamedTuple):
    """Where work is done: on so many cores here (-1 for all), or on a Dask scheduler's workers."""

    jobs: int = 1
    scheduler: str | None = None


@contextmanager
def connect(spread: Spread) -> Iterator[int]:
    """Make joblib use the cluster, if there is one, and give the number of jobs to ask it for."""
    if not spread.scheduler:
        yield spread.jobs
        return
    from joblib import parallel_config

    try:
        from distributed import Client
    except ImportError:
        raise PartparseError("--scheduler needs Dask: install the extra partparse[dask]") from None
    try:
        client = Client(spread.scheduler, timeout=_CONNECT_SECONDS)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise PartparseError(f"cannot reach the scheduler at {spread.scheduler}: {error}") from None
    with client, parallel_config(backend="dask"):
        yield -1


def spread_map(
    function: Callable[[Item], Result], items: Iterable[Item], spread: Spread, frees_gil: bool
) -> Iterator[Result]:
    """In threads if the kernel does most of the work, and in processes if Python does."""
    if spread == Spread():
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
    function: Callable[[Item], Result], items: Iterable[Item], spread: Spread
) -> Iterator[Result]:
    """In waves, because joblib would read all the input however slowly the output is taken."""
    from joblib import Parallel, delayed, effective_n_jobs

    faults: list[Exception] = []
    rest = _until_fault(items, faults)
    tasks = iter(lambda: list(islice(rest, _ITEMS_IN_A_TASK)), [])
    with connect(spread) as jobs, Parallel(jobs, batch_size=1) as pool:
        while wave := list(islice(tasks, _TASKS_AHEAD * max(effective_n_jobs(jobs), 1))):
            for results in pool(delayed(_map)(function, task) for task in wave):
                yield from results
    if faults:
        raise faults[0]


def _map(function: Callable[[Item], Result], items: list[Item]) -> list[Result]:
    return list(map(function, items))


def _until_fault(items: Iterable[Item], faults: list[Exception]) -> Iterator[Item]:
    """Put off an error in reading, so that the work before it is not lost."""
    try:
        yield from items
    except (PartparseError, OSError) as error:
        faults.append(error)
