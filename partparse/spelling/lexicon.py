"""The correct words, with their capitals and how often they occur, alone and side by side."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np

from partparse.spelling.cache import NamedArrays, pack, unpack
from partparse.spelling.words import fold

_PERSONAL_FREQUENCY = 1e-5  # a word that the user took the trouble to list is not a rare one


class SpellingLexicon:
    """The words that count as correct, with their frequencies.

    `words` are folded and in falling order of frequency, and `ids` has the position of each.
    `forms` are the same words with their capitals. `log_frequencies` and `is_name` have shape
    (words,). `arrays` holds all this in the form that is cached; `from_counts` makes it.
    """

    def __init__(self, arrays: NamedArrays) -> None:
        self.arrays = arrays
        self.words, self.forms = unpack(arrays["words"]), unpack(arrays["forms"])
        self.log_frequencies, self.is_name = arrays["log_frequencies"], arrays["is_name"]
        self.ids = dict(zip(self.words, range(len(self.words)), strict=True))
        self._pairs, self._pair_frequencies = arrays["pairs"], arrays["pair_frequencies"]
        self._pair_smoothing = float(self._pair_frequencies.min(initial=1)) / 4

    @staticmethod
    def from_counts(
        counts: Mapping[str, float], pairs: Mapping[tuple[str, str], float] | None = None
    ) -> SpellingLexicon:
        """Build a lexicon from the counts of words as written, and of `pairs` of folded words."""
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
        arrays: NamedArrays = {
            "words": pack(words),
            "forms": pack([forms[word] for word in words]),
            "is_name": np.array([forms[word] != word for word in words], bool),
            "log_frequencies": np.log(frequencies / frequencies.sum()).astype(np.float32),
        }
        return SpellingLexicon(arrays | _pair_arrays(words, pairs or {}))

    def with_words(self, forms: Iterable[str]) -> SpellingLexicon:
        """Return this lexicon with the words of a personal list added at its end."""
        personal = {fold(form): form for form in forms}
        new = [word for word in personal if word not in self.ids]
        floor = math.log(_PERSONAL_FREQUENCY)
        frequencies = np.append(self.log_frequencies, np.full(len(new), floor, np.float32))
        for word in personal.keys() & self.ids.keys():
            frequencies[self.ids[word]] = max(floor, frequencies[self.ids[word]])
        changed: NamedArrays = {
            "words": pack(self.words + new),
            "forms": pack(self.forms + [personal[word] for word in new]),
            "is_name": np.append(self.is_name, np.array([personal[w] != w for w in new], bool)),
            "log_frequencies": frequencies,
        }
        return SpellingLexicon(self.arrays | changed)

    def __contains__(self, word: str) -> bool:
        """Whether a folded word is listed, or is the possessive of one that is."""
        return word in self.ids or word.removesuffix("'s") in self.ids

    def form(self, words: str) -> str:
        """Restore the capitals of one listed word, or of two: "in paris" gives "in Paris"."""
        if " " in words:
            return " ".join(map(self.form, words.split(" ")))
        return self.forms[self.ids[words]]

    def log_frequency(self, word: str) -> float:
        return float(self.log_frequencies[self.ids[word]])

    def association(self, first: str, second: str) -> float:
        """Return the smoothed pointwise mutual information of two neighbours; 0 if unknown."""
        if first not in self.ids or second not in self.ids or not len(self._pairs):
            return 0.0
        key = self.ids[first] << 32 | self.ids[second]
        row = min(int(self._pairs.searchsorted(key)), len(self._pairs) - 1)
        seen = float(self._pair_frequencies[row]) if self._pairs[row] == key else 0.0
        by_chance = math.exp(self.log_frequency(first) + self.log_frequency(second))
        return math.log((seen + self._pair_smoothing) / (by_chance + self._pair_smoothing))


def _pair_arrays(words: list[str], pairs: Mapping[tuple[str, str], float]) -> NamedArrays:
    """Return the sorted keys of the pairs, `first id << 32 | second id`, and their frequencies."""
    ids = {word: word_id for word_id, word in enumerate(words)}
    known = {
        ids[first] << 32 | ids[second]: count
        for (first, second), count in pairs.items()
        if first in ids and second in ids
    }
    keys, counts = np.fromiter(known, np.int64), np.fromiter(known.values(), np.float64)
    order = keys.argsort()
    frequencies = counts[order] / (counts.sum() or 1)
    return {"pairs": keys[order], "pair_frequencies": frequencies.astype(np.float32)}
