"""Caching the arrays that are slow to build."""

import io
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from partparse.support.cache import CacheEntry

NamedArrays = dict[str, NDArray[Any]]

_WORTH_CACHING = 10_000  # words


def cached(key: str, build: Callable[[], NamedArrays]) -> NamedArrays:
    """Return the result of `build`, from the cache if possible.

    `key` must identify all of its inputs. A change to this package's source renews the entry too.
    """
    entry = CacheEntry("npz", key, Path(__file__).parent.glob("*.py"))
    if data := entry.fetch():
        return dict(np.load(io.BytesIO(data)))
    arrays, stream = build(), io.BytesIO()
    np.savez(stream, **arrays)  # type: ignore[arg-type]
    entry.store(stream.getvalue())
    return arrays


def cached_for_words(
    name: str, words: list[str], build: Callable[[list[str]], NamedArrays]
) -> NamedArrays:
    """Return `build(words)`, cached under `name` if the words are many."""
    if len(words) < _WORTH_CACHING:
        return build(words)
    return cached("\n".join([name, *words]), lambda: build(words))


def pack(words: list[str]) -> NDArray[np.uint8]:
    """Join the words into one array of bytes, which can be stored without pickling."""
    return np.frombuffer("\n".join(words).encode(), np.uint8)


def unpack(array: NDArray[np.uint8]) -> list[str]:
    return array.tobytes().decode().split("\n")
