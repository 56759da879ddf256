import pytest

from partparse import PartparseError, Token, Tree, learn
from partparse.learning.heads import choose_heads
from partparse.learning.survey import Survey
from tests.helpers.writers import export, phrase


def tree(label, head, tags):
    return Tree("TOP", [phrase(label, head, *(Token(f"w{tag}", tag) for tag in tags))])


TREES = [tree("X", 0, "AB"), tree("X", 1, "BA"), tree("X", 2, "BCB"), tree("Y", 0, "BAB")] * 3


def test_the_table_repeats_the_marks():
    table = choose_heads("auto", Survey([*TREES, tree("Z", None, "CA"), tree("Z", None, "CB")]))
    assert table.name == "marked"
    assert [table.head("X", tags) for tags in ("AB", "BA", "BCB", "CBA")] == [0, 1, 2, 2]
    assert (table.head("Y", "BAB"), table.head("Z", "CA")) == (0, 0)


def test_marks_reach_the_learner_from_a_file(tmp_path):
    (tmp_path / "a").write_text(export(TREES))
    assert learn(tmp_path / "a", method="classic").heads.name == "marked"


def test_a_treebank_without_marks():
    survey = Survey([tree("X", None, "AB")])
    assert choose_heads("auto", survey).name != "marked"
    with pytest.raises(PartparseError, match="marks no heads"):
        choose_heads("marked", survey)
