"""Suggestions for a word out of context: candidates from the index, ranked."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from partparse.formats import ReadOptions
from partparse.formats.options import DEFAULTS
from partparse.spelling.channel import Channel
from partparse.spelling.english import english_lexicon
from partparse.spelling.index import Candidates, Index
from partparse.spelling.ipadist import load_ipadist
from partparse.spelling.lexicon import Lexicon
from partparse.spelling.matchers import DISTANCES
from partparse.spelling.model import ErrorModel, load_model
from partparse.spelling.character_model import Novelty
from partparse.spelling.reading import count_words
from partparse.spelling.words import fold, is_word, match_case

SHORTLIST = 60
# The sound and first letter say more about the word meant than their share of the chance does.
EMPHASIS = 2.8
_NAME_COST = 2.0  # of a name for a word typed without a capital


class Speller:
    """A lexicon and an error model. The index is made only when a word needs it."""

    def __init__(self, lexicon: Lexicon, model: ErrorModel) -> None:
        self.lexicon, self.channel = lexicon, Channel(model)

    @cached_property
    def novelty(self) -> Novelty:
        return Novelty(self.lexicon.words)

    @cached_property
    def index(self) -> Index:
        return Index(self.lexicon)

    def suggest(self, word: str, count: int = 5, matcher: str = "channel") -> list[str]:
        """The likeliest spellings, best first. Numbers, URLs and identifiers get none."""
        if not is_word(word):
            return []
        typed = fold(word)
        if typed in self.lexicon and typed not in self.lexicon.numbers:
            return [word]  # a possessive
        found = self.index.candidates(typed, max(SHORTLIST, count))
        costs = self.costs(found, word, matcher)
        best = np.lexsort((-found.log_frequencies, costs))[:count].tolist()
        return [match_case(self.lexicon.form(found.words[place]), word) for place in best]

    def costs(self, found: Candidates, word: str, matcher: str) -> NDArray[np.float64]:
        """How unlikely a matcher finds each candidate."""
        typed = fold(word)
        if matcher != "channel":
            distance = load_ipadist().distance if matcher == "ipadist" else DISTANCES[matcher]
            return np.array([distance(typed, other) for other in found.words], float)
        costs = self.channel.costs(found, typed, EMPHASIS)
        costs -= found.log_frequencies
        costs += _NAME_COST * word.islower() * found.names
        return costs


def load_speller(
    lexicons: Sequence[str] = (),
    personal: Sequence[str] = (),
    model: str = "english",
    options: ReadOptions = DEFAULTS,
) -> Speller:
    """From the paths of word lists, corpora or treebanks; English if there are none."""
    errors = load_model(model)
    lexicon = (
        Lexicon.from_counts(*count_words(lexicons, options)) if lexicons else english_lexicon()
    )
    if personal:
        lexicon = lexicon.with_words(count_words(personal, options, required=False).words)
    return Speller(lexicon, errors)
