"""Quoting a few words of the treebank as the example of a rule."""

import numpy as np

from partparse.errors import printable
from partparse.learning.contacts import has_contact
from partparse.learning.corpus import Array, Corpus

_GOOD_LENGTH = 5  # tokens; shorter examples are preferred down to this length
_RARE = 1 / 20_000  # of the tokens
_KEPT_AT_EACH_END, _MAX_WORD = 3, 24  # tokens of a long example, and characters of a word
_ESCAPED = str.maketrans({"[": "-LSB-", "]": "-RSB-"})


class Quoter:
    """Quotes spans of a corpus. Positions count through all of its parts, one after another."""

    def __init__(self, corpus: Corpus) -> None:
        self._tokens = corpus.tokens
        self._types = np.concatenate([part.types for part in corpus.parts])
        self._edges = np.flatnonzero(self._types == 0)
        is_rare = np.bincount(self._types)[self._types] < max(_RARE * len(self._types), 2)
        self._rare_before = np.concatenate([[0], np.cumsum(is_rare)])

    def __len__(self) -> int:
        return len(self._types)

    def awkwardness(self, starts: Array, ends: Array) -> Array:
        """Score spans as examples. Short ones with common words are the clearest, and get 0."""
        rare = self._rare_before[ends + 1] - self._rare_before[starts - 1]
        scores: Array = rare + np.maximum(ends - starts - _GOOD_LENGTH, 0)
        return scores

    def quote(self, start: int, end: int) -> str:
        """Quote a span in brackets, with a word on each side: "saw [a man] with".

        Return "" if its sentence has an e-mail address, URL, handle or phone number.
        """
        after = np.searchsorted(self._edges, start)
        sentence = " ".join(self._words(*self._edges[after - 1 : after + 1]))
        if has_contact(sentence):
            return ""
        left, inside, right = (
            [*map(_spell, self._words(*span))]
            for span in ((start - 1, start), (start, end), (end, end + 1))
        )
        if len(inside) > 2 * _KEPT_AT_EACH_END + 2:
            inside[_KEPT_AT_EACH_END:-_KEPT_AT_EACH_END] = ["…"]
        return " ".join([*left, f"[{' '.join(inside)}]", *right])

    def _words(self, start: int, end: int) -> list[str]:
        return [self._tokens[row - 1].word for row in self._types[start:end].tolist() if row]


def _spell(word: str) -> str:
    short = word if len(word) <= _MAX_WORD else word[: _MAX_WORD - 1] + "…"
    return printable(short.translate(_ESCAPED))
