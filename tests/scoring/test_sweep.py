"""A sweep over five brackets, small enough to work out on paper."""

import pytest

from partparse import Parse, Span
from partparse.scoring.sweep import Sweep

GOLD = "(S (NP (DT the) (NN rain)) (VP (VBD hit) (NP (NN town))))"
SPANS = [
    Span("NP", 0, 2, confidence=0.98),  # right
    Span("X", 1, 3, confidence=0.92),
    Span("NP", 3, 4, confidence=0.75),  # right
    Span("VP", 2, 4, confidence=0.45),  # right
    Span("X", 0, 4, confidence=0.25),
]


@pytest.fixture
def curve(tree):
    gold = tree(GOLD)
    parse = Parse(children=gold.tokens())
    parse.dissolved = SPANS
    return Sweep([(gold, parse)])


def test_a_bracket_is_kept_from_the_theta_that_equals_its_error(curve):
    assert [curve.at(theta).recall for theta in (1.99, 2, 24.99, 25)] == [0, 25, 25, 50]
    assert [curve.at(theta).complete_trees for theta in (74.99, 75)] == [0, 100]


def test_there_is_a_point_for_each_error(curve):
    points = [(point.theta, round(point.precision), point.recall) for point in curve.points()]
    assert points == [(2, 100, 25), (8, 50, 25), (25, 67, 50), (55, 75, 75), (75, 60, 75)]
    assert (curve.best_f1().theta, curve.best_f1().f1) == (55, 75)


@pytest.mark.parametrize(("precision", "theta"), [(100, 2), (76, 2), (75, 55), (60, 55)])
def test_recall_at_a_precision_looks_past_a_dip_and_accepts_equality(curve, precision, theta):
    assert curve.at_precision(precision).theta == theta


def test_a_precision_that_is_never_reached(curve):
    assert curve.at_precision(101) is None


def test_too_much_and_too_little_confidence_do_not_cancel(curve):
    bins = [(round(bin.confidence, 2), bin.accuracy, bin.brackets) for bin in curve.calibration()]
    assert bins == [(0.25, 0, 1), (0.45, 1, 1), (0.75, 1, 1), (0.95, 0.5, 2)]
    assert curve.calibration_error() == pytest.approx((0.25 + 0.55 + 0.25 + 2 * 0.45) / 5)
