import random
from bisect import bisect_left
from pathlib import Path

import pytest

import partparse
from partparse.explaining.history import Firing, Window
from partparse.explaining.trace import Tracer
from partparse.parsing.runner import load_runner

CHECKOUT = Path(__file__).parents[2]
ADDED = """
| DT JJ NN | VBD/VBZ/. -> (NP DT (ADJP JJ) NN)
| IN[word=of/in] NP[length=1] | -> (PP IN *NP)
| PRP | -> (NP (NP PRP))
| NP PP[first_word=with] | -> null
"""


@pytest.fixture(scope="module")
def sentences():
    """Real ones, and scrambled ones that leave many pieces apart."""
    real = list(partparse.read_sentences(CHECKOUT / "tests/data/sample.txt"))
    scrambler = random.Random(1)
    return real + [scrambler.sample(a + b, len(a + b)) for a in real[:8] for b in real[:8]]


@pytest.fixture(scope="module", params=["learned", "edited", "classic", "guided"])
def tracer(request, sample_rules, tmp_path_factory):
    path = tmp_path_factory.mktemp("trace") / "my.rules"
    if request.param == "classic":
        partparse.learn(CHECKOUT / "treebank/news.mrg", 26, method="classic").save(path)
    elif request.param == "guided":
        path = CHECKOUT / "tests/data/v2/grammar.rules"
    else:
        path.write_text(sample_rules.read_text() + ADDED * (request.param == "edited"))
    return Tracer(path, load_runner(path))


@pytest.fixture(scope="module")
def traces(tracer, sentences):
    return [tracer.trace(parse) for parse in tracer.runner.parse_many(sentences)]


def test_each_firing_is_the_first_rule_that_matches_its_window(tracer, traces):
    firings = [phrase.firing for trace in traces for phrase in trace.phrases]
    assert sum(bool(rule.conditions) for rule, *_ in firings) > 20
    for rule, window, _ in firings:
        assert rule in tracer.decide(window)


def test_no_rule_could_join_the_last_pieces(tracer, sentences):
    unmatched = 0
    for trace in map(tracer.trace, tracer.runner.parse_many(sentences)):
        row = trace.row()
        assert [node.start for node in row] == [0] + [node.end for node in row[:-1]]
        for start in range(len(row)):
            for end in range(start + 2, len(row) + 1):
                rules = tracer.decide(window := Window.over(row, start, end))
                assert all(tracer.scores(Firing(r, window)).barred for r in rules if r.structure)
                unmatched += not rules
    assert unmatched > 10


def test_the_brackets_are_those_of_the_parse(traces):
    for trace in traces:
        for dissolved, spans in ((False, trace.parse.spans()), (True, trace.parse.dissolved)):
            assert [span[:5] for span in spans] == [
                (node.label, node.start, node.end, node.confidence, node.firings()[-1].rule.line)
                for node in trace.brackets
                if node.dissolved == dissolved
            ]


def test_every_firing_belongs_to_a_bracket(traces):
    for trace in traces:
        told = {id(firing) for node in trace.brackets for firing in node.firings()}
        assert told == {id(phrase.firing) for phrase in trace.phrases}


def test_no_rival_had_a_better_tier_than_the_match_that_fired(tracer, sentences):
    def tier(match):
        error = round(100 - 100 * tracer.scores(match).both, 6)
        return -1 if match.rule.trusted else bisect_left(tracer.grammar.tiers, error)

    contests = 0
    for parse in tracer.runner.parse_many(sentences):
        for firing in (phrase.firing for phrase in tracer.trace(parse).phrases):
            # A match of one element may be barred, to end a cycle.
            rivals = [rival for rival in tracer.rivals(firing) if len(rival.window.elements) > 1]
            assert all(tier(rival) >= tier(firing) for rival in rivals)
            contests += len(rivals)
    assert contests > 5


def test_an_empty_sentence_has_an_empty_trace(tracer):
    assert tracer.trace(tracer.runner.parse([])).row() == []
