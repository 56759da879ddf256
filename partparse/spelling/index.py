"""Candidates for a misspelling, by edit neighbourhood, shared trigrams and sound."""

from itertools import combinations
from typing import Any, NamedTuple

import jellyfish
import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import OSA
from rapidfuzz.process import cdist

from partparse.spelling.cache import Arrays, cached_for, pack, unpack
from partparse.spelling.lexicon import Lexicon
from partparse.spelling.words import LONGEST

Numbers = NDArray[np.int32]

_KINDS, _PARTS = ("edit", "sound", "gram"), ("keys", "starts", "numbers")
_GRAM_WIDTH = 20  # letters of a word, with a mark at each end
# Lists of words are in falling order of frequency, so a limit drops the rarest.
_PER_SOUND, _PER_GRAM = 40, 1000
_BY_GRAMS = 40


def sound_key(word: str) -> str:
    """Metaphone, with one sign for any first vowel. A word in another script is its own key."""
    key = jellyfish.metaphone(word.replace("'", "")) or word
    return "A" + key[1:] if key[0] in "EIOU" else key


class _Keys:
    """Hashes of chosen letters among the first `width` of a word, all in one matrix product."""

    def __init__(self, width: int, choices: list[tuple[int, ...]]) -> None:
        self._type = f"<U{width}"
        self._factors = np.zeros((width, len(choices)), np.uint32)
        for column, places in enumerate(choices):
            for rank, place in enumerate(places):
                self._factors[place, column] = pow(0x9E3779B1, rank + 1, 1 << 32)

    def __call__(self, words: list[str]) -> NDArray[np.uint32]:
        letters = np.array(words, self._type).view(np.uint32).reshape(len(words), -1)
        return letters @ self._factors


def _deletions(width: int, depth: int) -> _Keys:
    """Words within `depth` edits of each other become equal if each loses that many letters."""
    sizes = range(width - depth, width + 1)
    return _Keys(width, [kept for size in sizes for kept in combinations(range(width), size)])


_NEIGHBOURS, _SOUNDS = _deletions(7, 2), _deletions(7, 1)
_GRAMS = _Keys(_GRAM_WIDTH, [(i, i + 1, i + 2) for i in range(_GRAM_WIDTH - 2)])


class Candidates(NamedTuple):
    """Folded words that may have been meant, in columns."""

    words: list[str]
    log_frequencies: NDArray[Any]
    names: NDArray[np.bool_]
    sounds_off: NDArray[Any]  # edits between the sound keys of each word and of the typed one


class Index:
    """Three inverted indexes over the words of a lexicon."""

    def __init__(self, lexicon: Lexicon) -> None:
        words = lexicon.words
        arrays = cached_for("index", words, _build)
        self._lexicon, self._sizes = lexicon, arrays["sizes"]
        self._words = np.array(words, object)
        self._sounds = np.array(unpack(arrays["sounds"]), object)
        self._tables = {kind: [arrays[f"{kind}_{part}"] for part in _PARTS] for kind in _KINDS}

    def candidates(self, typed: str, count: int) -> Candidates:
        """Up to `count` words that are near in spelling and sound, and any splits into two."""
        sound, lexicon = sound_key(typed), self._lexicon
        numbers = self._gather(typed, sound)
        words, frequencies = self._words[numbers], lexicon.log_frequencies[numbers]
        edits, sounds_off = _distances(typed, words), _distances(sound, self._sounds[numbers])
        # A rough cost, so that the matcher sees only the promising ones.
        rough = 20 * edits + 16 * sounds_off - (4 * frequencies).astype(np.int16)
        kept = rough.argsort(kind="stable")[:count]
        columns = frequencies[kept], lexicon.names[numbers[kept]], sounds_off[kept]
        return _with_splits(Candidates(words[kept].tolist(), *columns), typed, lexicon)

    def _gather(self, word: str, sound: str) -> Numbers:
        """All words within two edits, and those most alike in sound or trigrams."""
        lists = self._look_up("edit", _NEIGHBOURS([word])[0], len(self._words))
        lists += self._look_up("sound", _SOUNDS([sound])[0], _PER_SOUND)
        lists.append(self._sharing_grams(word))
        return _distinct(np.concatenate(lists))

    def _sharing_grams(self, word: str) -> Numbers:
        lists = self._look_up("gram", _GRAMS([f"^{word}$"])[0, : len(word)], _PER_GRAM)
        found = np.sort(np.concatenate([np.zeros(0, np.int32), *lists]))
        repeats = found[1:][found[1:] == found[:-1]]
        numbers, shared = np.unique(repeats, return_counts=True)
        if len(numbers) <= _BY_GRAMS:
            return numbers
        dice = (shared + 1) / (self._sizes[numbers] + len(word))
        return numbers[np.argsort(-dice, kind="stable")[:_BY_GRAMS]]

    def _look_up(self, kind: str, wanted: NDArray[np.uint32], limit: int) -> list[Numbers]:
        keys, starts, numbers = self._tables[kind]
        places = keys.searchsorted(wanted)
        places = places[keys.take(places, mode="clip") == wanted]
        ranges = set(zip(starts[places].tolist(), starts[places + 1].tolist(), strict=True))
        return [numbers[start : min(end, start + limit)] for start, end in ranges]


def _distances(word: str, others: NDArray[Any]) -> NDArray[np.int16]:
    distances: NDArray[Any] = cdist([word], others.tolist(), scorer=OSA.distance, dtype=np.int16)
    return distances.ravel()


def _with_splits(found: Candidates, typed: str, lexicon: Lexicon) -> Candidates:
    """Add the pairs of words that may have been run together, if they are usual neighbours."""
    for cut in range(1, len(typed) if len(typed) < LONGEST else 0):
        first, second = typed[:cut], typed[cut:]
        if (attraction := lexicon.attraction(first, second)) > 0:
            frequency = lexicon.log_frequency(first) + lexicon.log_frequency(second) + attraction
            columns = map(np.append, found[1:], (frequency, False, 0))
            found = Candidates([*found.words, f"{first} {second}"], *columns)
    return found


def _build(words: list[str]) -> Arrays:
    sounds = list(map(sound_key, words))
    sizes = np.fromiter(map(len, words), np.int32)
    grams = _GRAMS([f"^{word}$" for word in words])
    grams = np.where(np.arange(grams.shape[1]) < sizes[:, None], grams, grams[:, :1])
    arrays: Arrays = {"sounds": pack(sounds), "sizes": sizes}
    for kind, keys in zip(_KINDS, (_NEIGHBOURS(words), _SOUNDS(sounds), grams), strict=True):
        arrays |= {f"{kind}_{part}": rows for part, rows in zip(_PARTS, _invert(keys), strict=True)}
    return arrays


def _invert(keys: NDArray[np.uint32]) -> tuple[NDArray[np.uint32], Numbers, Numbers]:
    """From the keys of each word to the words of each key."""
    numbers = np.arange(len(keys), dtype=np.int64)[:, None]
    entries = _distinct((keys.astype(np.int64) << 31 | numbers).ravel())
    ordered = (entries >> 31).astype(np.uint32)
    starts = np.flatnonzero(np.r_[True, ordered[1:] != ordered[:-1], True]).astype(np.int32)
    return ordered[starts[:-1]], starts, (entries & (1 << 31) - 1).astype(np.int32)


def _distinct(values: NDArray[Any]) -> NDArray[Any]:
    """Like `np.unique`, but sorting in place."""
    values.sort()
    first = np.ones(len(values), bool)
    first[1:] = values[1:] != values[:-1]
    return values[first]
