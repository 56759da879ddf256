"""A progress bar on standard error, for a long run on a terminal."""

import logging
import os
import sys
import time
from collections.abc import Iterator
from typing import Any

from partparse.formats.input.paths import Stream, open_streams

QUIET_SECONDS = 1.0  # a shorter run shows no bar, and does not wait for tqdm to load


class Progress:
    """Counts the bytes that have been read. The bar is gone when the `with` block ends."""

    def __init__(self, paths: list[str]) -> None:
        is_typed = "-" in paths and sys.stdin is not None and sys.stdin.isatty()
        self._paths, self._is_wanted = paths, sys.stderr.isatty() and not is_typed
        self._start, self._done = time.monotonic(), 0
        self._bar: Any = None

    def streams(self, path: str) -> Iterator[Stream]:
        for stream in open_streams(path):
            yield stream._replace(chunks=self._counted(stream.chunks))

    def make_way(self) -> None:
        """Before results are written, which may go to the same screen."""
        if self._bar is not None and sys.stdout.isatty():
            self._bar.clear()

    def __enter__(self) -> None:
        for handler in logging.getLogger().handlers:
            handler.addFilter(self._before_notice)

    def __exit__(self, *_: object) -> None:
        for handler in logging.getLogger().handlers:
            handler.removeFilter(self._before_notice)
        if self._bar is not None:
            self._bar.close()

    def _before_notice(self, _: logging.LogRecord) -> bool:
        if self._bar is not None:
            self._bar.clear()
        return True

    def _counted(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        for chunk in chunks:
            yield chunk
            self._done += len(chunk)
            if self._bar is not None:
                self._bar.update(len(chunk))
            elif self._is_wanted and time.monotonic() - self._start > QUIET_SECONDS:
                self._bar = self._open_bar()

    def _open_bar(self) -> Any:
        from tqdm import tqdm

        sizes = list(map(_size, self._paths))
        total = None if None in sizes else sum(filter(None, sizes))
        return tqdm(
            desc="parsing", total=total, initial=self._done, unit="B", unit_scale=True, leave=False
        )


def _size(path: str) -> int | None:
    """Of what will be read, or about that. A pipe or an archive does not tell."""
    if os.path.isdir(path):
        below = (os.path.join(at, name) for at, _, names in os.walk(path) for name in names)
        sizes = [_size(file) for file in below if os.path.isfile(file)]
        return None if None in sizes else sum(filter(None, sizes))
    is_plain = path != "-" and os.path.isfile(path) and not path.endswith((".gz", ".zip"))
    return os.path.getsize(path) if is_plain else None
