"""The maximisation step: an error model from weighted pairs of spellings."""

import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise

from rapidfuzz.distance import OSA

from partparse.spelling.channel import Channel
from partparse.spelling.index import sound_key
from partparse.spelling.model import (
    FIRST,
    KINDS,
    MOST_PIECES,
    SOUNDS,
    Edit,
    ErrorModel,
    kind_of,
)
from partparse.spelling.reading import Pair

_SMOOTHING = 30.0  # places without an error that every edit is taken to have had
_DISCOUNT = 0.7  # taken from the count of an edit in context, so that chance alone adds none
_DECOYS = 20_000


def estimate(
    pairs: Mapping[Pair, float], meant: Mapping[str, float], last: ErrorModel
) -> ErrorModel:
    """`meant` weighs the words in which those errors could have been made.

    The pairs are aligned by the single edits of the `last` model.
    """
    channel = Channel(last.without_contexts())
    counts: dict[Edit, float] = defaultdict(float)
    for (typed, word), weight in pairs.items():
        for edit in _edits(channel.steps(word, typed)):
            counts[edit] += weight
    places = _places(meant)
    general, edits = _chances(counts, places)
    model = replace(last, general=general, edits=edits)
    return replace(model, factors=_factors(pairs, model))


def _edits(steps: list[Edit]) -> Iterator[Edit]:
    """Each edit, alone and, as Brill and Moore do, joined with the step before and after it."""
    yield from (step for step in steps if step[0] != step[1])
    for before, after in pairwise(steps):
        meant, typed = joined = before[0] + after[0], before[1] + after[1]
        fits = 0 < len(meant) <= 2 and 0 < len(typed) <= 2 and " " not in meant
        if fits and meant != typed and not kind_of(joined):
            yield joined


def _places(meant: Mapping[str, float]) -> dict[str, float]:
    """How often each piece of no, one or two letters occurs."""
    places: dict[str, float] = defaultdict(float)
    for word, weight in meant.items():
        places[""] += weight * (len(word) + 1)
        marked = f"^{word}$"
        for piece in (*marked, *map(str.__add__, marked, marked[1:])):
            places[piece] += weight
    return places


def _chances(
    counts: dict[Edit, float], places: dict[str, float]
) -> tuple[dict[str, float], dict[Edit, float]]:
    general = _general(counts, places)
    edits = {}
    for edit, count in counts.items():
        kind = kind_of(edit)
        expected = _SMOOTHING * general[kind] if kind else -_DISCOUNT
        if kind != "space" and count > (0.2 if kind else 2 * _DISCOUNT):
            edits[edit] = min(1, (count + expected) / (places[edit[0]] + _SMOOTHING))
    sides: Counter[str] = Counter(side for edit in edits for side in edit)
    kept = {side for side, _ in sides.most_common(MOST_PIECES)}
    return general, {edit: chance for edit, chance in edits.items() if kept.issuperset(edit)}


def _general(counts: dict[Edit, float], places: dict[str, float]) -> dict[str, float]:
    """The chance of an unlisted edit of each kind: a part of the average of all of that kind."""
    letters = [n for piece, n in places.items() if len(piece) == 1 and piece not in "^$ "]
    total, doubled = sum(letters), sum(n for p, n in places.items() if p[:1] == p[1:] != "")
    choices = {
        "substitution": total * len(letters),
        "insertion": places[""] * len(letters),
        "undoubling": doubled,
    }
    made = dict.fromkeys(KINDS, 1.0)
    for edit, count in counts.items():
        if kind := kind_of(edit):
            made[kind] += count
    general = {kind: 0.2 * made[kind] / (choices.get(kind, total) + _SMOOTHING) for kind in KINDS}
    general["space"] = made["space"] / (places["^"] + _SMOOTHING)
    return {kind: min(1, chance) for kind, chance in general.items()}


def _factors(pairs: Mapping[Pair, float], model: ErrorModel) -> dict[str, float]:
    """How much more often real errors keep the sound and first letter than the edits explain.

    Each real error is set against a decoy: as many edits of the same word, drawn from the model.
    """
    chance = random.Random(0)
    by_piece = defaultdict(list)
    for (meant, typed), share in model.without_contexts().edits.items():
        by_piece[meant].append((typed, share))
    choices = {piece: tuple(zip(*edits, strict=True)) for piece, edits in by_piece.items()}
    totals = {piece: sum(shares) for piece, (_, shares) in choices.items()}

    def mistype(word: str) -> str:
        spots = [(i, i + size) for size in range(3) for i in range(len(word) + 1 - size)]
        weights = [totals.get(word[start:end], 0) for start, end in spots]
        if not any(weights):
            return word
        [(start, end)] = chance.choices(spots, weights)
        return word[:start] + chance.choices(*choices[word[start:end]])[0] + word[end:] or word

    real, decoys = Counter(SOUNDS + FIRST), Counter(SOUNDS + FIRST)
    draws = min(_DECOYS, 5 * round(sum(pairs.values())))
    for typed, word in chance.choices(list(pairs), list(pairs.values()), k=draws):
        decoy = word
        for _ in range(OSA.distance(word, typed)):
            decoy = mistype(decoy)
        real.update(_classes(word, typed))
        decoys.update(_classes(word, decoy))
    return {name: (real[name] + 10) / (decoys[name] + 10) for name in SOUNDS + FIRST}


def _classes(word: str, typed: str) -> tuple[str, str]:
    off = OSA.distance(sound_key(word.replace(" ", "")), sound_key(typed))
    return SOUNDS[min(off, len(SOUNDS) - 1)], FIRST[word[0] != typed[0]]
