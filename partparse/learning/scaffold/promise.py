"""Choosing θ for a wanted precision, and saying what to expect of it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from partparse.learning.scaffold.verification import HeldOut
from partparse.parsing.kernel.layout import CERTAIN
from partparse.scoring import Counts

_MIN_BRACKETS = 3_000  # kept on held-out folds, for a promise
_MAX_MARGIN = 1.5  # points
_LEAST_USEFUL_RECALL = 10.0
_PRECISIONS = (50, 60, 70, 75, 80, *range(82, 90, 2), *range(90, 100), 99.5)


class Expectation(NamedTuple):
    """How held-out folds did at a θ. `margin` is twice the standard error of precision."""

    theta: float
    counts: Counts
    margin: float

    @property
    def reliable(self) -> bool:
        return self.counts.test >= _MIN_BRACKETS and self.margin <= _MAX_MARGIN


def expect(held_out: HeldOut, theta: float) -> Expectation:
    kept = held_out.confidence >= CERTAIN - round(100 * theta)
    counts = Counts(int(held_out.right[kept].sum()), held_out.gold, int(kept.sum()))
    # Errors cluster in documents, so the spread is taken over parts, not over brackets.
    surplus = np.bincount(held_out.parts[kept], held_out.right[kept] - counts.precision / 100)
    return Expectation(theta, counts, 200 * float(np.linalg.norm(surplus)) / max(counts.test, 1))


def choose_theta(held_out: HeldOut, precision: float) -> Expectation:
    """The highest θ that has the precision. If that keeps next to nothing, the best by F0.4."""
    errors = (CERTAIN - held_out.confidence + 9) // 10  # θ in tenths of a percent
    test = np.cumsum(np.bincount(errors, minlength=1001)).tolist()
    matched = np.cumsum(np.bincount(errors[held_out.right], minlength=1001)).tolist()
    curve = [Counts(right, held_out.gold, kept) for right, kept in zip(matched, test, strict=True)]
    useful = [
        (tenths, counts)
        for tenths, counts in enumerate(curve)
        if counts.recall >= _LEAST_USEFUL_RECALL
    ]
    precise = [tenths for tenths, counts in useful if counts.precision >= held_out.aim(precision)]
    best = max(((counts.f(), tenths) for tenths, counts in useful), default=(0, 1000))[1]
    return expect(held_out, max(precise, default=best) / 10)


def theta_table(ways: Sequence[HeldOut]) -> tuple[tuple[float, float], ...]:
    """Each precision that can be had in every way of parsing, with its θ."""
    table = []
    for precision in _PRECISIONS:
        expected = [choose_theta(held_out, precision) for held_out in ways]
        if all(own.counts.precision >= ways[0].aim(precision) for own in expected):
            table.append((float(precision), min(own.theta for own in expected)))
    return tuple(table)
