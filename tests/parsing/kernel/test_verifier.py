import pytest

from partparse import Token
from partparse.grammar.content import VERIFIER_UNITS, VerifierWeights
from partparse.parsing.compiling.compiler import compile_grammar
from partparse.parsing.engine import Engine
from partparse.parsing.inputs import parse_sentences
from partparse.parsing.loading import load_grammar


@pytest.mark.parametrize(
    ("log_odds", "confidence"), [(-99, 0), (0, 0.5), (2, 0.8808), (99, 0.9999)]
)
def test_only_a_trusted_bracket_is_certain(write_rules, log_odds, confidence):
    grammar = load_grammar(write_rules("a -> X {1 of 2, error 50%}\nb -> Y"))
    zeros = (0,) * VERIFIER_UNITS
    grammar.verifier = VerifierWeights({("self", "label"): {}}, zeros, zeros, 1.0, log_odds)
    [tree] = parse_sentences(
        Engine(compile_grammar(grammar)), [[Token("a", "a"), Token("b", "b")]], 0
    )
    assert [span.confidence for span in tree.spans()] == [confidence, 1]
