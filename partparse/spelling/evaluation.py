"""Scoring ranked suggestions against known corrections."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from partparse.spelling.reading import SpellingPair
from partparse.spelling.words import fold

CUTOFFS = (1, 5, 10, 25, 50)


class RankingScores(NamedTuple):
    """The number of distinct misspellings, and percentages over them."""

    misspellings: int
    top: dict[int, float]  # for each k of CUTOFFS, with a right spelling among the first k
    mean_average_precision: float


def evaluate_ranking(
    pairs: Iterable[SpellingPair], suggest: Callable[[str], list[str]]
) -> RankingScores:
    """Score `suggest`, ignoring case. If a misspelling has several corrections, each is right."""
    corrections = defaultdict(set)
    for typed, meant in pairs:
        corrections[typed].add(fold(meant))
    top, precision = dict.fromkeys(CUTOFFS, 0), 0.0
    for typed, right in corrections.items():
        suggestions = list(map(fold, suggest(typed)[: CUTOFFS[-1]]))
        ranks = sorted(suggestions.index(word) + 1 for word in right if word in suggestions)
        precision += sum(hits / rank for hits, rank in enumerate(ranks, 1)) / len(right)
        for cutoff in CUTOFFS:
            top[cutoff] += bool(ranks) and ranks[0] <= cutoff
    share = 100 / len(corrections)
    return RankingScores(
        len(corrections), {k: n * share for k, n in top.items()}, precision * share
    )
