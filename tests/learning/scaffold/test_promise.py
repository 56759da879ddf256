import numpy as np
import pytest

from partparse.learning.scaffold import verification
from partparse.learning.scaffold.promise import choose_theta, expect, make_promise, theta_table
from partparse.learning.scaffold.verification import HeldOut
from partparse.parallel.workers import Workers


def held_out(*bands):
    """Bands of (confidence in percent, brackets, how many of them are right)."""
    confidence = np.concatenate([[round(100 * percent)] * size for percent, size, _ in bands])
    right = np.concatenate([np.arange(size) < good for _, size, good in bands])
    return HeldOut(confidence, right, np.arange(len(right)) % 20, gold=10_000)


def test_theta_is_the_highest_that_keeps_the_precision():
    expected = choose_theta(held_out((99, 4000, 3960), (80, 1000, 800), (60, 1000, 600)), 95)
    assert expected.theta == 39.9
    assert (expected.counts.precision, expected.counts.recall) == pytest.approx((95.2, 47.6))
    assert expected.reliable


def test_folds_that_are_too_hopeful_must_show_more():
    hopeful = held_out((99, 4000, 3960), (80, 1000, 800), (60, 1000, 600))._replace(optimism=1.15)
    assert choose_theta(hopeful, 95).theta == 19.9
    assert dict(theta_table([hopeful]))[94] == 39.9


def test_few_brackets_promise_nothing():
    assert not expect(held_out((99, 500, 495)), 11).reliable


def test_an_unreachable_precision_still_gives_a_useful_theta():
    assert choose_theta(held_out((85, 5000, 4250), (20, 5000, 1000)), 95).counts.recall == 42.5


def test_theta_stops_just_below_an_error_between_two_tenths():
    expected = choose_theta(held_out((99, 4000, 3960), (80.05, 2000, 1000)), 95)
    assert (expected.theta, expected.counts.test) == (19.9, 4000)


def test_theta_keeps_the_precision_with_gold_tags_and_with_predicted_ones():
    easy = held_out((99, 4000, 3960), (80, 1000, 800), (60, 1000, 600))
    hard = held_out((99, 4000, 3960), (80, 1000, 500))
    assert make_promise([easy], None, 95, {}) == 39.9
    assert make_promise([easy, hard], None, 95, {}) == 19.9
    assert make_promise([hard, easy], None, 95, {}) == 19.9


def test_a_verifier_that_has_only_memorised_noise_is_not_confident():
    random = np.random.default_rng(0)
    inputs = (random.integers(1, 100, (400, 8)) + 100 * np.arange(8)).astype(np.intc)
    right, masks = random.random(400) < 0.5, [np.arange(400) % 2 != fold for fold in range(2)]
    mlp, _, _ = verification._train(inputs, np.zeros(400), right, masks, 0, Workers())
    assert np.abs(mlp.scores(inputs)).mean() < 1.5  # log odds
