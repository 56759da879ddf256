"""The conventions and the variants of the trees that `english` learns from."""

import runpy
from random import Random

import pytest

from partparse import read_trees
from tests.conftest import CHECKOUT


def script(name):
    return runpy.run_path(str(CHECKOUT / f"scripts/models/english_{name}.py"))


@pytest.fixture
def trees(tmp_path):
    def read(text):
        (tmp_path / "a.mrg").write_text(f"(TOP {text})\n")
        return list(read_trees(tmp_path / "a.mrg"))

    return read


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("(PP (IN to) (NP (NP (PRP it))))", "(PP (TO to) (NP (PRP it)))"),
        ("(S (REF (NP (NNP Ann))) (VP (VB go)))", "(S (NP (NNP Ann)) (VP (VB go)))"),
        ("(NP (EDITED (DT a)) (DT a) (NX (NN cat)))", "(NP (DT a) (DT a) (NML (NN cat)))"),
        ("(SBAR (NP (WP who)) (VP (VBD ran)))", "(SBAR (WHNP (WP who)) (VP (VBD ran)))"),
    ],
)
def test_the_sources_get_one_style(trees, source, expected):
    assert [*map(str, script("conventions")["in_one_style"](trees(source)))] == [
        f"(TOP {expected})"
    ]


def test_a_tree_with_a_mistyped_tag_is_left_out(trees):
    assert not list(script("conventions")["in_one_style"](trees("(NP (PRO$ my) (NN cat))")))


def test_a_sentence_gives_fragments_with_and_without_a_stop(trees):
    sentence = trees(
        "(S (NP (DT The) (NN shop)) (VP (VBZ sells) (NP (DT a) (JJ good) (NN lamp))) (. .))"
    )
    random = Random(0)
    fragments = script("fragments")["with_fragments"](sentence * 2000, random)
    assert {
        "(TOP (NP (JJ Good) (NN lamp)) (. !))",
        "(TOP (NP (JJ good) (NN lamp)))",
        "(TOP (FRAG (NP (JJ Good) (NN lamp)) (, ,) (NP (JJ good) (NN lamp)) (. .)))",
        "(TOP (FRAG (WHNP (WP What)) (NP (DT a) (JJ good) (NN lamp)) (. !)))",
        "(TOP (S (VP (VBZ Sells) (NP (DT a) (JJ good) (NN lamp))) (. .)))",
        "(TOP (S (NP (NN Shop)) (VP (VBZ sells) (NP (JJ good) (NN lamp)))))",
    } <= set(map(str, script("variants")["restyled"](fragments, random)))
