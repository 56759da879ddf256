"""What held-out folds say to expect of a grammar, and the warnings if that promises too little."""

import logging
from typing import NamedTuple

from partparse.scoring import Counts

_log = logging.getLogger(__name__)
# A promise needs this many brackets on the held-out folds, and at most this margin in points.
_MIN_BRACKETS, _MAX_MARGIN = 3_000, 1.5
LEAST_USEFUL_RECALL = 10.0


class Expectation(NamedTuple):
    """How held-out folds did at a θ. `margin` is twice the standard error of precision."""

    theta: float
    counts: Counts
    margin: float

    @property
    def reliable(self) -> bool:
        return self.counts.test >= _MIN_BRACKETS and self.margin <= _MAX_MARGIN

    def __str__(self) -> str:
        return (
            f"precision {self.counts.precision:.1f} ± {self.margin:.1f}, "
            f"recall {self.counts.recall:.1f}, as on held-out folds"
        ) + ("" if self.reliable else "; too few brackets to rely on")


def warn_if_doubtful(expected: Expectation, precision: float, aim: float) -> None:
    """Warn unless `precision` can be promised, for which the folds must reach `aim`."""
    if expected.counts.precision < aim:
        _log.warning(
            "cannot promise %g%% precision: the treebank is too small or too hard for it, "
            "so θ = %g favours precision and still finds phrases",
            precision,
            expected.theta,
        )
    elif not expected.reliable:
        _log.warning(
            "the treebank is too small to promise %g%% precision; θ = %g is a best guess",
            precision,
            expected.theta,
        )
