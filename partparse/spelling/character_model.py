"""How much a string looks like a word: the chance of a correct word that the lexicon lacks."""

import numpy as np
from numpy.typing import NDArray

from partparse.spelling.cache import Arrays, cached_for

_ORDER = 5
_SLOTS = 1 << 20  # the counts are hashed; the few that collide do no harm
_BACK_OFF = 25.0  # the weight, in words, of what the shorter context says


class Novelty:
    """A model of each letter given the four before it, from the distinct words of a lexicon."""

    def __init__(self, words: list[str]) -> None:
        arrays = cached_for("letters", words, _count)
        self._grams, self._contexts = arrays["grams"], arrays["contexts"]

    def log_chance(self, word: str) -> float:
        chances = np.full(len(word) + 1, 1 / 50)
        for context, gram in _slots([word]):
            chances = (self._grams[gram] + _BACK_OFF * chances) / (
                self._contexts[context] + _BACK_OFF
            )
        return float(np.log(chances.clip(max=1)).sum())


def _count(words: list[str]) -> Arrays:
    grams, contexts = np.zeros(_SLOTS, np.float32), np.zeros(_SLOTS, np.float32)
    for context, gram in _slots(words):
        contexts += np.bincount(context, minlength=_SLOTS)
        grams += np.bincount(gram, minlength=_SLOTS)
    return {"grams": grams, "contexts": contexts}


def _slots(words: list[str]) -> list[tuple[NDArray[np.uint32], NDArray[np.uint32]]]:
    """For each length of context, the slots of every letter's context, without and with it."""
    start = "^" * (_ORDER - 1)
    text = "".join(f"{start}{word}$" for word in words)
    letters = np.frombuffer(text.encode("utf-32-le"), np.uint32)
    places = np.flatnonzero(letters != ord("^"))
    context = np.ones(len(places), np.uint32)
    slots = []
    for back in range(_ORDER):
        if back:
            context = _mix(context, letters[places - back])
        slots.append((context % _SLOTS, _mix(context, letters[places]) % _SLOTS))
    return slots


def _mix(hashes: NDArray[np.uint32], letters: NDArray[np.uint32]) -> NDArray[np.uint32]:
    mixed = (hashes * np.uint32(0x9E3779B1) + letters) * np.uint32(0x85EBCA6B)
    return (mixed ^ mixed >> 15).astype(np.uint32)
