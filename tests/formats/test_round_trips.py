"""Random trees, written in each format by the tests, come back."""

import random
import tracemalloc
from itertools import pairwise

import pytest

from partparse import InputError, ReadOptions, Token, Tree, read_trees
from partparse.formats import open_sources
from partparse.formats.input import limits
from tests.helpers.writers import WRITERS, heads, phrase, random_tree

TREES = [random_tree(random.Random(seed)) for seed in range(40)]
each_format = pytest.mark.parametrize("format", WRITERS)


def rewritten(write, format, trees=TREES):
    path = write(WRITERS[format](trees).replace("#.(PERIODCATEGORY)", "#.(STOP)"))
    assert [source.format for source in open_sources(path)] == [format]
    return list(read_trees(path))


@pytest.mark.parametrize("format", ["tiger", "export", "discbracket", "alpino", "conll2012"])
def test_trees_and_their_heads(write, format):
    trees = rewritten(write, format)
    assert trees == TREES
    assert format == "conll2012" or list(map(heads, trees)) == list(map(heads, TREES))


def test_sinica(write):
    trees = rewritten(write, "sinica")
    assert trees == [Tree("TOP", [tree.children[0], Token(".", "STOP")]) for tree in TREES]
    assert list(map(heads, trees)) == list(map(heads, TREES))


def test_pos_keeps_the_outermost_noun_phrases(write):
    for read_back, tree in zip(rewritten(write, "pos"), TREES, strict=True):
        phrases = {(span.start, span.end) for span in tree.spans() if span.label == "NP"}
        outer = [p for p in phrases if not any(q[0] <= p[0] < p[1] <= q[1] for q in phrases - {p})]
        assert read_back.tokens() == tree.tokens()
        assert [(span.start, span.end) for span in read_back.spans()] == sorted(outer)


@pytest.mark.parametrize("format", ["conllx", "conllup"])
def test_dependencies_keep_the_largest_phrase_of_each_head(write, format):
    for read_back, tree in zip(rewritten(write, format), TREES, strict=True):
        spans = [(span.start, span.end) for span in tree.spans() if span.end - span.start > 1]
        assert read_back.tokens() == tree.tokens()
        assert (
            set(spans[:1]) <= {(span.start, span.end) for span in read_back.spans()} <= set(spans)
        )


@each_format
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_encodings_and_line_ends(read, format, encoding, ending):
    text = WRITERS[format](TREES[:8])
    assert read(text.replace("\n", ending).rstrip().encode(encoding)) == read(text)


@each_format
def test_a_pipe_that_gives_a_line_at_a_time(read, pipe, format):
    text = WRITERS[format](TREES[:3])
    pipe(text.encode().splitlines(keepends=True))
    assert list(map(str, read_trees("-"))) == read(text)


@pytest.mark.parametrize("format", [*WRITERS, "tiger on one line"])
def test_memory_is_flat(write, format, monkeypatch):
    monkeypatch.setattr("partparse.formats.plausibility.SAMPLE_TOKENS", 40)

    def peak(size):
        text = WRITERS[format.split()[0]]([tree] * size)
        path = write(text.replace("\n", "") if " " in format else text)
        tracemalloc.start()
        assert sum(1 for _ in read_trees(path)) == size
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    # Long words fill the buffers with few sentences.
    tree = Tree(
        "TOP", [phrase("NP", 0, Token("a" * 2000, "NN"), Token("b", "JJ")), Token(".", ".")]
    )
    peak(1)  # the first read also imports the reader
    assert peak(1500) < 1.3 * peak(150)


@each_format
def test_the_limit_on_tokens(write, format, monkeypatch):
    monkeypatch.setattr(limits, "MAX_TOKENS", 10)
    long = Tree("TOP", [phrase("NP", 0, *[Token("a", "NN")] * 11), Token(".", ".")])
    short = Tree("TOP", [phrase("NP", 0, *[Token("b", "NN")] * 2), Token(".", ".")])
    path = write(WRITERS[format]([long, short]))
    with pytest.raises(InputError, match=r"input:\d+: .*limit"):
        list(read_trees(path))
    assert [len(tree.tokens()) for tree in read_trees(path, ReadOptions(skip_bad=True))] == [3]


@pytest.mark.parametrize("seed", range(30))
def test_raising_keeps_each_phrase_the_stretch_around_its_head(write, seed):
    """The words of a tree are shuffled, which gives gaps of every kind."""
    rng = random.Random(seed)
    tree = random_tree(rng)
    places = rng.sample(range(len(tree.tokens()) - 1), len(tree.tokens()) - 1)
    waiting, expected = places[::-1], []

    def visit(node):
        """The text of a node, its places, and that of its head word."""
        if isinstance(node, Token):
            place = waiting.pop()
            return f"T {place}=w{place}", {place}, place
        texts, covered_by_children, centres = zip(*map(visit, node.children), strict=True)
        covered, centre = set().union(*covered_by_children), centres[node.head_child]
        gaps = pairwise(place for place in range(-1, len(places) + 1) if place not in covered)
        expected.extend((node.label, a + 1, b) for a, b in gaps if a < centre < b)
        marked = [t.replace(" ", "-HD ", i == node.head_child) for i, t in enumerate(texts)]
        return f"{node.label} ({') ('.join(marked)})", covered, centre

    [read_back] = read_trees(write(f"({visit(tree.children[0])[0]})\n"))
    assert [word for word, _ in read_back.tokens()] == [f"w{place}" for place in sorted(places)]
    assert sorted((span.label, span.start, span.end) for span in read_back.spans()) == sorted(
        expected
    )
