import random

import pytest

from partparse.explaining.history import Window
from partparse.explaining.trace import Tracer
from partparse.grammar.checks.dead import dead_rules
from partparse.grammar.file.reader import parse_grammar
from partparse.parsing.runner import load_runner
from partparse.tree import Token

SETTINGS = "tags DT NN NNS IN", "class N+ NN NNS", "DT N+ -> NP"  # so a case begins on line 5
LEARNED = "{9 of 10, error 10%}"


def grammar(*lines):
    return parse_grammar("\n".join(["partparse rules 1", *lines, "end"]), "test.rules")


@pytest.mark.parametrize(
    ("lines", "reason"),
    [
        (["DT N+[word=cat] -> null"], "line 4 takes all its cases"),
        (["IN[word=a/b] NP -> null", "DT | IN[word=a] NP | -> PP"], "line 5 takes"),
        (["IN[word=a] -> null", "IN[first_word=A] -> PP"], "line 5 takes"),
        (["IN[word=a] -> null", "IN[word=b] -> null", "IN[word=a/b] -> PP"], "lines 5, 6 take"),
        (["NN -> X", "NNS -> Y", "N+ -> Z"], "lines 5, 6 take"),
        (["IN[word=a word=b] -> PP"], "word=b contradicts"),
        (["IN[tag=DT] -> PP"], "tag=DT contradicts"),
        (["NP[label=DT] -> S"], "label=DT contradicts"),
        (["IN[word=under suffix=ing] -> PP"], "none of the words has the suffix"),
        (["IN[length=2] -> PP"], "cannot hold of a token"),
        (["DT <edge> | IN | -> PP"], "beyond the sentence edge"),
        (["| IN | <edge>[word=a] -> PP"], "beyond the sentence edge"),
        (["IN[word=<edge>] -> PP"], "never the sentence edge"),
        (["IN Np -> PP"], "Np is not a tag, and no rule builds it"),
        (["VP | IN | -> PP"], "VP is not a tag"),
        (["IN PP -> PP"], "no rule that can fire builds it"),
        (["NP[tag=NP] -> S"], "no such tag"),
        (["NP[length=5] -> S"], "lengths are 1, 2, 3, 4, 5-6"),
        (["NP[suffix=tion] -> S"], "at most 3 characters"),
        (["NP[shape=Aaa] -> S"], "a shape is"),
        (['NP[word="in vitro"] -> S'], "no spaces"),
    ],
)
def test_the_last_rule_is_dead(lines, reason):
    [finding] = dead_rules(grammar(*SETTINGS, *lines))
    assert finding.rule.line == 4 + len(lines)
    assert reason in finding.reason


@pytest.mark.parametrize(
    "lines",
    [
        ["IN[word=a] -> null", "IN[word=a/b] -> PP"],
        ["IN[word=a] NP -> null", "IN NP[word=a] -> PP"],
        [f"IN NP -> null {LEARNED}", "IN[word=a] NP -> PP"],  # an added rule is tried first
        ["NP[length=5/5-6 tag=NN/XX first_child=DT] -> S"],
        ["<edge> DT | IN | <edge> <edge> -> PP"],
        ["NN -> X", "N+ -> Z"],
        ["NP[word=a first_word=b] -> S"],
        ["DT IN -> IN", "IN[length=2 tag=DT] -> PP"],  # a tag that is also a phrase label
        ["IN NP -> (S (PP IN NP))", "PP -> X"],
    ],
)
def test_no_false_alarm(lines):
    assert dead_rules(grammar(*SETTINGS, *lines)) == []


def test_an_added_rule_shadows_a_learned_one_above_it():
    [finding] = dead_rules(grammar(f"A -> X {LEARNED}", "A -> null"))
    assert finding.rule.line == 2
    assert "added rules are tried first" in finding.reason


def test_a_dead_rule_takes_those_that_need_its_label():
    rules = grammar(*SETTINGS, "DT N+ -> QP", "IN QP -> PP", "PP | IN | -> X")
    assert [finding.rule.line for finding in dead_rules(rules)] == [5, 6, 7]


def test_without_a_list_of_tags_any_name_can_be_one():
    assert dead_rules(grammar("FOO BAR[last_tag=BAR] -> X")) == []


def random_rule(generator):
    names = ["A", "B", "C", "P", "Q"]
    values = {
        **dict.fromkeys(["label", "tag", "first_tag", "last_child"], (*names, "<edge>")),
        **dict.fromkeys(["word", "last_word", "suffix"], ("x", "y", "<edge>")),
        "length": ("1", "2", "<edge>"),
    }

    def element(name):
        tests = generator.choices(list(values), k=generator.choice([0, 0, 1, 1, 2]))
        spelt = [
            f"{t}={'/'.join(generator.sample(values[t], generator.randint(1, 2)))}" for t in tests
        ]
        return f"{name}[{' '.join(spelt)}]" if tests else name

    left, right = (" ".join(element("_") for _ in range(generator.choice([0, 0, 2]))) for _ in "lr")
    middle = " ".join(
        map(element, generator.choices([*names, "K+"], k=generator.choice([1, 1, 2])))
    )
    return f"{left} | {middle} | {right} -> {generator.choice(['P', 'Q', 'C', 'null'])}"


def test_no_rule_that_decides_anything_is_called_dead(write_rules):
    generator, alarms, decisions = random.Random(0), 0, 0
    tokens = [Token(word, tag) for word in "xyz" for tag in "ABC"]
    for _ in range(30):
        rules = "\n".join(random_rule(generator) for _ in range(25))
        path = write_rules(f"tags A B C\nclass K+ A B\n{rules}")
        tracer = Tracer(path, load_runner(path))
        dead = {finding.rule.line for finding in dead_rules(tracer.grammar)}
        deciding = set()
        for _ in range(30):
            trace = tracer.trace(
                tracer.runner.parse(generator.choices(tokens, k=generator.randint(1, 5)))
            )
            for row in map(trace.row, range(len(trace.phrases) + 1)):
                windows = (Window.over(row, i, i + n) for i in range(len(row)) for n in (1, 2))
                deciding.update(rule.line for at in windows for rule in tracer.decide(at))
        assert not dead & deciding
        alarms, decisions = alarms + len(dead), decisions + len(deciding)
    assert alarms > 200 and decisions > 100
