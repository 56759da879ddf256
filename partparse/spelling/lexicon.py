"""The correct words, with their capitals and how often they occur, alone and side by side."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np

from partparse.spelling.cache import Arrays, pack, unpack
from partparse.spelling.words import fold

_PERSONAL_FREQUENCY = 1e-5  # a word that the user took the trouble to list is not a rare one


class Lexicon:
    """`words` are folded and in falling order of frequency, and `forms` have their capitals."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self.words, self.forms = unpack(arrays["words"]), unpack(arrays["forms"])
        self.log_frequencies, self.names = arrays["log_frequencies"], arrays["names"]
        self.numbers = dict(zip(self.words, range(len(self.words)), strict=True))
        self._pairs, self._pair_frequencies = arrays["pairs"], arrays["pair_frequencies"]
        self._unlisted_pair = float(self._pair_frequencies.min(initial=1)) / 4

    @staticmethod
    def from_counts(
        counts: Mapping[str, float], pairs: Mapping[tuple[str, str], float] | None = None
    ) -> Lexicon:
        """From the counts of words as written, and of folded neighbours."""
        totals: dict[str, float] = defaultdict(float)
        forms: dict[str, str] = {}
        for form, count in counts.items():
            word = fold(form)
            totals[word] += count
            # A word is a name only if it is never written in small letters.
            if word not in forms or form.islower():
                forms[word] = word if form.islower() else form.replace("’", "'")
        words = sorted(totals, key=lambda word: (-totals[word], word))
        frequencies = np.array([totals[word] for word in words])
        arrays: Arrays = {
            "words": pack(words),
            "forms": pack([forms[word] for word in words]),
            "names": np.array([forms[word] != word for word in words], bool),
            "log_frequencies": np.log(frequencies / frequencies.sum()).astype(np.float32),
        }
        return Lexicon(arrays | _pair_arrays(words, pairs or {}))

    def with_words(self, forms: Iterable[str]) -> Lexicon:
        """This lexicon with a personal list at its end."""
        personal = {fold(form): form for form in forms}
        new = [word for word in personal if word not in self.numbers]
        least = math.log(_PERSONAL_FREQUENCY)
        frequencies = np.append(self.log_frequencies, np.full(len(new), least, np.float32))
        for word in personal.keys() & self.numbers.keys():
            frequencies[self.numbers[word]] = max(least, frequencies[self.numbers[word]])
        changed: Arrays = {
            "words": pack(self.words + new),
            "forms": pack(self.forms + [personal[word] for word in new]),
            "names": np.append(self.names, np.array([personal[w] != w for w in new], bool)),
            "log_frequencies": frequencies,
        }
        return Lexicon(self.arrays | changed)

    def __contains__(self, word: str) -> bool:
        """Whether a folded word is listed, or is the possessive of one that is."""
        return word in self.numbers or word.removesuffix("'s") in self.numbers

    def form(self, words: str) -> str:
        """A listed word, or two with a space between them, with their capitals."""
        if " " in words:
            return " ".join(map(self.form, words.split(" ")))
        return self.forms[self.numbers[words]]

    def log_frequency(self, word: str) -> float:
        return float(self.log_frequencies[self.numbers[word]])

    def attraction(self, first: str, second: str) -> float:
        """The log of how much more often two words are neighbours than by chance; 0 if unknown."""
        if first not in self.numbers or second not in self.numbers or not len(self._pairs):
            return 0.0
        key = self.numbers[first] << 32 | self.numbers[second]
        place = min(int(self._pairs.searchsorted(key)), len(self._pairs) - 1)
        seen = float(self._pair_frequencies[place]) if self._pairs[place] == key else 0.0
        chance = math.exp(self.log_frequency(first) + self.log_frequency(second))
        return math.log((seen + self._unlisted_pair) / (chance + self._unlisted_pair))


def _pair_arrays(words: list[str], pairs: Mapping[tuple[str, str], float]) -> Arrays:
    numbers = {word: number for number, word in enumerate(words)}
    known = {
        numbers[first] << 32 | numbers[second]: count
        for (first, second), count in pairs.items()
        if first in numbers and second in numbers
    }
    keys, counts = np.fromiter(known, np.int64), np.fromiter(known.values(), np.float64)
    order = keys.argsort()
    frequencies = counts[order] / (counts.sum() or 1)
    return {"pairs": keys[order], "pair_frequencies": frequencies.astype(np.float32)}
