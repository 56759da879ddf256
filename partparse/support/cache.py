"""Results that are slow to compute, kept between runs. No fault in the cache does harm."""

import hashlib
import os
import zlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from partparse.support.files import atomic_write

_KEPT = 16  # entries of each kind


class CacheEntry:
    """The place for what the code in `sources` makes of `content`."""

    def __init__(self, kind: str, content: str, sources: Iterable[Path]) -> None:
        digest = hashlib.sha256(content.encode())
        for source in sorted(sources):
            digest.update(source.read_bytes())
        self._name = f"{digest.hexdigest()[:32]}.{kind}"

    def fetch(self) -> bytes | None:
        return self.read(folder / self._name) if (folder := _folder()) else None

    def store(self, data: bytes) -> None:
        if not (folder := _folder()):
            return
        path = folder / self._name
        with suppress(OSError):
            self.write(path, data)
            for old in sorted(folder.glob(f"*{path.suffix}"), key=os.path.getmtime)[:-_KEPT]:
                old.unlink()

    def read(self, path: Path) -> bytes | None:
        """What `write` left in a file, unless that is damaged or belongs to another entry."""
        with suppress(OSError), open(path, "rb") as stream:
            checksum, data = stream.read(4), stream.read()
            if checksum == self._checksum(data):
                return data
        return None

    def write(self, path: Path, data: bytes) -> None:
        with atomic_write(path) as stream:
            stream.write(self._checksum(data) + data)

    def _checksum(self, data: bytes) -> bytes:
        return zlib.crc32(data, zlib.crc32(self._name.encode())).to_bytes(4)


def _folder() -> Path | None:
    if (named := os.environ.get("PARTPARSE_CACHE")) is not None:
        return Path(named) if named else None
    with suppress(RuntimeError):  # there is no home folder
        return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "partparse")
    return None
