import re
from random import Random

import pytest

from partparse import Parser, Token, read_sentences
from partparse.explaining.explanation import Explainer
from partparse.explaining.trace import Tracer
from partparse.parsing.runner import load_runner
from tests.conftest import CHECKOUT

GUIDED = CHECKOUT / "tests/data/v2/grammar.rules"


@pytest.mark.parametrize("label", [None, "NP", "NEW"])
def test_the_suggested_rule_builds_the_span(tmp_path, caplog, label):
    random, tracer, tried = Random(0), Tracer(GUIDED, load_runner(GUIDED)), 0
    for tokens in read_sentences(CHECKOUT / "tests/data/sample.txt"):
        explainer = Explainer(tracer, tracer.trace(tracer.runner.parse(tokens)))
        guesses = [(node.start, node.end) for node in explainer.trace.phrases]
        for span in (
            random.choice(guesses),
            tuple(sorted(random.sample(range(len(tokens) + 1), 2))),
        ):
            lines = list(explainer.about(*span, label))
            headings = [
                n for n, line in enumerate(lines) if re.search("would (build|relabel)", line)
            ]
            (tmp_path / "x").write_text("\n".join(lines[headings[0] + 1 :]) if headings else "")
            spans = Parser(GUIDED, extra_rules=tmp_path / "x").parse(tokens).spans()
            assert any((s.start, s.end) == span and label in (None, s.label) for s in spans)
            tried += len(headings)
    assert tried > 25 and not caplog.messages


@pytest.mark.parametrize(
    ("mine", "span", "remark"),
    [
        ("DT NN VBD -> S", (0, 2), "finally"),  # even from below, the longer match wins
        ("NP -> null finally", (0, 2), "finally"),  # it removes what any other rule builds
        ("DT NN -> null", (0, 2), "above your others"),
    ],
)
def test_a_suggestion_gets_past_the_rules_that_are_there(tmp_path, mine, span, remark):
    path, tokens = tmp_path / "x", [Token("the", "DT"), Token("dog", "NN"), Token("ran", "VBD")]
    path.write_text(mine)
    tracer = Tracer("none", load_runner("none", extra_rules=path))
    lines = list(Explainer(tracer, tracer.trace(tracer.runner.parse(tokens))).about(*span, "NP"))
    heading = next(n for n, line in enumerate(lines) if "would build it" in line)
    suggestion = "\n".join(lines[heading + 1 :])
    assert remark in suggestion
    path.write_text(f"{suggestion}\n{mine}" if "above" in suggestion else f"{mine}\n{suggestion}")
    assert ("NP", *span) in [s[:3] for s in Parser("none", extra_rules=path).parse(tokens).spans()]


def test_a_suggestion_does_not_build_on_a_half_built_phrase(write_rules):
    path = write_rules("V P -> VP  {9 of 9, error 1%}\nVP N -> (VP *VP N)  {9 of 9, error 1%}")
    tracer = Tracer(path, load_runner(path))
    parse = tracer.runner.parse([Token("turn", "V"), Token("off", "P"), Token("lights", "N")])
    lines = Explainer(tracer, tracer.trace(parse)).about(0, 2, "VERB")
    assert "  | V[word=turn] P[word=off] | -> (VERB V P)" in lines
