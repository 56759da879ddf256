"""Learning an error model by expectation maximisation, after Ahmad and Kondrak (2005).

Which word an unknown one stands for is hidden. The expectation step shares it out among its
candidates, and the chance that it is a correct word after all, by the model so far.
"""

import logging
import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from rapidfuzz.distance import OSA

from partparse.errors import PartparseError
from partparse.spelling import ROUNDS
from partparse.spelling.channel import Channel
from partparse.spelling.estimation import estimate
from partparse.spelling.index import Candidates
from partparse.spelling.model import ErrorModel
from partparse.spelling.reading import Pair
from partparse.spelling.speller import Speller
from partparse.spelling.words import fold, is_word

_log = logging.getLogger(__name__)
_CANDIDATES = 15
_SHORTEST = 4  # letters; a shorter unknown word is mostly an abbreviation
_NEGLIGIBLE = 0.02
_LEXICON_TOKENS = 10_000  # the weight of the lexicon's frequencies beside the text's own
_SURPLUS = 4  # a spelling this many times more frequent than errors explain is a word
_GUESSES = 0.3  # beside corrected pairs, errors found in text weigh at most this share of them
_MOST_FREQUENT = 1e-5  # a word counts as at most this share of the text, so that none dominates


class _Text:
    """Unlabelled words. A frequency list may have any scale, so the least count is taken as 1."""

    def __init__(self, counts: Mapping[str, float], speller: Speller) -> None:
        self._speller, lexicon = speller, speller.lexicon
        unit = min(counts.values(), default=1)
        self._known: dict[str, float] = defaultdict(float)
        self._unknown: dict[str, float] = {}
        for form, count in counts.items():
            if (word := fold(form)) in lexicon:
                self._known[word] += count / unit
            elif form.islower() and len(word) >= _SHORTEST:
                self._unknown[word] = count / unit
        self._tokens = sum(self._known.values()) + sum(self._unknown.values())
        self._candidates = {word: self._with_text_frequencies(word) for word in self._unknown}
        self._edits = {
            typed: np.array([OSA.distance(typed, word) for word in found.words])
            for typed, found in self._candidates.items()
        }
        self._novelty = {word: speller.novelty.log_chance(word) for word in self._unknown}
        self._novel_share = len(self._unknown) / 2 / (self._tokens or 1)

    def expect(self, model: ErrorModel) -> tuple[dict[Pair, float], dict[str, float], float]:
        """The expected errors, the words they could have hit, and the share of words misspelt."""
        channel = Channel(model.without_contexts())
        errors: dict[Pair, float] = {}
        meant = defaultdict(float, self._known)
        novel = 1.0
        for typed, count in self._unknown.items():
            found = self._candidates[typed]
            costs = channel.costs(found, typed)
            # Each edit is an accident of its own, or any name would pass for some word.
            chances = model.misspelt ** self._edits[typed] * np.exp(found.log_frequencies - costs)
            as_new = self._novel_share * math.exp(self._novelty[typed])
            hits = min(count, 1 + _SURPLUS * self._tokens * float(chances.sum()))
            chances *= hits / count
            total = float(chances.sum()) + as_new
            novel += as_new / total
            for word, share in zip(found.words, (chances / total).tolist(), strict=True):
                if share > _NEGLIGIBLE:
                    errors[typed, word] = hits * share
                    meant[word] += hits * share
        self._novel_share = novel / (self._tokens or 1)
        # Damping a word's errors and its places alike leaves the rates unbiased.
        most = max(100, _MOST_FREQUENT * self._tokens)
        errors = {pair: n * min(1, most / meant[pair[1]]) for pair, n in errors.items()}
        misspelt = sum(errors.values()) / (sum(min(n, most) for n in meant.values()) or 1)
        return errors, {word: min(n, most) * misspelt for word, n in meant.items()}, misspelt

    def _with_text_frequencies(self, typed: str) -> Candidates:
        found = self._speller.index.candidates(typed, _CANDIDATES)
        counts = np.array([self._known.get(word, 0) for word in found.words])
        counts = counts + _LEXICON_TOKENS * np.exp(found.log_frequencies)
        return found._replace(log_frequencies=np.log(counts / (self._tokens + _LEXICON_TOKENS)))


def learn_model(
    speller: Speller,
    counts: Mapping[str, float],
    pairs: Mapping[Pair, float],
    rounds: int = ROUNDS,
) -> ErrorModel:
    """From the counts of words in unlabelled text, corrected pairs, or both.

    Learning starts from the speller's model.
    """
    text, labelled = _Text(counts, speller), _usable(pairs)
    model = speller.channel.model
    for number in range(1, rounds + 1):
        errors, meant, misspelt = text.expect(model)
        found = sum(errors.values())
        if not errors and not labelled:
            raise PartparseError("found no misspellings to learn from; give more text, or --pairs")
        if counts:
            _log.info("round %d: %.2f%% of the words are misspelt", number, 100 * misspelt)
        weight = min(1, _GUESSES * sum(labelled.values()) / found) if labelled and found else 1
        errors = defaultdict(float, {pair: weight * n for pair, n in errors.items()})
        meant = defaultdict(float, {word: weight * n for word, n in meant.items()})
        for pair, count in labelled.items():
            errors[pair] += count
            meant[pair[1]] += count
        model = replace(estimate(errors, meant, model), misspelt=misspelt or model.misspelt)
    return model


def _usable(pairs: Mapping[Pair, float]) -> dict[Pair, float]:
    usable: dict[Pair, float] = defaultdict(float)
    skipped = 0
    for (typed, meant), count in pairs.items():
        if fold(typed) != fold(meant) and is_word(typed) and is_word(meant.replace(" ", "x")):
            usable[fold(typed), fold(meant)] += count
        else:
            skipped += 1
    if skipped:
        _log.info("passing over pairs that differ only in capitals or are not words: %d", skipped)
    return usable
