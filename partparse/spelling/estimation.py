"""The maximisation step: an error model from weighted pairs of spellings."""

import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise

from rapidfuzz.distance import OSA

from partparse.spelling.channel import NoisyChannel
from partparse.spelling.index import sound_key
from partparse.spelling.model import (
    EDIT_TYPES,
    FACTORS,
    FIRST_LETTER_FACTORS,
    MAX_SIDES,
    SOUND_FACTORS,
    Edit,
    ErrorModel,
    edit_type,
)
from partparse.spelling.reading import SpellingPair

_SMOOTHING = 30.0  # occurrences that are added to those of every segment
_DISCOUNT = 0.7  # subtracted from the count of an edit in context, so that coincidences add none
_MAX_SAMPLES = 20_000  # of errors, for estimating the factors


def estimate(
    errors: Mapping[SpellingPair, float], meant_words: Mapping[str, float], previous: ErrorModel
) -> ErrorModel:
    """Estimate a model from the expected counts of errors.

    `meant_words` counts the words in which those errors could have been made. Each error is
    aligned with its correction by the single edits of the `previous` model.
    """
    channel = NoisyChannel(previous.without_contexts())
    edit_counts: dict[Edit, float] = defaultdict(float)
    for (typed, word), weight in errors.items():
        for edit in _edits(channel.steps(word, typed)):
            edit_counts[edit] += weight
    segment_counts = _count_segments(meant_words)
    defaults = _default_chances(edit_counts, segment_counts)
    edits = _edit_chances(edit_counts, segment_counts, defaults)
    model = replace(previous, defaults=defaults, edits=edits)
    return replace(model, factors=_estimate_factors(errors, model))


def _edits(steps: list[Edit]) -> Iterator[Edit]:
    """Yield each edit alone and, as Brill and Moore do, joined with the step before or after it."""
    yield from ((meant, typed) for meant, typed in steps if meant != typed)
    for (first_meant, first_typed), (second_meant, second_typed) in pairwise(steps):
        meant, typed = first_meant + second_meant, first_typed + second_typed
        fits = 0 < len(meant) <= 2 and 0 < len(typed) <= 2 and " " not in meant
        if fits and meant != typed and not edit_type((meant, typed)):
            yield meant, typed


def _count_segments(words: Mapping[str, float]) -> dict[str, float]:
    """Count the segments of one and two letters, and under "" the places for an insertion."""
    counts: dict[str, float] = defaultdict(float)
    for word, weight in words.items():
        counts[""] += weight * (len(word) + 1)
        marked = f"^{word}$"
        for segment in (*marked, *map(str.__add__, marked, marked[1:])):
            counts[segment] += weight
    return counts


def _edit_chances(
    edit_counts: dict[Edit, float], segment_counts: dict[str, float], defaults: dict[str, float]
) -> dict[Edit, float]:
    """Return the chance of each edit that is frequent enough to be listed.

    A single edit is smoothed toward the default of its type, and one in context is discounted.
    """
    edits = {}
    for edit, count in edit_counts.items():
        meant, _ = edit
        name = edit_type(edit)
        adjustment = _SMOOTHING * defaults[name] if name else -_DISCOUNT
        if name != "space" and count > (0.2 if name else 2 * _DISCOUNT):
            edits[edit] = min(1, (count + adjustment) / (segment_counts[meant] + _SMOOTHING))
    sides: Counter[str] = Counter(side for edit in edits for side in edit)
    kept = {side for side, _ in sides.most_common(MAX_SIDES)}
    return {edit: chance for edit, chance in edits.items() if kept.issuperset(edit)}


def _default_chances(
    edit_counts: dict[Edit, float], segment_counts: dict[str, float]
) -> dict[str, float]:
    """Return the chance of an unlisted edit of each type: a fifth of that type's average."""
    letter_counts = [n for s, n in segment_counts.items() if len(s) == 1 and s not in "^$ "]
    letters, alphabet_size = sum(letter_counts), len(letter_counts)
    opportunities = dict.fromkeys(EDIT_TYPES, letters) | {
        "substitution": letters * alphabet_size,
        "insertion": segment_counts[""] * alphabet_size,
        "undoubling": sum(n for s, n in segment_counts.items() if len(s) == 2 and s[0] == s[1]),
    }
    made = dict.fromkeys(EDIT_TYPES, 1.0)
    for edit, count in edit_counts.items():
        if name := edit_type(edit):
            made[name] += count
    defaults = {name: 0.2 * made[name] / (opportunities[name] + _SMOOTHING) for name in EDIT_TYPES}
    # A missing space is never listed, so it gets its whole rate per word.
    defaults["space"] = made["space"] / (segment_counts["^"] + _SMOOTHING)
    return {name: min(1, chance) for name, chance in defaults.items()}


def _estimate_factors(errors: Mapping[SpellingPair, float], model: ErrorModel) -> dict[str, float]:
    """Estimate how much more often errors keep the sound and first letter than the edits predict.

    Each real error is compared with a simulated one: the same word, with as many random edits.
    """
    rng = random.Random(0)
    replacements: dict[str, dict[str, float]] = defaultdict(dict)
    for (meant, typed), chance in model.without_contexts().edits.items():
        replacements[meant][typed] = chance
    totals = {segment: sum(chances.values()) for segment, chances in replacements.items()}

    def mistype(word: str) -> str:
        spans = [(i, i + size) for size in range(3) for i in range(len(word) + 1 - size)]
        weights = [totals.get(word[start:end], 0) for start, end in spans]
        if not any(weights):
            return word
        [(start, end)] = rng.choices(spans, weights)
        chances = replacements[word[start:end]]
        [replacement] = rng.choices(list(chances), list(chances.values()))
        return word[:start] + replacement + word[end:] or word

    real, simulated = Counter(FACTORS), Counter(FACTORS)
    samples = min(_MAX_SAMPLES, 5 * round(sum(errors.values())))
    for typed, word in rng.choices(list(errors), list(errors.values()), k=samples):
        mistyped = word
        for _ in range(OSA.distance(word, typed)):
            mistyped = mistype(mistyped)
        real.update(_factor_names(word, typed))
        simulated.update(_factor_names(word, mistyped))
    return {name: (real[name] + 10) / (simulated[name] + 10) for name in FACTORS}


def _factor_names(word: str, typed: str) -> tuple[str, str]:
    """Name the factors for an error: "phone" as "fone" has "same sound", "other first letter"."""
    distance = OSA.distance(sound_key(word.replace(" ", "")), sound_key(typed))
    sound = SOUND_FACTORS[min(distance, len(SOUND_FACTORS) - 1)]
    return sound, FIRST_LETTER_FACTORS[word[0] != typed[0]]
