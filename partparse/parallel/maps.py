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

_ITEMS_PER_TASK = 16  # the function travels with each task, and may be large
_TASKS_AHEAD = 4  # for each worker
_WATCH_SECONDS = 0.25

_active_cluster: ContextVar["Cluster | None"] = ContextVar("cluster", default=None)


class Parallelism(NamedTuple):
    """Where work is done: on `jobs` local cores (-1 for all), or on a Dask cluster.

    `scheduler` is the address of the cluster's scheduler, if one is to be used.
    """

    jobs: int = 1
    scheduler: str | None = None


@contextmanager
def connect(parallelism: Parallelism) -> Iterator[int]:
    """Make `run_tasks` use the cluster, if there is one, and yield the `jobs` to pass to it."""
    if not parallelism.scheduler:
        yield parallelism.jobs
        return
    with _open_cluster(parallelism.scheduler) as cluster:
        token = _active_cluster.set(cluster)
        try:
            yield -1
        finally:
            _active_cluster.reset(token)


def run_tasks(
    function: Callable[..., Result], tasks: Iterable[tuple[Any, ...]], jobs: int, prefer: str
) -> Iterable[Result]:
    """Yield `function(*task)` for each task, in order.

    The tasks run on the cluster inside `connect`, and otherwise in `jobs` local workers, which are
    "threads" or "processes" as `prefer` says.
    """
    if cluster := _active_cluster.get():
        return cluster.map(function, tasks)
    from joblib import delayed

    pool = _pool(jobs, prefer, return_as="generator", max_nbytes=None)
    results: Iterable[Result] = pool(delayed(function)(*task) for task in tasks)
    return results


def parallel_map(
    function: Callable[[Item], Result],
    items: Iterable[Item],
    parallelism: Parallelism,
    releases_gil: bool,
) -> Iterator[Result]:
    """Yield `function(item)` for each item, in order.

    Local work runs in threads if the function spends most of its time in the kernel without the GIL
    (`releases_gil`), and otherwise in processes.
    """
    if parallelism == Parallelism():
        return map(function, items)
    if releases_gil and not parallelism.scheduler:
        return in_threads(function, items, parallelism.jobs)
    return in_processes(function, items, parallelism)


def in_threads(
    function: Callable[[Item], Result], items: Iterable[Item], jobs: int
) -> Iterator[Result]:
    """Map in order over a pool of threads, which helps only if the function releases the GIL."""
    from concurrent.futures import Future, ThreadPoolExecutor

    jobs = jobs if jobs > 0 else os.cpu_count() or 1
    errors: list[Exception] = []
    pending: deque[Future[Result]] = deque()
    with ThreadPoolExecutor(jobs) as pool:
        for item in _until_error(items, errors):
            pending.append(pool.submit(function, item))
            if len(pending) > _TASKS_AHEAD * jobs:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    if errors:
        raise errors[0]


def in_processes(
    function: Callable[[Item], Result], items: Iterable[Item], parallelism: Parallelism
) -> Iterator[Result]:
    """Map in order over local processes, or over the workers of a cluster, in batches of items."""
    errors: list[Exception] = []
    rest = _until_error(items, errors)
    batches = iter(lambda: list(islice(rest, _ITEMS_PER_TASK)), [])
    tasks = ((function, batch) for batch in batches)
    if parallelism.scheduler:
        with _open_cluster(parallelism.scheduler) as cluster:
            yield from chain.from_iterable(cluster.map(_map_batch, tasks))
    else:
        yield from _in_waves(tasks, parallelism.jobs)
    if errors:
        raise errors[0]


def _in_waves(tasks: Iterator[tuple[Any, ...]], jobs: int) -> Iterator[Any]:
    """Run a few tasks at a time, or joblib would read all input however slowly output is taken."""
    from joblib import delayed, effective_n_jobs

    with _pool(jobs, "processes") as pool:
        while wave := list(islice(tasks, _TASKS_AHEAD * effective_n_jobs(jobs))):
            yield from chain.from_iterable(pool(delayed(_map_batch)(*task) for task in wave))


def _open_cluster(address: str) -> AbstractContextManager["Cluster"]:
    if not find_spec("distributed"):
        raise PartparseError("--scheduler needs Dask: install the extra partparse[dask]")
    from partparse.parallel.cluster import open_cluster

    return open_cluster(address)


def _pool(jobs: int, prefer: str, **settings: Any) -> Any:
    from joblib.parallel import LokyBackend, Parallel, get_active_backend

    # A program may have chosen another backend, whose workers are not our children.
    if os.name == "posix" and isinstance(get_active_backend(prefer)[0], LokyBackend):
        settings |= {"initializer": _exit_with_parent, "initargs": (os.getpid(),)}
    return Parallel(jobs, prefer=prefer, batch_size=1, **settings)


def _exit_with_parent(parent: int) -> None:
    """Make this worker process end when its parent does.

    A parent that is killed cannot tell its workers, but their parent process id changes.
    """

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(_WATCH_SECONDS)
        os.kill(os.getpid(), signal.SIGKILL)

    threading.Thread(target=watch, daemon=True).start()


def _map_batch(function: Callable[[Item], Result], items: list[Item]) -> list[Result]:
    return list(map(function, items))


def _until_error(items: Iterable[Item], errors: list[Exception]) -> Iterator[Item]:
    """Yield items until reading fails, and put the error in `errors` for the caller to raise.

    So the results of the items before it are not lost.
    """
    try:
        yield from items
    except (PartparseError, OSError) as error:
        errors.append(error)
