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
_MOST_LINKS = 40  # in a row, as in Linux


def file_id(file: _Path | IO[Any] | None) -> FileId | None:
    """What all names of a plain file, and streams on it, share. Anything else has none."""
    with suppress(OSError, ValueError, AttributeError):  # a stream may be closed, or in memory
        if file is not None:
            status = os.stat(file if isinstance(file, str | os.PathLike) else file.fileno())
            if stat.S_ISREG(status.st_mode) and status.st_ino:
                return status.st_dev, status.st_ino
    return None


def is_stream(path: _Path) -> bool:
    """Whether it is written to and never replaced: a pipe, a device, or an open descriptor."""
    return bool(_descriptor_link(path)) or (os.path.exists(path) and not os.path.isfile(path))


def own_descriptor(path: _Path) -> int | None:
    """The descriptor of this process that a path such as /dev/stdout stands for."""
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
    draft = target.with_name(f".{target.name}.{os.urandom(4).hex()}.part")
    try:
        with open(draft, "xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        if error.filename in (None, str(draft)):
            error.filename = os.fspath(path)
        raise
    finally:
        draft.unlink(missing_ok=True)


def _open_stream(path: _Path) -> BinaryIO:
    """Opening /dev/stdout by name would empty the file behind it, or lose the place in it."""
    if (descriptor := own_descriptor(path)) is None:
        return open(path, "ab") if os.path.isfile(path) else open(path, "wb")
    for stream in filter(None, (sys.stdout, sys.stderr)):
        stream.flush()  # what was printed before comes first
    return open(descriptor, "wb", closefd=False)


def _descriptor_link(path: _Path) -> re.Match[str] | None:
    """Follow links one at a time, since the last would lead on to the descriptor's file."""
    for _ in range(_MOST_LINKS):
        folder, name = os.path.split(path)
        path = os.path.join(os.path.realpath(folder), name)
        if (link := _DESCRIPTOR.fullmatch(path)) or not os.path.islink(path):
            return link
        path = os.path.join(os.path.dirname(path), os.readlink(path))
    return None
