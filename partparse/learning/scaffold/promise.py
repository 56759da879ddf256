"""Choosing θ for a wanted precision, and saying what to expect of it."""

from collections.abc import Sequence

import numpy as np

from partparse.learning.promise import LEAST_USEFUL_RECALL, Expectation, warn_if_doubtful
from partparse.learning.scaffold.verification import HeldOut
from partparse.parsing.kernel.layout import CERTAIN
from partparse.scoring import Counts

DEFAULT_PRECISION = 95.0
_PRECISIONS = (50, 60, 70, 75, 80, *range(82, 90, 2), *range(90, 100), 99.5)  # in the table


def make_promise(
    results: Sequence[HeldOut],
    theta: float | None,
    precision: float | None,
    summary: dict[str, str],
) -> float:
    """Return the grammar's θ, and say in `summary` what to expect of it.

    `results` are with gold tags and, if the guide tags, with its tags. Unless θ is given, it is
    chosen so that both reach the precision.
    """
    if theta is None:
        precision = DEFAULT_PRECISION if precision is None else precision
        choices = (choose_theta(result, precision) for result in results)
        strictest = min(choices, key=lambda choice: choice.theta)
        warn_if_doubtful(strictest, precision, results[0].aim(precision))
        theta = strictest.theta
    summary["θ"] = f"{theta:g}" + ("" if precision is None else f" (for {precision:g}% precision)")
    for name, result in zip(("expect", "from words"), results, strict=False):
        summary[name] = str(expect(result, float(theta)))
    if (more := results[0].optimism - 1) > 0:
        summary["allow for"] = (
            f"{more:.0%} more errors on new text, since silver flatters the folds"
        )
    return float(theta)


def expect(held_out: HeldOut, theta: float) -> Expectation:
    """Score the held-out brackets that θ keeps."""
    kept = held_out.confidence >= CERTAIN - round(100 * theta)
    counts = Counts(int(held_out.right[kept].sum()), held_out.gold, int(kept.sum()))
    # Errors cluster in documents, so the spread is taken over parts, not over brackets.
    residuals = np.bincount(held_out.parts[kept], held_out.right[kept] - counts.precision / 100)
    return Expectation(theta, counts, 200 * float(np.linalg.norm(residuals)) / max(counts.test, 1))


def choose_theta(held_out: HeldOut, precision: float) -> Expectation:
    """Find the highest θ that reaches the precision with a useful recall.

    If there is none, take the θ with the best F0.4.
    """
    errors = (CERTAIN - held_out.confidence + 9) // 10  # the lowest θ that keeps each, in tenths
    test = np.cumsum(np.bincount(errors, minlength=1001)).tolist()
    matched = np.cumsum(np.bincount(errors[held_out.right], minlength=1001)).tolist()
    curve = [Counts(right, held_out.gold, kept) for right, kept in zip(matched, test, strict=True)]
    useful = [
        (tenths, counts)
        for tenths, counts in enumerate(curve)
        if counts.recall >= LEAST_USEFUL_RECALL
    ]
    precise = [tenths for tenths, counts in useful if counts.precision >= held_out.aim(precision)]
    best = max(((counts.f(), tenths) for tenths, counts in useful), default=(0, 1000))[1]
    return expect(held_out, max(precise, default=best) / 10)


def theta_table(results: Sequence[HeldOut]) -> tuple[tuple[float, float], ...]:
    """List (precision, θ) for each precision that all results reach, for `--precision`."""
    table = []
    for precision in _PRECISIONS:
        choices = [choose_theta(held_out, precision) for held_out in results]
        if all(choice.counts.precision >= results[0].aim(precision) for choice in choices):
            table.append((float(precision), min(choice.theta for choice in choices)))
    return tuple(table)
