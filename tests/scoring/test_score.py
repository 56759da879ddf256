import pytest

from partparse.scoring import Counts, Score


def test_figures_are_in_percent():
    counts = Counts(matched=3, gold=6, test=4)
    assert (counts.precision, counts.recall, counts.f1) == (75, 50, 60)
    assert counts.f(0.4) == pytest.approx(1.16 * 75 * 50 / (0.16 * 75 + 50))
    assert counts.f(0) == 75


def test_nothing_scores_zero():
    figures = Score().to_dict()
    assert figures["precision"] == figures["f1"] == figures["average_crossing"] == 0
    assert "exact match        0.00%" in str(Score())


def test_scores_add():
    short = Score(1, 2, 3, sentences=1)
    first = Score(1, 2, 3, sentences=1, labels={"NP": Counts(1, 2, 3)}, short=short)
    second = Score(1, 1, 2, crossing=1, labels={"NP": Counts(1, 1, 1), "VP": Counts(0, 0, 1)})
    labels = {"NP": Counts(2, 3, 4), "VP": Counts(0, 0, 1)}
    total = Score(2, 3, 5, crossing=1, sentences=1, labels=labels, short=short)
    assert first + second == sum([second, first]) == total
    assert (first + first).short == Score(2, 4, 6, sentences=2)
    assert first.labels == {"NP": Counts(1, 2, 3)}
