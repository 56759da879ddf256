import itertools
import pickle
import re

import pytest

import partparse
from partparse import Parser, PartparseError, Phrase, TextParser, Token, Tree
from tests.conftest import CHECKOUT
from tests.helpers.manual import blocks, shell
from tests.helpers.phrases import EVERY_GUESS, GUIDED, TREE, objects

pytestmark = pytest.mark.usefixtures("folder")

PARSER = TextParser(GUIDED, 100)
TEXT = "The ﬁrst board met in Paris. The cook left."


def tree_of(text, folder):
    (folder / "t.mrg").write_text(text, encoding="utf-8")
    return next(partparse.read_trees(folder / "t.mrg"))


def test_python_and_the_command_give_the_same_phrases():
    rows = objects(f"phrases --label NP,PP --base {EVERY_GUESS}", TEXT)
    phrases = PARSER.parse(TEXT).phrases(["NP", "PP"], base=True)
    assert [phrase._replace(file="<stdin>")._asdict() for phrase in phrases] == rows != []
    assert pickle.loads(pickle.dumps(PARSER.parse(TEXT))).phrases("NP,PP", base=True) == phrases


def test_phrases_of_any_tree(folder):
    tree = tree_of(TREE, folder)
    row = Phrase(None, None, None, "PP", "of oil", "of", None, 2, 4, None, None)
    assert tree.phrases("PP") == tree.phrases(match="* < IN") == [row]
    with pytest.raises(PartparseError, match="expected labels"):
        tree.phrases(True)


def test_every_tree_has_a_head(folder):
    tree = tree_of(TREE, folder)
    heads = [node.head.word for node in tree.walk() if isinstance(node, Tree)]
    assert heads == ["fell", "fell", "price", "price", "of", "oil", "fell"]
    assert [phrase.head for phrase in tree.phrases()] == heads[1:]
    assert Tree("NP-SBJ", [Token("men", "NNS"), Token("too", "RB")]).head.word == "men"
    assert Tree("IP", [Token("雨", "N"), Token("降る", "V"), Token("。", "PU")]).head.word == "降る"
    assert Tree("NP").head is None
    assert Tree("TOP", [Tree("NP"), Token("a", "DT")]).phrases() == []


def test_depth_is_no_limit():
    tree = Tree("NP", [Token("a", "NN")])
    for _ in range(5000):
        tree = Tree("NP", [tree])
    assert [phrase.head for phrase in tree.phrases(base=True)] == [tree.head.word] == ["a"]
    with pytest.raises(PartparseError, match="too deeply"):
        tree.phrases(match="NP")


@pytest.mark.parametrize(("theta", "inner"), [(100, [("big board", "big")]), (10, [])])
def test_the_head_is_the_parsers_own_even_in_a_dissolved_child(write_rules, theta, inner):
    rules = write_rules(
        "head NML first JJ\nhead NP first NML\n"
        "| JJ NN | -> NML  {50 of 100, error 50%}\n| DT NML | -> NP  {99 of 100, error 1%}"
    )
    parse = Parser(rules, theta).parse([("the", "DT"), ("big", "JJ"), ("board", "NN")])
    assert [(p.text, p.head) for p in parse.phrases()] == [("the big board", "big"), *inner]
    assert parse.children[0].head == Token("big", "JJ")


def test_a_tagger_of_version_1_gives_heads_too():
    tagger = CHECKOUT / "tests/text/tagging/version-1.tagger"
    parser = TextParser(CHECKOUT / "tests/data/v1/grammar.rules", 100, tagger=tagger)
    for tree in parser.parse("The board met in Paris. The cook poured the tea."):
        tagged = Parser(CHECKOUT / "tests/data/v1/grammar.rules", 100).parse(tree.tokens())
        assert [p[3:6] for p in tree.phrases()] == [p[3:6] for p in tagged.phrases()] != []


def test_parse_many_is_lazy():
    for text, sentences in (("The board met.", 1), ("", 0)):
        documents = PARSER.parse_many(itertools.repeat(text))
        assert [len(document) for document in itertools.islice(documents, 3)] == [sentences] * 3


def test_parse_many_refuses_what_is_no_text():
    with pytest.raises(PartparseError, match="list or column of texts"):
        PARSER.parse_many("The board met.")
    documents = PARSER.parse_many(["The board met.", 5])
    assert len(next(documents)) == 1
    with pytest.raises(PartparseError, match="text 2: expected text"):
        next(documents)


def test_pandas():
    pandas = pytest.importorskip("pandas")
    column = pandas.Series([TEXT, None, float("nan"), pandas.NA, TEXT], dtype=object)
    table = pandas.DataFrame(
        p for document in PARSER.parse_many(column) for p in document.phrases()
    )
    assert tuple(table.columns) == Phrase._fields
    assert set(table["record"]) == {1, 5}


@pytest.fixture
def reviews(folder):
    (folder / "reviews.csv").write_text(blocks("docs/phrases.md", "csv")[0])


def test_the_commands_of_the_manual(folder, reviews):
    for name in ("treebank", "corpus"):
        (folder / name).mkdir()
        (folder / name / "a.mrg").write_text(TREE)
    (folder / "dev.txt").write_text((CHECKOUT / "tests/data/sample.txt").read_text())
    for line in "".join(blocks("docs/phrases.md", "sh")).splitlines():
        assert shell(line, folder).stdout or "--output-dir" in line, line
    command, output = blocks("docs/phrases.md", "console")[0].removeprefix("$ ").split("\n", 1)
    confidence = re.compile(r"0\.\d+")  # it changes with each training
    assert confidence.sub("", shell(command, folder).stdout) == confidence.sub("", output)


def test_the_python_of_the_manual(reviews, capsys):
    pytest.importorskip("pandas")
    exec(blocks("docs/phrases.md", "python")[0], {})
    assert "The committee committee 0\n" in capsys.readouterr().out
