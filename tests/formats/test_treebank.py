import logging

import pytest

from partparse import PartparseError, ReadOptions, read_trees
from partparse.formats import check_trees
from partparse.formats.annotation import MultiwordToken
from partparse.formats.options import for_grammar
from partparse.formats.treebank import read_training_treebank


def sentence(noun_tag="NN", verb_tag="VB", noun="dogs", verb="bark"):
    return (
        f"1\t{noun}\t_\tNOUN\t{noun_tag}\t_\t2\tnsubj\t_\t_\n"
        f"2\t{verb}\t_\tVERB\t{verb_tag}\t_\t0\troot\t_\t_\n\n"
    )


def tags(treebank):
    return [tag for _, tag in treebank.trees[0].tokens()]


def test_a_tree_keeps_what_the_file_says_of_its_text(write):
    path = write(
        "# text = du vin.\n"
        "1-2\tdu\t_\t_\t_\t_\t_\t_\t_\t_\n"
        "1\tde\tde\tADP\t_\t_\t3\tcase\t_\t_\n"
        "2\tle\tle\tDET\t_\t_\t3\tdet\t_\t_\n"
        "3\tvins\tvin\tNOUN\t_\t_\t0\troot\t_\tSpaceAfter=No\n"
    )
    (tree,) = check_trees(list(read_trees(path)))
    assert tree.annotation.text == "du vin."
    assert tree.annotation.multiword_tokens == (MultiwordToken("du", 0, 2),)
    words = [(word.lemma, word.space_after) for word in tree.annotation.words]
    assert words == [("de", False), ("le", True), ("vin", False)]


@pytest.mark.parametrize(
    ("parts", "taken"),
    [
        (["dev", "test", "train"], ["train"]),
        (["dev", "train-a", "train-b"], ["train-a", "train-b"]),
        (["test"], ["test"]),
    ],
)
def test_a_cloned_folder_gives_its_training_file(tmp_path, caplog, parts, taken):
    caplog.set_level(logging.INFO)
    for part in parts:
        (tmp_path / f"en_x-ud-{part}.conllu").write_text(sentence(noun=part))
    (tmp_path / "stats.xml").write_text("<treebank/>")
    (tmp_path / "eval.log").write_text("Running the validator")
    assert [tree.tokens()[0].word for tree in read_training_treebank(tmp_path).trees] == taken
    assert f"taking en_x-ud-{taken[0]}.conllu" in caplog.text


def test_a_useful_xpos_is_kept_unless_overruled(write):
    path = write(sentence())
    treebank = read_training_treebank(path)
    assert (treebank.projection, treebank.upos) == ("relations", {"NN": "NOUN", "VB": "VERB"})
    assert tags(read_training_treebank(path, ReadOptions(tags="upos"))) == ["NOUN", "VERB"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("".join(sentence(f"N{number}") for number in range(101)), "102 different tags"),
        (sentence("NN", "_"), "50% of the words have no XPOS"),
        (sentence("W", "W"), "merges parts of speech"),
    ],
    ids=["many", "missing", "coarse"],
)
def test_upos_is_taken_where_xpos_is_hard_to_learn_from(write, caplog, text, cause):
    caplog.set_level(logging.INFO)
    path = write(text)
    treebank = read_training_treebank(path)
    assert tags(treebank) == ["NOUN", "VERB"]
    assert cause in caplog.text
    options = for_grammar(ReadOptions(), treebank.projection, treebank.upos)
    assert list(read_trees(path, options)) == treebank.trees
    assert "NOUN" not in tags(read_training_treebank(path, ReadOptions(tags="xpos")))
    assert read_training_treebank(read_trees(path)).trees == list(read_trees(path))


def test_blanked_words_are_named(write, caplog):
    caplog.set_level(logging.INFO)
    path = write(sentence(noun="_", verb="_")[:-1] + "3\t_\t_\tPUNCT\t.\t_\t2\tpunct\t_\t_\n")
    assert read_training_treebank(path).trees
    assert "blanked out" in caplog.text
    with pytest.raises(PartparseError, match="blanked out"):
        read_training_treebank(path, needs_words=True)


def test_a_grammar_without_a_projection_gets_flat_trees():
    assert for_grammar(ReadOptions(), None, None).projection == "flat"
    assert for_grammar(ReadOptions(projection="relations"), None, None).projection == "relations"
    assert len(ReadOptions(projection="flat", tags="upos")) == 8
