import random
import string

import pytest

from partparse import InputError, Token, Tree, read_sentences, read_trees
from partparse.formats.plausibility import find_anomaly

WORDS = ["Those", "tired", "dogs", "were", "chasing", "seven", "cats"]
TAGS = ["DT", "JJ", "NNS", "VBD", "VBG", "CD", "NNS"]


def columns(row):
    rows = [
        row.format(n=n, word=word, lemma=word.lower()[:4], tag=TAGS[n])
        for n, word in enumerate(WORDS)
    ]
    return ("\n".join(rows) + "\n\n") * 4


def letters(rng, first=string.ascii_lowercase):
    return rng.choice(first) + "".join(rng.choices(string.ascii_lowercase, k=4))


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("{word}\t{lemma}", "lemmas"),
        ("{word}\t{n}\t{tag}", "tags are numbers"),
        ("{word}\t({tag}*", "brackets"),
        ("1{n}\t{tag}\t{word}", "all numbers"),
        ("<w>{word}</w>\t{tag}", "markup"),
        ("{tag}\t{word}", "looks like tags"),
        ("{word}/{tag}/x{n}", "markup"),
        ("{word}/{lemma}/{tag}", "markup"),
        ("{word}_{lemma}_{tag}", "markup"),
        ("*\t{tag}", "fillers"),
        ("-\t{tag}", "fillers"),
        ("B-NP\t{tag}", "fillers"),
        ("{tag}\tX{n}", "looks like tags"),
        ("(S ({tag} (ORTHO {word}) (LEMMA {lemma})))", "names of fields"),
        ("[{word}/{tag} {word}/{tag}]", "brackets"),
        ("(S ({tag} {n}) ({tag} 1{n}))", "all numbers"),
    ],
)
def test_a_misreading_is_refused_unless_the_user_insists(read, refusal, caplog, row, cause):
    error = refusal(columns(row))
    assert cause in error.cause
    assert error.excerpt.startswith("(TOP (")
    assert ("--columns" in error.cause) == ("\t" in row)
    assert read(columns(row), format=error.cause.split()[2].strip(","))
    assert cause in caplog.text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (columns("doc\t{tag}"), "words are the same"),
        (columns("_\t{tag}"), "blanked out"),
        ("".join(f"w{n}\tspk1\n" for n in range(30)), "the same tag"),
    ],
    ids=["word", "blank", "tag"],
)
def test_a_column_of_one_value_gets_a_warning(read, caplog, text, cause):
    assert read(text)
    assert cause in caplog.text


def test_a_row_of_stars_and_tags_for_words_may_be_meant(read, caplog):
    assert read("*/SYM " * 30 + "Title/NN\n") and read(columns("(S ({tag} {tag}))"))
    assert not caplog.text


def test_the_flag_mends_it(read, caplog):
    assert "(JJ tired)" in read(columns("{word}\t{n}\t{tag}"), columns="word,_,tag")[0]
    assert not caplog.text


def test_tokens_for_the_parser_and_tiny_files_only_get_a_warning(write, read, caplog):
    assert len(list(read_sentences(write(columns("{word}\t{n}"))))) == 4
    assert read("a/1 b/2\n")
    assert caplog.text.count("tags are numbers") == 2


def test_a_treebank_without_phrases(read, caplog):
    read(columns("{word} {tag} O"))
    assert "no phrase" in caplog.text


def test_trees_before_a_bad_one_are_handed_over(write):
    trees = read_trees(write("(S (N a))\n(S (N b c d) (N e))\n"))
    assert str(next(trees)) == "(TOP (S (N a)))"
    with pytest.raises(InputError):
        next(trees)


def test_tags_that_are_as_many_as_the_words():
    rng = random.Random(0)
    tree = Tree("TOP", [Token(letters(rng), letters(rng)) for _ in range(100)])
    assert "as many tags" in find_anomaly([tree], needs_phrases=False).cause


@pytest.mark.parametrize("shape", ["{}", "N{}-1", "N({},ev)", "subst:{}", "(S\\{})/NP"])
@pytest.mark.parametrize("size", [30, 300, 1000])
def test_thousands_of_morphological_tags_are_language(shape, size):
    rng = random.Random(0)
    tags = [shape.format(letters(rng, "nvaprdc")) for _ in range(3000)]
    words = [letters(rng) for _ in range(3000)]
    tree = Tree("TOP", map(Token, rng.choices(words, k=size), rng.choices(tags, k=size)))
    assert find_anomaly([tree], needs_phrases=False) is None


def test_it_is_silent_on_real_corpora(corpora, caplog):
    paths = [*corpora.glob("*/dev.*[gtu]"), *corpora.glob("*/*.psd"), *corpora.glob("kaist-ud/*")]
    assert all(next(read_sentences(path)) for path in paths)
    assert "read as" not in caplog.text
