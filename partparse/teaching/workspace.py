"""The folder in which `teach` keeps its work until the output is whole."""

import logging
import os
import shutil
from pathlib import Path

from filelock import FileLock, Timeout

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


def publish(draft: Path, target: Path) -> None:
    """Rename a file or folder once it is on the disk, so that no crash leaves half of it."""
    for path in draft.iterdir() if draft.is_dir() else [draft]:
        with open(path, "r+b") as file:
            os.fsync(file.fileno())
    os.replace(draft, target)
