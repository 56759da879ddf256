"""Suggestions for a word out of context: candidates from the index, ranked."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from partparse.formats import ReadOptions
from partparse.formats.options import DEFAULTS
from partparse.spelling.channel import NoisyChannel
from partparse.spelling.character_model import CharacterModel
from partparse.spelling.english import english_lexicon
from partparse.spelling.index import CandidateIndex, CandidateWords
from partparse.spelling.ipadist import load_ipadist
from partparse.spelling.lexicon import SpellingLexicon
from partparse.spelling.matchers import DISTANCES
from partparse.spelling.model import ErrorModel, load_model
from partparse.spelling.reading import count_words
from partparse.spelling.words import fold, is_word, match_case

SHORTLIST_SIZE = 60  # candidates that a matcher ranks
# In ranking, the factors for sound and first letter weigh this many times as much as in the model.
FACTOR_WEIGHT = 2.8
_NAME_COST = 2.0  # of a name for a word typed without a capital


class Speller:
    """A lexicon and an error model. The index is made only when a word needs it."""

    def __init__(self, lexicon: SpellingLexicon, model: ErrorModel) -> None:
        self.lexicon, self.channel = lexicon, NoisyChannel(model)

    @cached_property
    def character_model(self) -> CharacterModel:
        return CharacterModel(self.lexicon.words)

    @cached_property
    def index(self) -> CandidateIndex:
        return CandidateIndex(self.lexicon)

    def suggest(self, word: str, count: int = 5, matcher: str = "channel") -> list[str]:
        """Return the `count` likeliest spellings, best first, by one of `MATCHERS`.

        Numbers, URLs and identifiers get none.
        """
        if not is_word(word):
            return []
        typed = fold(word)
        if typed in self.lexicon and typed not in self.lexicon.ids:
            return [word]  # a possessive
        candidates = self.index.candidates(typed, max(SHORTLIST_SIZE, count))
        costs = self.costs(candidates, word, matcher)
        best = np.lexsort((-candidates.log_frequencies, costs))[:count].tolist()
        return [match_case(self.lexicon.form(candidates.words[i]), word) for i in best]

    def costs(self, candidates: CandidateWords, word: str, matcher: str) -> NDArray[np.float64]:
        """Return a matcher's cost for each candidate, with shape (candidates,). Lower is better."""
        typed = fold(word)
        if matcher != "channel":
            distance = load_ipadist().distance if matcher == "ipadist" else DISTANCES[matcher]
            return np.array([distance(typed, other) for other in candidates.words], float)
        costs = self.channel.costs(candidates, typed, FACTOR_WEIGHT)
        costs -= candidates.log_frequencies
        costs += _NAME_COST * word.islower() * candidates.is_name
        return costs


def load_speller(
    lexicons: Sequence[str] = (),
    personal: Sequence[str] = (),
    model: str = "english",
    options: ReadOptions = DEFAULTS,
) -> Speller:
    """Load a speller with the error model that `model` names.

    `lexicons` are the paths of word lists, corpora or treebanks, and replace the English lexicon.
    The words in the paths `personal` are added. `options` say how to read both.
    """
    error_model = load_model(model)
    if lexicons:
        counts = count_words(lexicons, options)
        lexicon = SpellingLexicon.from_counts(counts.words, counts.neighbours)
    else:
        lexicon = english_lexicon()
    if personal:
        lexicon = lexicon.with_words(count_words(personal, options, required=False).words)
    return Speller(lexicon, error_model)
