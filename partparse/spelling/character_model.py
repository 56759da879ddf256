"""A character n-ngram model, which gives the chance of a correct word that the lexicon lacks."""

import numpy as np
from numpy.typing import NDArray

from partparse.spelling.cache import NamedArrays, cached_for_words

_ORDER = 5
_SLOTS = 1 << 20  # the counts are hashed; the few that collide do no harm
_BACK_OFF = 25.0  # the weight, in counts, of the estimate from the next shorter context


class CharacterModel:
    """A model of each letter given the four before it, from the distinct words of a lexicon."""

    def __init__(self, words: list[str]) -> None:
        arrays = cached_for_words("letters", words, _count)
        self._ngrams, self._contexts = arrays["ngrams"], arrays["contexts"]

    def log_chance(self, word: str) -> float:
        """Return the log probability of a folded word, interpolated over all context lengths."""
        chances = np.full(len(word) + 1, 1 / 50)
        for context, ngram in _slots([word]):
            chances = (self._ngrams[ngram] + _BACK_OFF * chances) / (
                self._contexts[context] + _BACK_OFF
            )
        return float(np.log(chances.clip(max=1)).sum())


def _count(words: list[str]) -> NamedArrays:
    ngrams, contexts = np.zeros(_SLOTS, np.float32), np.zeros(_SLOTS, np.float32)
    for context, ngram in _slots(words):
        contexts += np.bincount(context, minlength=_SLOTS)
        ngrams += np.bincount(ngram, minlength=_SLOTS)
    return {"ngrams": ngrams, "contexts": contexts}


def _slots(words: list[str]) -> list[tuple[NDArray[np.uint32], NDArray[np.uint32]]]:
    """Hash each letter's context, and its n-ngram: the context with the letter.

    There is a pair of arrays for each length of context, from 0. Each has shape (letters,), where
    the end of a word counts as a letter.
    """
    start = "^" * (_ORDER - 1)
    text = "".join(f"{start}{word}$" for word in words)
    letters = np.frombuffer(text.encode("utf-32-le"), np.uint32)
    positions = np.flatnonzero(letters != ord("^"))
    context = np.ones(len(positions), np.uint32)
    slots = []
    for back in range(_ORDER):
        if back:
            context = _mix(context, letters[positions - back])
        slots.append((context % _SLOTS, _mix(context, letters[positions]) % _SLOTS))
    return slots


def _mix(hashes: NDArray[np.uint32], letters: NDArray[np.uint32]) -> NDArray[np.uint32]:
    mixed = (hashes * np.uint32(0x9E3779B1) + letters) * np.uint32(0x85EBCA6B)
    return (mixed ^ mixed >> 15).astype(np.uint32)
