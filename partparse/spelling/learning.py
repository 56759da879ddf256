"""Learning an error model by expectation maximisation, after Ahmad and Kondrak (2005).

The hidden variable is the word that was meant. The expectation step divides each unknown word's
count among its candidates, and the possibility that it is a correct word that the lexicon lacks.
The maximisation step is in `estimation`.
"""

import logging
import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import OSA

from partparse.errors import PartparseError
from partparse.spelling import ROUNDS
from partparse.spelling.channel import NoisyChannel
from partparse.spelling.estimation import estimate
from partparse.spelling.index import CandidateWords
from partparse.spelling.model import ErrorModel
from partparse.spelling.reading import SpellingPair
from partparse.spelling.speller import Speller
from partparse.spelling.words import fold, is_word

_log = logging.getLogger(__name__)
_CANDIDATES = 15  # for each unknown word
_MIN_LENGTH = 4  # letters; a shorter unknown word is mostly an abbreviation
_MIN_POSTERIOR = 0.02  # of a candidate, for it to count
_LEXICON_TOKENS = 10_000  # the weight of the lexicon's frequencies beside the text's own
_MAX_SURPLUS = 4  # a spelling this many times more frequent than errors explain is a word
_MAX_UNLABELLED_SHARE = 0.3  # the weight of errors found in text, relative to corrected pairs
_MAX_WORD_SHARE = 1e-5  # a word counts as at most this share of the text, so that none dominates


class _ExpectedCounts(NamedTuple):
    """The result of an expectation step."""

    errors: dict[SpellingPair, float]
    meant_words: dict[str, float]  # how often each word is expected to be misspelt in any way
    misspelt_share: float


class _UnlabelledText:
    """The word counts of a text without corrections, with candidates for its unknown words."""

    def __init__(self, counts: Mapping[str, float], speller: Speller) -> None:
        self._speller, lexicon = speller, speller.lexicon
        unit = min(counts.values(), default=1)  # a frequency list may have any scale
        self._known: dict[str, float] = defaultdict(float)
        self._unknown: dict[str, float] = {}
        for form, count in counts.items():
            if (word := fold(form)) in lexicon:
                self._known[word] += count / unit
            elif form.islower() and len(word) >= _MIN_LENGTH:
                self._unknown[word] = count / unit
        self._tokens = sum(self._known.values()) + sum(self._unknown.values())
        self._candidates = {word: self._find_candidates(word) for word in self._unknown}
        self._edit_distances = {
            typed: np.array([OSA.distance(typed, word) for word in candidates.words])
            for typed, candidates in self._candidates.items()
        }
        self._log_chance_if_new = {
            word: speller.character_model.log_chance(word) for word in self._unknown
        }
        self._new_word_share = len(self._unknown) / 2 / (self._tokens or 1)

    def expect(self, model: ErrorModel) -> _ExpectedCounts:
        """Run the expectation step, and update the share of words that are new but correct."""
        channel = NoisyChannel(model.without_contexts())
        errors: dict[SpellingPair, float] = {}
        meant = defaultdict(float, self._known)
        new_words = 1.0
        for typed, count in self._unknown.items():
            candidates = self._candidates[typed]
            costs = channel.costs(candidates, typed)
            # The rate of misspelling applies once per edit, or any name would pass for some word.
            chances = model.misspelt_share ** self._edit_distances[typed]
            chances *= np.exp(candidates.log_frequencies - costs)
            chance_as_new = self._new_word_share * math.exp(self._log_chance_if_new[typed])
            error_count = min(count, 1 + _MAX_SURPLUS * self._tokens * float(chances.sum()))
            chances *= error_count / count
            total = float(chances.sum()) + chance_as_new
            new_words += chance_as_new / total
            for word, posterior in zip(candidates.words, (chances / total).tolist(), strict=True):
                if posterior > _MIN_POSTERIOR:
                    errors[typed, word] = error_count * posterior
                    meant[word] += error_count * posterior
        self._new_word_share = new_words / (self._tokens or 1)
        # A frequent word's errors are scaled down with its count, so the rates stay unbiased.
        cap = max(100, _MAX_WORD_SHARE * self._tokens)
        errors = {
            (typed, word): n * min(1, cap / meant[word]) for (typed, word), n in errors.items()
        }
        share = sum(errors.values()) / (sum(min(n, cap) for n in meant.values()) or 1)
        return _ExpectedCounts(errors, {w: min(n, cap) * share for w, n in meant.items()}, share)

    def _find_candidates(self, typed: str) -> CandidateWords:
        """Return the candidates with their frequencies in this text, smoothed by the lexicon's."""
        candidates = self._speller.index.candidates(typed, _CANDIDATES)
        counts = np.array([self._known.get(word, 0) for word in candidates.words])
        counts = counts + _LEXICON_TOKENS * np.exp(candidates.log_frequencies)
        log_frequencies = np.log(counts / (self._tokens + _LEXICON_TOKENS))
        return candidates._replace(log_frequencies=log_frequencies)


def learn_model(
    speller: Speller,
    counts: Mapping[str, float],
    pairs: Mapping[SpellingPair, float],
    rounds: int = ROUNDS,
) -> ErrorModel:
    """Learn an error model in `rounds` rounds, starting from the speller's.

    `counts` has the words of unlabelled text, and `pairs` the weights of corrected misspellings.
    Either may be empty.
    """
    text, labelled = _UnlabelledText(counts, speller), _usable_pairs(pairs)
    model = speller.channel.model
    for number in range(1, rounds + 1):
        errors, meant_words, share = text.expect(model)
        if not errors and not labelled:
            raise PartparseError("found no misspellings to learn from; give more text, or --pairs")
        if counts:
            _log.info("round %d: %.2f%% of the words are misspelt", number, 100 * share)
        text_weight = 1.0
        if labelled and (text_errors := sum(errors.values())):
            text_weight = min(1, _MAX_UNLABELLED_SHARE * sum(labelled.values()) / text_errors)
        errors = defaultdict(float, {pair: text_weight * n for pair, n in errors.items()})
        meant_words = defaultdict(float, {w: text_weight * n for w, n in meant_words.items()})
        for (typed, word), count in labelled.items():
            errors[typed, word] += count
            meant_words[word] += count
        model = estimate(errors, meant_words, model)
        model = replace(model, misspelt_share=share or model.misspelt_share)
    return model


def _usable_pairs(pairs: Mapping[SpellingPair, float]) -> dict[SpellingPair, float]:
    usable: dict[SpellingPair, float] = defaultdict(float)
    skipped = 0
    for (typed, meant), count in pairs.items():
        if fold(typed) != fold(meant) and is_word(typed) and is_word(meant.replace(" ", "x")):
            usable[fold(typed), fold(meant)] += count
        else:
            skipped += 1
    if skipped:
        _log.info("passing over pairs that differ only in capitals or are not words: %d", skipped)
    return usable
