"""Spreading tasks over cores or a cluster, with a progress bar."""

import logging
import sys
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeVar

from threadpoolctl import threadpool_limits
from tqdm import tqdm

from partparse.parallel.maps import run_tasks

_log = logging.getLogger(__name__)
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
            return list(self.with_progress(name, results, count) if name else results)

    def with_progress(self, name: str, items: Iterable[Result], count: int) -> Iterable[Result]:
        """Pass the items through, with a progress bar on a terminal and one log line elsewhere."""
        show_bar = self.progress and sys.stderr.isatty()
        if self.progress and not show_bar:
            _log.info("%s", name)
        bar: Iterable[Result] = tqdm(
            items, desc=name, total=count, leave=False, disable=not show_bar
        )
        return bar
