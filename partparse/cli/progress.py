"""A progress bar on standard error, for a long run on a terminal."""

import logging
import os
import sys
import time
from collections.abc import Iterable, Iterator
from typing import Any

from partparse.formats.input.paths import Stream, open_streams

QUIET_SECONDS = 1.0  # a shorter run shows no bar, and does not wait for tqdm to load


class InputProgress:
    """Shows how many bytes of input have been read, until its `with` block ends."""

    def __init__(self, paths: list[str]) -> None:
        is_interactive = "-" in paths and sys.stdin is not None and sys.stdin.isatty()
        self._paths = paths
        self._is_enabled = sys.stderr.isatty() and not is_interactive
        self._start = time.monotonic()
        self._bytes_read = 0
        self._bar: Any = None

    def streams(self, path: str) -> Iterator[Stream]:
        """Open the files at or below a path, and count their bytes as they are read."""
        for stream in open_streams(path):
            yield stream._replace(chunks=self._counted(stream.chunks))

    def clear_for_output(self) -> None:
        """Erase the bar if the results are about to go to the same terminal."""
        if self._bar is not None and sys.stdout.isatty():
            self._bar.clear()

    def __enter__(self) -> None:
        for handler in logging.getLogger().handlers:
            handler.addFilter(self._clear_for_notice)

    def __exit__(self, *_: object) -> None:
        for handler in logging.getLogger().handlers:
            handler.removeFilter(self._clear_for_notice)
        if self._bar is not None:
            self._bar.close()

    def _clear_for_notice(self, _: logging.LogRecord) -> bool:
        """Erase the bar before a log message. As a logging filter, it lets every message pass."""
        if self._bar is not None:
            self._bar.clear()
        return True

    def _counted(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        for chunk in chunks:
            yield chunk
            self._bytes_read += len(chunk)
            if self._bar is not None:
                self._bar.update(len(chunk))
            elif self._is_enabled and time.monotonic() - self._start > QUIET_SECONDS:
                self._bar = self._open_bar()

    def _open_bar(self) -> Any:
        from tqdm import tqdm

        return tqdm(
            desc="parsing",
            total=_total_size(self._paths),
            initial=self._bytes_read,
            unit="B",
            unit_scale=True,
            leave=False,
        )


def _total_size(paths: Iterable[str]) -> int | None:
    """Estimate the bytes to read, or return None if a pipe or an archive makes that unknown."""
    sizes = list(map(_size, paths))
    return None if None in sizes else sum(filter(None, sizes))


def _size(path: str) -> int | None:
    if os.path.isdir(path):
        files = (os.path.join(folder, name) for folder, _, names in os.walk(path) for name in names)
        return _total_size(filter(os.path.isfile, files))
    is_plain = path != "-" and os.path.isfile(path) and not path.endswith((".gz", ".zip"))
    return os.path.getsize(path) if is_plain else None
