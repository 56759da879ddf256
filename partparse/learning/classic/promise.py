"""Choosing the round of judging that reaches a precision, and saying what to expect of it."""

import logging
import math
from collections.abc import Sequence

from partparse.learning.classic.judging import ROUND_THETAS
from partparse.scoring import Counts

_log = logging.getLogger(__name__)
# A promise needs this many brackets on the held-out folds, and at most this margin in points.
_MIN_BRACKETS, _MAX_MARGIN = 3_000, 1.5
_LEAST_USEFUL_RECALL = 10.0


def choose_round(scores: Sequence[Sequence[Counts]], precision: float) -> tuple[int, str]:
    """Return the first round with the precision and a useful recall, and what to expect of it.

    If there is none, take the round with the best F0.4. `scores` is [block of text][round].
    """
    by_round = list(zip(*scores, strict=True))
    totals = list(map(_total, by_round))
    useful = [n for n, total in enumerate(totals) if total.recall >= _LEAST_USEFUL_RECALL]
    precise = [n for n in useful if totals[n].precision >= precision]
    chosen = min(precise, default=max(useful, key=lambda n: totals[n].f(), default=0))
    total, theta = totals[chosen], ROUND_THETAS[chosen]
    # Errors cluster in documents, so the spread is taken over blocks, not over brackets.
    residuals = (c.matched - c.test * total.precision / 100 for c in by_round[chosen])
    margin = 200 * math.hypot(*residuals) / max(total.test, 1)
    reliable = total.test >= _MIN_BRACKETS and margin <= _MAX_MARGIN
    if total.precision < precision:
        _log.warning(
            "cannot promise %g%% precision: the treebank is too small or too hard for it, "
            "so θ = %g favours precision and still finds phrases",
            precision,
            theta,
        )
    elif not reliable:
        _log.warning(
            "the treebank is too small to promise %g%% precision; θ = %g is a best guess",
            precision,
            theta,
        )
    expected = (
        f"precision {total.precision:.1f} ± {margin:.1f}, "
        f"recall {total.recall:.1f}, as on held-out folds"
    )
    return chosen, expected + ("" if reliable else "; too few brackets to rely on")


def _total(blocks: Sequence[Counts]) -> Counts:
    return Counts(*map(sum, zip(*((c.matched, c.gold, c.test) for c in blocks), strict=True)))
