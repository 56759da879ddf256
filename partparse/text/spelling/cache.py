"""Arrays that are slow to build, kept between runs. No fault in the cache does harm."""

import hashlib
import os
import zipfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from partparse.files import atomic_write

Arrays = dict[str, NDArray[Any]]

_KEPT = 8  # files
_WORTH_CACHING = 10_000  # words


def cached(key: str, build: Callable[[], Arrays]) -> Arrays:
    """What `build` gives. `key` must tell apart everything it depends on but this package."""
    entry = _entry(key)
    if entry is None:
        return build()
    damage = (OSError, ValueError, EOFError, RuntimeError, zipfile.BadZipFile)
    with suppress(*damage), open(entry, "rb") as file, np.load(file) as stored:
        return dict(stored)
    arrays = build()
    with suppress(OSError):
        with atomic_write(entry) as stream:
            np.savez(stream, **arrays)  # type: ignore[arg-type]
        for old in sorted(entry.parent.glob("*.spelling.npz"), key=os.path.getmtime)[:-_KEPT]:
            old.unlink()
    return arrays


def cached_for(name: str, words: list[str], build: Callable[[list[str]], Arrays]) -> Arrays:
    """What `build` makes of a lexicon's words."""
    if len(words) < _WORTH_CACHING:
        return build(words)
    return cached("\n".join([name, *words]), lambda: build(words))


def pack(words: list[str]) -> NDArray[np.uint8]:
    return np.frombuffer("\n".join(words).encode(), np.uint8)


def unpack(array: NDArray[np.uint8]) -> list[str]:
    return array.tobytes().decode().split("\n")


def _entry(key: str) -> Path | None:
    folder = os.environ.get("PARTPARSE_CACHE")
    try:
        if folder is None:
            home = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
            folder = os.path.join(home, "partparse")
        digest = hashlib.sha256(key.encode())
        for module in ("english", "index", "lexicon", "novelty", "words"):
            digest.update(Path(__file__).with_name(f"{module}.py").read_bytes())
    except (OSError, RuntimeError):
        return None
    return Path(folder, f"{digest.hexdigest()[:32]}.spelling.npz") if folder else None
