"""Writing files so that a reader sees the old content or the new, never a part."""

import os
import re
import shutil
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, BinaryIO

FileId = tuple[int, int]
_Path = str | os.PathLike[str]

_DESCRIPTOR = re.compile(r"(?:/dev|/proc/(?P<process>\d+)(?:/task/\d+)?)/fd/(?P<number>\d{1,9})")
_MAX_LINKS = 40  # in a row, as in Linux


def file_id(file: _Path | IO[Any] | None) -> FileId | None:
    """Return the device and inode of a regular file, by path or stream, or else `None`."""
    with suppress(OSError, ValueError, AttributeError):  # a stream may be closed, or in memory
        if file is not None:
            status = os.stat(file if isinstance(file, str | os.PathLike) else file.fileno())
            if stat.S_ISREG(status.st_mode) and status.st_ino:
                return status.st_dev, status.st_ino
    return None


def is_stream(path: _Path) -> bool:
    """Tell whether a path is a pipe, device or open descriptor, which must not be replaced."""
    return bool(_descriptor_link(path)) or (os.path.exists(path) and not os.path.isfile(path))


def descriptor_of(path: _Path) -> int | None:
    """Return the descriptor of this process that a path stands for: 1 for /dev/stdout."""
    link = _descriptor_link(path)
    if link and (not link["process"] or os.path.samefile(f"/proc/{link['process']}", "/proc/self")):
        return int(link["number"])
    return None


@contextmanager
def atomic_write(path: _Path) -> Iterator[BinaryIO]:
    """Open a file that replaces `path` only if the block ends without an error."""
    if is_stream(path):
        with _open_stream(path) as stream:
            yield stream
        return
    target = Path(path).resolve()  # write through a symbolic link, not over it
    target.parent.mkdir(parents=True, exist_ok=True)
    temporary = target.with_name(f".{target.name}.{os.urandom(4).hex()}.part")
    try:
        with open(temporary, "xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        os.replace(temporary, target)
    except OSError as error:
        if error.filename in (None, str(temporary)):
            error.filename = os.fspath(path)
        raise
    finally:
        temporary.unlink(missing_ok=True)


def _open_stream(path: _Path) -> BinaryIO:
    """Open a pipe, device or descriptor for writing.

    A descriptor is used as it is: opening /dev/stdout by name would empty the file behind it, or
    lose the position in it.
    """
    if (descriptor := descriptor_of(path)) is None:
        return open(path, "ab") if os.path.isfile(path) else open(path, "wb")
    for stream in filter(None, (sys.stdout, sys.stderr)):
        stream.flush()  # what was printed before comes first
    return open(descriptor, "wb", closefd=False)


def _descriptor_link(path: _Path) -> re.Match[str] | None:
    """Match the /dev/fd/N or /proc/PID/fd/N that a path leads to, if it does.

    Links are followed one at a time, since the last would lead on to the descriptor's file.
    """
    for _ in range(_MAX_LINKS):
        folder, name = os.path.split(path)
        path = os.path.join(os.path.realpath(folder), name)
        if (link := _DESCRIPTOR.fullmatch(path)) or not os.path.islink(path):
            return link
        path = os.path.join(os.path.dirname(path), os.readlink(path))
    return None
