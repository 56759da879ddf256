"""How far a long stage has come, and the time that is left."""

import logging
import sys
from time import monotonic

from tqdm import tqdm

_log = logging.getLogger(__name__)
_BAR = "{desc}: {percentage:3.0f}%|{bar}| {remaining} left"
LINE_EVERY = 60.0  # seconds


class Meter:
    """A bar on a terminal. Elsewhere, as in a log, a line every minute."""

    def __init__(self, name: str, total: int, done: int, shown: bool) -> None:
        self._name, self._total, self._first, self._done = name, total, done, done
        self._start = self._last_line = monotonic()
        has_bar = shown and sys.stderr.isatty()
        self._has_lines = shown and not has_bar
        if shown and done:
            _log.info("%s: going on from %d%%", name, 100 * done // total)
        elif self._has_lines:
            _log.info("%s", name)
        self._bar = tqdm(
            None,
            name,
            total,
            False,
            initial=done,
            smoothing=0,
            bar_format=_BAR,
            disable=not has_bar,
        )

    def advance(self, count: int) -> None:
        self._done += count
        self._bar.update(count)
        now = monotonic()
        if self._has_lines and now - self._last_line >= LINE_EVERY:
            self._last_line = now
            left = (now - self._start) / (self._done - self._first) * (self._total - self._done)
            percent = 100 * self._done // self._total
            _log.info("%s: %d%%, %s left", self._name, percent, tqdm.format_interval(left))

    def __enter__(self) -> "Meter":
        return self

    def __exit__(self, *_: object) -> None:
        self._bar.close()
