"""Guides for tests: random ones, and a configuration that learns in seconds."""

from pathlib import Path

import numpy as np

from partparse.grammar.guide import MAX_SUM, Guide, GuideSizes
from partparse.learning.options import GuideConfig
from tests.helpers import random_grammars

VERSION_2 = Path(__file__).parents[1] / "data/v2/grammar.rules"
TINY = GuideConfig(GuideSizes(32, 32, 1, 32), passes=4, learning_rate=0.02)


def random_guide(seed, sizes=TINY.sizes, spread=24, labels=("X", "Y")):
    """Make a guide that knows the words and tags of `random_grammars`, and some of its labels."""
    random = np.random.default_rng(seed)
    inputs = {
        "word": ["one", "two", "학교"],
        "shape": ["a"],
        "kinds": ["k"],
        "tag": random_grammars.TAGS,
    }
    guide = Guide(sizes, list(labels), random_grammars.TAGS, inputs, {"k": ["x-ray"]}, {}, b"", b"")
    weights, biases = guide.counts()
    return guide._replace(
        weights=random.normal(0, spread, weights).clip(-128, 127).astype(np.int8).tobytes(),
        biases=random.normal(0, 8 * spread, biases).clip(-MAX_SUM, MAX_SUM).astype("<i2").tobytes(),
    )


def biased_guide(**odds):
    """Make a guide that gives each label fixed log odds, as a step and as a phrase."""
    guide = random_guide(0, spread=0, labels=odds)
    biases = np.frombuffer(guide.biases, "<i2").copy()
    biases[-2 * len(odds) :] = np.repeat(list(odds.values()), 2) * 256
    return guide._replace(biases=biases.tobytes())
