import json
import random

import nltk
import pytest

from partparse import PartparseError, Token, Tree
from partparse.formats import ReadOptions, format_tree, read_sentences, read_trees
from partparse.tree import escape

WORDS = [
    *[
        "(",
        ")",
        "cat(s)",
        "1/2",
        "/",
        "#",
        ";",
        "*",
        "0",
        "1",
        "2",
        "+",
        "a+b",
        "_",
        "a_b",
        "\\",
        '"',
        "'",
        "{",
        "[",
        "<b>",
        "%%",
        "O",
        "B-NP",
        "and/or",
        "word",
    ],
    *["rain", "Fell", "the", "학교", "雨", "é", "e\u0301", "😀", ":-)", "-LRB-", "*x*", "/*"],
]
TAGS = [
    "NN",
    "NN",
    "DT",
    "VBD",
    "SYM",
    "CD",
    "PRP$",
    "-LRB-",
    "(",
    ")",
    ",",
    ".",
    ":",
    "#",
    "``",
    "ncn",
    "ncn+jcs",
    "N-D",
]


def random_phrase(rng, label, depth):
    children = [
        random_phrase(rng, rng.choice(["S", "NP", "VP", "구"]), depth - 1)
        if depth and rng.random() < 0.4
        else Token(rng.choice(WORDS), rng.choice(TAGS))
        for _ in range(rng.randint(1, 4))
    ]
    return Tree(label, children)


@pytest.fixture(params=range(40))
def trees(request):
    rng = random.Random(request.param)
    return [random_phrase(rng, "TOP", 3) for _ in range(rng.choice([2, 10]))]


def written(trees, format):
    return "".join(format_tree(tree, format) for tree in trees)


def test_brackets_read_back_here_and_in_nltk(write, trees):
    text = written(trees, "brackets")
    assert written(read_trees(write(text)), "brackets") == text
    for tree, line in zip(trees, text.splitlines(), strict=True):
        expected = [(escape(word), escape(tag)) for word, tag in tree.tokens()]
        assert nltk.Tree.fromstring(line).pos() == expected


def test_json_reads_back(write, trees):
    assert list(read_trees(write(written(trees, "json")))) == trees


def test_tagged_reads_back(write, trees):
    path = write(written(trees, "tagged"))
    assert list(read_sentences(path)) == [tree.tokens() for tree in trees]


def test_iob_reads_back(write, trees):
    text = written(trees, "iob")
    chunked = list(read_trees(write(text)))
    assert [tree.tokens() for tree in chunked] == [tree.tokens() for tree in trees]
    assert written(chunked, "iob") == text


def test_a_chunk_is_a_run_of_tokens_under_one_phrase(write):
    text = "(TOP (S (NP (D a) (N b)) (VP (V c) (R d) (PP (P e) (NP (N f))) (R g))) (. .))"
    [tree] = read_trees(write(text))
    assert format_tree(tree, "iob") == (
        "a D B-NP\nb N I-NP\nc V B-VP\nd R I-VP\ne P B-PP\nf N B-NP\ng R B-VP\n. . O\n\n"
    )


def test_json_keeps_what_the_parser_knew(write):
    tree = Tree("TOP", [Tree("NP", [Token("비\u2028", "N")], 0.75, 12, True), Token(".", ".")])
    line = format_tree(tree, "json")
    assert line == (
        '{"tokens": [{"word": "비\\u2028", "tag": "N"}, {"word": ".", "tag": "."}], "spans": '
        '[{"label": "NP", "start": 0, "end": 1, "confidence": 0.75, "rule": 12, '
        '"underspecified": true}]}\n'
    )
    assert next(read_trees(write(line))).spans() == tree.spans()


def spans(*edges):
    tokens = [{"word": word, "tag": "T", "offset": 0} for word in "abc"]
    records = [{"label": "X", "start": start, "end": end} for start, end in edges]
    return json.dumps({"id": 1, "spans": records, "tokens": tokens})


def test_json_spans_in_any_order_and_unknown_keys(read):
    assert read(spans((1, 2), (0, 3))) == ["(TOP (X (T a) (X (T b)) (T c)))"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (spans((0, 2), (1, 3)), "crosses"),
        (spans((0, 4)), "a span needs"),
        (spans((1, 1)), "a span needs"),
        (spans((0, "1")), "a span needs"),
        (spans()[:-3], "one JSON object a line"),
        ("[" * 100_000, "one JSON object a line"),
        ('{"tokens": [{"word": "a b", "tag": "T"}]}', "a token needs"),
        ('{"tokens": [{"word": "\\ud800", "tag": "T"}]}', "a token needs"),
        ('{"words": []}', '"tokens"'),
    ],
    ids=lambda value: value[:20],
)
def test_bad_json(refusal, line, cause):
    error = refusal(f"{spans()}\n{line}")
    assert error.line == 2
    assert cause in error.cause


def test_what_cannot_read_back_is_not_written():
    with pytest.raises(PartparseError, match="slash"):
        format_tree(Tree("TOP", [Token("a", "S/NP")]), "tagged")


def test_unknown_formats(write):
    with pytest.raises(PartparseError, match="choose from"):
        format_tree(Tree("TOP"), "xml")
    with pytest.raises(PartparseError, match="choose from"):
        list(read_trees(write("(X (N a))"), ReadOptions(format="xml")))
