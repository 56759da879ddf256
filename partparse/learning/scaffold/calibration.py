"""Fitting the calibration, which turns the guide's score of a bracket into its confidence."""

import numpy as np
from scipy.special import expit

from partparse.grammar.content import Calibration
from partparse.grammar.features import DOUBTS, GRADES
from partparse.learning.corpus import Array
from partparse.learning.scaffold.mlp import calibrate
from partparse.parsing.kernel import layout

FEATURES = [("self", name) for name in DOUBTS]
_DIGITS = 4


def fit_calibration(symbols: Array, odds: Array, right: Array) -> tuple[Calibration, Array]:
    """Return the calibration, and the chance that it gives each bracket of being right.

    `symbols` is [bracket, feature], and `odds` has the guide's log odds. A handful of weights
    cannot learn thousands of brackets by heart, so these chances need no folds of their own.
    """
    grades = symbols.astype(int) - layout.NO_DOUBT
    grades[(grades < 0) | (grades >= GRADES)] = 0  # as for the `use_doubt` of a root
    varying = np.flatnonzero(np.ptp(grades, axis=0))
    guide, *weights, base = np.round(calibrate(right, odds, *grades.T[varying]), _DIGITS).tolist()
    doubts = tuple(zip((FEATURES[n][1] for n in varying), weights, strict=True))
    chances = expit(base + guide * odds + grades[:, varying] @ weights)
    return Calibration(base, guide, doubts), chances
