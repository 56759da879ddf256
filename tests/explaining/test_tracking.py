"""`partparse explain --rule`."""

from pathlib import Path

import pytest
from click.testing import CliRunner

from partparse import InputError
from partparse.cli import explain

RULES = """partparse rules 2
theta 20
JJ NN -> NP  {9 of 9, error 1%}
DT NP -> (NP DT *NP)  {9 of 9, error 2%}
| IN NP | . -> null  {9 of 9, error 2%}
IN NP -> PP  {9 of 9, error 6%}
NN VBD -> X  {1 of 9, error 90%}
tiers 5 20
end
"""
TEXT = "The/DT old/JJ cat/NN slept/VBD in/IN warm/JJ beds/NN ./.\n"


@pytest.fixture(autouse=True)
def files(folder):
    Path("r").write_text(RULES)


def run(address, *arguments, text=TEXT):
    arguments = ["-r", "r", "--rule", address, *arguments]
    return CliRunner().invoke(explain.command, arguments, text, catch_exceptions=False)


def report(mine, address="x:1", text=TEXT):
    Path("x").write_text(mine)
    return [line.strip() for line in run(address, text=text).stdout.splitlines()]


def test_the_whole_report():
    text = "in/IN March/NNP 5/CD\nApril/NNP 5/CD\nMarch/NNP fifth/JJ\n"
    assert report("# dates\nNNP[word=march] CD -> DATE", "x:2", text) == [
        "x:2  | NNP[word=march] CD | -> (DATE NNP CD)  # added, so trusted",
        "The proper noun “march” and a number form a DATE.",
        "",
        "Fired: 1",
        "sentence 1: in ⟨March/NNP + 5/CD⟩",
        "decided by this rule, as “March” has word=march",
        "",
        "Near misses, the closest first: 2",
        "sentence 3: ⟨March/NNP + fifth/JJ⟩",
        "element 2 must be CD, but “fifth” is tagged JJ",
        "sentence 2: ⟨April/NNP + 5/CD⟩",
        "element 1 needs word=march, but “April” has word=april",
    ]


@pytest.mark.parametrize(
    ("mine", "address", "line"),
    [
        (
            "DT | JJ NN | IN -> Y",
            "x:1",
            "the right neighbour must be IN, but “slept” is tagged VBD",
        ),
        (
            "IN | DT JJ | -> Y",
            "x:1",
            "the left neighbour must be IN, but that is the sentence edge",
        ),
        ("DT RB{*} NN VBD -> Y", "x:1", "element 2 must be RB, but “old” is tagged JJ"),
        (
            "IN NP[word!=beds] -> Y",
            "x:1",
            "element 2 needs word!=beds, but “warm beds” has word=beds",
        ),
        ("NN . NN -> Y", "x:1", "element 3 must be NN, but nothing is left for it"),
        ("A B -> Y", "x:1", "It never fired in 1 sentence, and nothing came near."),
        ("DT JJ -> null\nDT JJ -> Y", "x:2", "x:1 forbids it"),
        ("DT JJ -> null", "x:1", "kept apart by this rule"),
        ("DT JJ -> Y\nJJ NN VBD -> Z", "x:2", "[Y The old] of x:1 was built first"),
        ("NP VBD -> S", "x:1", "To wait for the finished parse, end it with `finally`."),
        ("", "r:6", "r:5 forbids it"),
        ("", "r:7", "[part of NP: old cat] of r:3 was built first"),
        ("NP -> null finally", "x:1", "removed [NP warm beds]"),
        ("VBD IN -> null finally", "x:1", "no bracket lies over just these words"),
        (
            "NN VBD -> Y finally",
            "x:1",
            "they are not sisters in the finished parse: [NP The old cat] holds only some of them",
        ),
    ],
)
def test_what_stood_in_the_way(mine, address, line):
    assert line in report(mine, address)


def test_a_long_list_is_cut():
    assert "… and 14 more; --all shows them" in run("r:3", text=TEXT * 12).stdout
    assert run("3", "--all", text=TEXT * 12).stdout.count("decided by") == 24


def test_a_wrong_address():
    with pytest.raises(InputError, match="r:2: there is no rule on this line; the nearest is on"):
        run("r:2")
    with pytest.raises(InputError, match="other: no such file among the rules in use: r"):
        run("other:3")
    assert run("english").exit_code == run("r:3", "--why", "cat").exit_code == 2
