"""The folder in which `teach` keeps its work until the output is whole."""

import logging
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout
from safetensors import SafetensorError

from partparse.errors import InputError
from partparse.support.fingerprints import fingerprint

_log = logging.getLogger(__name__)


class Workspace:
    """A locked folder beside the output. It is hidden, so that it is never read as text to label.

    Each file is named by a fingerprint of its `inputs`, so a run with others does not resume it.
    """

    def __init__(self, output: str) -> None:
        self.output = output
        self._folder = Path(output).with_name(f".{Path(output).name}.work")
        self.text = self._folder / "text.jsonl"

    def checkpoint(self, inputs: Iterable[object]) -> Path:
        return self._folder / f"tuning-{fingerprint(inputs)}.safetensors"

    def teacher(self, inputs: Iterable[object]) -> Path:
        return self._folder / f"teacher-{fingerprint(inputs)}"

    def trees(self, inputs: Iterable[object]) -> Path:
        return self._folder / f"trees-{fingerprint(inputs)}.mrg"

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
        resumable = ("tuning-*", "teacher-*", "trees-*")
        if failure and any(any(self._folder.glob(pattern)) for pattern in resumable):
            _log.info("the work so far is in %s; the same command goes on from it", self._folder)
        else:
            shutil.rmtree(self._folder, ignore_errors=True)


@contextmanager
def staged_files(folder: Path, last: str) -> Iterator[Path]:
    """Yield a folder to write in. Its files move to `folder` once all are on disk, `last` last.

    `atomic_write` cannot serve, since it gives a stream and safetensors wants a path.
    """
    staging = folder / ".draft"
    shutil.rmtree(staging, ignore_errors=True)
    staging.mkdir(parents=True)
    try:
        yield staging
        files = sorted(staging.iterdir(), key=lambda path: path.name == last)
        for path in files:
            path.chmod(staging.stat().st_mode & 0o666)  # safetensors ignores the umask
            with open(path, "r+b") as file:
                os.fsync(file.fileno())
        for path in files:
            os.replace(path, folder / path.name)
    except SafetensorError as error:
        raise InputError(f"cannot write there: {error}", str(folder)) from None
    finally:
        shutil.rmtree(staging, ignore_errors=True)
