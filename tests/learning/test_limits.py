"""What does not fit the kernel's 16-bit symbols is refused, or left out."""

import pytest

import partparse
from partparse import InputError, Parser, PartparseError, Token, Tree
from partparse.grammar.guide import MAX_ROWS
from partparse.learning.guide import vocabulary
from partparse.learning.learner import prepare_corpus
from partparse.parsing.kernel.layout import MAX_SYMBOLS

MANY = 70_000


def trees(tokens, size=50):
    runs = (tokens[start : start + size] for start in range(0, len(tokens), size))
    return [Tree("TOP", [Tree("NP", run)]) for run in runs]


@pytest.mark.parametrize("method", ["scaffold", "classic"])
def test_too_many_tags(method):
    with pytest.raises(PartparseError, match=r"70,000 different tags, such as .*--columns"):
        partparse.learn(trees([Token("a", f"T{n}") for n in range(MANY)]), method=method)


def test_too_many_labels():
    phrases = [Tree(f"L{n}", [Token("a", "DT")]) for n in range(MANY)]
    with pytest.raises(PartparseError, match="70,001 different labels"):
        partparse.learn(trees(phrases))


def test_words_take_the_room_that_tags_leave():
    tokens = [Token(f"w{n % 6_000}", f"T{n}") for n in range(62_000)]
    corpus, _ = prepare_corpus(trees(tokens), "classic", "final")
    assert len(corpus.symbols) == MAX_SYMBOLS
    assert "T61999" in corpus.symbols


def test_a_rule_file_with_too_many_tags(write_rules):
    path = write_rules("tags " + " ".join(f"T{n}" for n in range(MANY)))
    with pytest.raises(InputError, match=r"test\.rules: a grammar can name at most 65,535"):
        Parser(path)


def test_text_may_have_any_number_of_tags(sample_rules):
    sentences = [tree.tokens() for tree in trees([Token(f"w{n}", f"T{n}") for n in range(MANY)])]
    assert [parse.tokens() for parse in Parser(sample_rules).parse_many(sentences)] == sentences


def test_the_largest_vocabulary_of_a_guide_fits():
    assert 1 + sum(vocabulary._MAX_VALUES_TAGGING.values()) <= MAX_ROWS
