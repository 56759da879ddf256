from random import Random

import pytest

from partparse import Parser, read_sentences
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
            headings = [n for n, line in enumerate(lines) if "A rule that would build it" in line]
            (tmp_path / "x").write_text("\n".join(lines[headings[0] + 1 :]) if headings else "")
            spans = Parser(GUIDED, extra_rules=tmp_path / "x").parse(tokens).spans()
            assert any((s.start, s.end) == span and label in (None, s.label) for s in spans)
            tried += len(headings)
    assert tried > 25 and not caplog.messages
