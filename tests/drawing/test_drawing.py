import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

from partparse import Token, Tree, read_trees
from partparse.drawing.figures import draw_svg, draw_text, svg_document
from partparse.drawing.text import display_width

SAMPLE = list(read_trees(Path(__file__).parents[1] / "data/sample.mrg"))
ODD = ["<script>", "</svg>", "&amp;", "(", "]]>", "\U000f0000", "\u0301", "می\u200cروم", "%s"]


def flat(*words):
    return Tree("TOP", [Tree("NP", [Token(word, "N") for word in words])])


def texts(svg):
    return [node.text for node in ElementTree.fromstring(svg).findall(".//{*}text")]


def chain(depth):
    tree = Tree("X", [Token("w0", "N")])
    for index in range(1, depth):
        tree = Tree("X", [tree, Token(f"w{index}", "N")])
    return tree


def test_a_small_tree():
    tree = Tree("TOP", [Tree("NP", [Token("the", "DT"), Token("cat", "NN")])])
    assert [line.split() for line in draw_text(tree).splitlines()] == [
        *(["TOP"], ["│"], ["NP"], ["┌───┴───┐"]),
        *(["DT", "NN"], ["│", "│"], ["the", "cat"], []),
    ]


@pytest.mark.parametrize(
    ("word", "twin"), [("猫", "ab"), ("위원회", "abcdef"), ("ｶﾀ", "ab"), ("cafe\u0301", "abcd")]
)
def test_a_word_takes_the_room_of_its_cells(word, twin):
    assert draw_text(flat(word, word, "x")) == draw_text(flat(twin, twin, "x")).replace(twin, word)
    assert draw_svg(flat(word, "x")) == draw_svg(flat(twin, "x")).replace(f">{twin}<", f">{word}<")


def test_odd_words_stay_text():
    assert draw_text(flat(*ODD)).splitlines()[-2].split() == ODD
    assert texts(draw_svg(flat(*ODD)))[3::2] == ODD


def test_control_characters_are_spelt_out():
    tree = Tree("A\x07", [Token("\x1b[2J", "\x00"), Token("\u202e\ufffe\ud800", "N")])
    shown = ["A\\x07", "\\x00", "\\x1b[2J", "N", "\\u202e\\ufffe\\ud800"]
    assert texts(draw_svg(tree)) == shown
    assert set(shown) <= set(draw_text(tree).split())


@pytest.mark.parametrize("tree", [chain(1200), flat(*(f"w{n}" for n in range(1200)))], ids=range(2))
def test_deep_and_long_trees_lose_no_word(tree):
    words = sorted(word for word, _ in tree.tokens())
    assert sorted(re.findall(r"w\d+", draw_text(tree))) == words
    assert sorted(text for text in texts(draw_svg(tree)) if text[0] == "w") == words


@pytest.mark.parametrize("width", [40, 60])
def test_panels_fit_the_terminal_and_refer_to_each_other(width):
    cut = 0
    for tree in SAMPLE:
        before, drawing = str(tree), draw_text(tree, width)
        assert max(map(display_width, drawing.splitlines())) <= width
        assert all(word in drawing for word, _ in tree.tokens())
        names = re.findall(r"\[\d+\]", drawing)
        assert all(names.count(name) >= 2 for name in names)
        assert str(tree) == before
        cut += bool(names)
    assert cut


def test_a_tree_that_fits_stays_whole():
    for tree in SAMPLE:
        whole = draw_text(tree)
        assert draw_text(tree, max(map(display_width, whole.splitlines()))) == whole


def test_several_trees_make_one_document():
    document = svg_document(iter([flat("a"), Tree("TOP"), flat("b")]))
    assert texts(document) == ["TOP", "NP", "N", "a", "TOP", "TOP", "NP", "N", "b"]
    assert texts(svg_document([])) == []


def test_jupyter_gets_the_picture():
    assert "postponed" in texts(SAMPLE[0]._repr_svg_())
