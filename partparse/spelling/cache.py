"""Arrays that are slow to build, as entries of the cache."""

import io
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from partparse.support.cache import CacheEntry

Arrays = dict[str, NDArray[Any]]

_WORTH_CACHING = 10_000  # words


def cached(key: str, build: Callable[[], Arrays]) -> Arrays:
    """What `build` gives. `key` must tell apart everything it depends on but this package."""
    entry = CacheEntry("npz", key, Path(__file__).parent.glob("*.py"))
    if data := entry.fetch():
        return dict(np.load(io.BytesIO(data)))
    arrays, stream = build(), io.BytesIO()
    np.savez(stream, **arrays)  # type: ignore[arg-type]
    entry.store(stream.getvalue())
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
