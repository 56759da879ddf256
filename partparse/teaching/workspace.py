"""The folder in which `teach` keeps its work until the output is whole."""

import logging
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout
from safetensors import SafetensorError

from partparse.errors import InputError

_log = logging.getLogger(__name__)


class Workspace:
    """Its files are named by a fingerprint of what they are made from, so none is mistaken.

    It is hidden, so that it is passed over if it lies in a folder of text.
    """

    def __init__(self, output: str) -> None:
        self.output = output
        self._folder = Path(output).with_name(f".{Path(output).name}.work")
        self.text = self._folder / "text.jsonl"

    def tuning(self, fingerprint: str) -> Path:
        return self._folder / f"tuning-{fingerprint}.safetensors"

    def teacher(self, fingerprint: str) -> Path:
        return self._folder / f"teacher-{fingerprint}"

    def trees(self, fingerprint: str) -> Path:
        return self._folder / f"trees-{fingerprint}.mrg"

    def __enter__(self) -> "Workspace":
        self._folder.mkdir(parents=True, exist_ok=True)
        self._lock = FileLock(self._folder / "lock", blocking=False)
        try:
            self._lock.acquire()
        except Timeout:
            raise InputError("another `partparse teach` is writing it", self.output) from None
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        self._lock.release()
        if failure and any(self._folder.glob("t*-*")):
            _log.info("the work so far is in %s; the same command goes on from it", self._folder)
        else:
            shutil.rmtree(self._folder, ignore_errors=True)


@contextmanager
def drafting(folder: Path, last: str) -> Iterator[Path]:
    """A folder for new files. They go to `folder` once all are on the disk, and `last` goes last.

    `atomic_write` gives a stream, and safetensors wants a path.
    """
    draft = folder / ".draft"
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir(parents=True)
    try:
        yield draft
        files = sorted(draft.iterdir(), key=lambda path: path.name == last)
        for path in files:
            path.chmod(draft.stat().st_mode & 0o666)  # safetensors ignores the umask
            with open(path, "r+b") as file:
                os.fsync(file.fileno())
        for path in files:
            os.replace(path, folder / path.name)
    except SafetensorError as error:
        raise InputError(f"cannot write there: {error}", str(folder)) from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)
