"""Showing how far a long stage has come, and the time that is left."""

import logging
import sys
from time import monotonic

from tqdm import tqdm

_log = logging.getLogger(__name__)
_BAR = "{desc}: {percentage:3.0f}%|{bar}| {remaining} left"
_SECONDS_PER_LINE = 60.0


class ProgressMeter:
    """Draws a bar on a terminal, and elsewhere logs a line every minute.

    `done` is the part of `total` that an earlier run did. Unless it is `shown`, it is silent.
    """

    def __init__(self, name: str, total: int, done: int = 0, *, shown: bool) -> None:
        self._name, self._total, self._initial, self._done = name, total, done, done
        self._start = self._last_line = monotonic()
        has_bar = shown and sys.stderr.isatty()
        self._has_lines = shown and not has_bar
        if shown and done:
            _log.info("%s: going on from %d%%", name, 100 * done // total)
        elif self._has_lines:
            _log.info("%s", name)
        self._bar = tqdm(
            desc=name,
            total=total,
            leave=False,
            initial=done,
            smoothing=0,
            bar_format=_BAR,
            disable=not has_bar,
        )

    def advance(self, count: int) -> None:
        self._done += count
        self._bar.update(count)
        now = monotonic()
        if count and self._has_lines and now - self._last_line >= _SECONDS_PER_LINE:
            self._last_line = now
            seconds_each = (now - self._start) / (self._done - self._initial)
            left = seconds_each * (self._total - self._done)
            percent = 100 * self._done // self._total
            _log.info("%s: %d%%, %s left", self._name, percent, tqdm.format_interval(left))

    def __enter__(self) -> "ProgressMeter":
        return self

    def __exit__(self, *_: object) -> None:
        self._bar.close()
