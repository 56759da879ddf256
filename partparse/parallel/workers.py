"""Spreading tasks over cores or a cluster, with a progress bar."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeVar

from threadpoolctl import threadpool_limits

from partparse.parallel.maps import run_tasks
from partparse.support.progress import ProgressMeter

Result = TypeVar("Result")


class Workers(NamedTuple):
    """Runs tasks on `jobs` cores, and shows their progress if `progress` is set.

    Results come in the order of the tasks, so they do not depend on `jobs`.
    """

    jobs: int = 1
    progress: bool = False

    def map(
        self,
        name: str | None,
        function: Callable[..., Result],
        tasks: Iterable[tuple[Any, ...]],
        count: int,
        prefer: str = "threads",  # the kernel releases the GIL, and threads copy nothing
    ) -> list[Result]:
        """Return `function(*task)` for each task. Tasks are drawn only as they are needed.

        `name` labels the progress bar, and `None` hides it. `count` is the number of tasks.
        `prefer` is "threads" or "processes".
        """
        # The order in which BLAS adds depends on its number of threads.
        with threadpool_limits(1):
            results = run_tasks(function, tasks, self.jobs, prefer)
            done = []
            with ProgressMeter(name or "", count, shown=self.progress and bool(name)) as meter:
                for result in results:
                    done.append(result)
                    meter.advance(1)
            return done
