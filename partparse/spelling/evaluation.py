"""How high the right spelling comes among the suggestions."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from partparse.spelling.reading import Pair
from partparse.spelling.words import fold

CUTOFFS = (1, 5, 10, 25, 50)


class Ranking(NamedTuple):
    """Percentages, over the distinct misspellings."""

    misspellings: int
    top: dict[int, float]  # with a right spelling among the first so many
    mean_average_precision: float


def evaluate_ranking(pairs: Iterable[Pair], suggest: Callable[[str], list[str]]) -> Ranking:
    """Capitals do not count. Where a misspelling has several corrections, each is right."""
    corrections = defaultdict(set)
    for typed, meant in pairs:
        corrections[typed].add(fold(meant))
    top, precision = dict.fromkeys(CUTOFFS, 0), 0.0
    for typed, right in corrections.items():
        found = list(map(fold, suggest(typed)[: CUTOFFS[-1]]))
        ranks = sorted(found.index(word) + 1 for word in right if word in found)
        precision += sum(hits / rank for hits, rank in enumerate(ranks, 1)) / len(right)
        for cutoff in CUTOFFS:
            top[cutoff] += bool(ranks) and ranks[0] <= cutoff
    share = 100 / len(corrections)
    return Ranking(len(corrections), {k: n * share for k, n in top.items()}, precision * share)
