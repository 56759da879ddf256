"""Columns that are listed in two places are in the same order in both."""

from partparse.grammar.features import ATTRIBUTES, VERIFIER_PLACES
from partparse.parsing.compiling.compiler import Step
from partparse.parsing.kernel import layout


def columns(prefix, names):
    return [getattr(layout, prefix + name.upper()) for name in names]


def test_attributes():
    assert columns("", ATTRIBUTES) == list(range(len(ATTRIBUTES)))


def test_steps():
    assert columns("STEP_", Step._fields) == list(range(layout.STEP_COLUMNS))


def test_the_nodes_around_a_bracket():
    assert columns("AT_", VERIFIER_PLACES) == list(range(len(VERIFIER_PLACES)))
