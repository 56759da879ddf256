"""A cache on disk for results that are slow to compute. Any failure counts as a miss."""

import hashlib
import os
import zlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from partparse.support.files import atomic_write

_MAX_ENTRIES = 16  # with each suffix
_CHECKSUM_BYTES = 4


class CacheEntry:
    """The cached result of running the code in the files `sources` on `content`.

    Its file name is a hash of both, so that a change to either is a miss, and ends in `suffix`.
    """

    def __init__(self, suffix: str, content: str, sources: Iterable[Path]) -> None:
        digest = hashlib.sha256(content.encode())
        for source in sorted(sources):
            digest.update(source.read_bytes())
        self._name = f"{digest.hexdigest()[:32]}.{suffix}"

    def fetch(self) -> bytes | None:
        """Return the data from the user's cache folder, or `None` on a miss."""
        return self.read(folder / self._name) if (folder := _folder()) else None

    def store(self, data: bytes) -> None:
        """Save the data in the user's cache folder, and delete the oldest entries there."""
        if not (folder := _folder()):
            return
        path = folder / self._name
        with suppress(OSError):
            self.write(path, data)
            for old in sorted(folder.glob(f"*{path.suffix}"), key=os.path.getmtime)[:-_MAX_ENTRIES]:
                old.unlink()

    def read(self, path: Path) -> bytes | None:
        """Return what `write` left at `path`, or `None` if it is damaged or another entry's."""
        with suppress(OSError), open(path, "rb", buffering=0) as stream:  # a buffer costs a copy
            checksum, data = stream.read(_CHECKSUM_BYTES), stream.read()
            if checksum == self._checksum(data):
                return data
        return None

    def write(self, path: Path, data: bytes) -> None:
        with atomic_write(path) as stream:
            stream.write(self._checksum(data) + data)

    def _checksum(self, data: bytes) -> bytes:
        return zlib.crc32(data, zlib.crc32(self._name.encode())).to_bytes(_CHECKSUM_BYTES)


def _folder() -> Path | None:
    """Return the cache folder, if there is one. An empty PARTPARSE_CACHE turns it off."""
    if (configured := os.environ.get("PARTPARSE_CACHE")) is not None:
        return Path(configured) if configured else None
    with suppress(RuntimeError):  # there is no home folder
        return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "partparse")
    return None
