"""Checking sentences and trees that come from a program instead of a file."""

import os
import reprlib
from collections.abc import Iterable, Iterator, Mapping, Set
from itertools import chain, islice
from typing import Any

from partparse.errors import PartparseError
from partparse.formats.input import limits
from partparse.formats.options import DEFAULTS, ReadOptions
from partparse.formats.readers.base import is_field
from partparse.formats.readers.cleaning import Cleaner, with_heads
from partparse.formats.readers.empty_elements import remove_nonwords
from partparse.formats.reading import read_trees
from partparse.formats.source import report_wordless, skip_or_raise
from partparse.tree import ROOT, Token, Tree

_SENTENCE = "a sentence is a list of (word, tag) pairs, such as [('Rain', 'NN'), ('fell', 'VBD')]"
_TREEBANK = "a treebank is a path, a list of paths, or an iterable of partparse.Tree or nltk.Tree"


def check_sentence(sentence: Iterable[tuple[str, str]]) -> list[Token]:
    """The tokens of one sentence, or an error that describes what a sentence looks like."""
    if not _is_ordered(sentence):
        raise PartparseError(f"{_SENTENCE}; got {reprlib.repr(sentence)}")
    items = enumerate(islice(sentence, limits.MAX_TOKENS + 1), 1)
    tokens = [_check_token(item, number) for number, item in items]
    if len(tokens) > limits.MAX_TOKENS:
        raise PartparseError(limits.TOO_MANY_TOKENS)
    return tokens


def check_trees(treebank: Any, options: ReadOptions = DEFAULTS) -> Iterator[Tree]:
    """Clean trees under `TOP` from a path, paths, or `Tree`s or `nltk.Tree`s with any root.

    The trees given are left unchanged. No trees at all is an error.
    """
    if isinstance(treebank, str) and treebank.lstrip()[:1] == "(" and not os.path.exists(treebank):
        raise PartparseError(f"{_TREEBANK}; got the text of a tree")
    if isinstance(treebank, str | os.PathLike):
        return read_trees(treebank, options)
    if _is_tree(treebank):
        raise PartparseError(f"{_TREEBANK}; got a single tree, so put it in a list")
    if not _is_ordered(treebank):
        raise PartparseError(f"{_TREEBANK}; got {reprlib.repr(treebank)}")
    rest = iter(treebank)
    first = list(islice(rest, 1))
    if first and isinstance(first[0], str | os.PathLike):
        if str(first[0]).lstrip()[:1] == "(" and not os.path.exists(first[0]):
            raise PartparseError(f"{_TREEBANK}; got the text of trees")
        return read_trees(chain(first, rest), options)
    return _clean_trees(chain(first, rest), options)


def _is_ordered(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping | Set)


def _is_tree(value: object) -> bool:
    return isinstance(value, Tree) or (isinstance(value, list) and hasattr(value, "label"))


def _check_token(item: Any, number: int) -> Token:
    parts = list(islice(item, 3)) if _is_ordered(item) else []
    if len(parts) == 2 and is_field(parts[0]) and is_field(parts[1]):
        return Token(str(parts[0]), str(parts[1]))
    if parts and all(map(_is_ordered, parts)):
        fault = "this looks like a list of sentences"
    elif len(parts) == 2 and all(isinstance(part, str) for part in parts):
        fault = "a word or tag must be text that is not empty and has no white space"
    else:
        fault = "this is not a pair of strings"
    raise PartparseError(f"{_SENTENCE}; item {number} is {reprlib.repr(item)}: {fault}")


def _clean_trees(items: Iterable[Any], options: ReadOptions) -> Iterator[Tree]:
    cleaner = Cleaner(options)
    found = False
    for number, item in enumerate(items, 1):
        if not _is_tree(item):
            raise PartparseError(f"{_TREEBANK}; item {number} is {reprlib.repr(item)}")
        try:
            tree = cleaner.build(remove_nonwords(_checked_events(item)))
        except PartparseError as error:
            skip_or_raise(PartparseError(f"tree {number}: {error}"), options)
            continue
        if tree.children or options.keep_empty:
            found = True
            yield tree
        else:
            report_wordless(f"tree {number}", 1)
    if not found:
        raise PartparseError(f"no trees found; {_TREEBANK}")


def _checked_events(item: Any) -> list[Tree | Token | None]:
    tree = item if isinstance(item, Tree) else _from_nltk(item)
    events: list[Tree | Token | None] = []
    depth = tokens = 0
    has_heads = False
    for node in tree.walk():
        if isinstance(node, Tree):
            if node.label != "" and not is_field(node.label):
                raise PartparseError(f"a label must be text without spaces, got {node.label!r}")
            if any(child is None for child in node.children):
                raise PartparseError("a child must be a Tree or a (word, tag) pair, got None")
            depth += 1
            has_heads |= node.head_child is not None
        elif node is None:
            depth -= 1
        else:
            tokens += 1
            node = _check_token(node, tokens)
        if depth > limits.MAX_DEPTH:  # also ends a tree that contains itself
            raise PartparseError(limits.TOO_DEEP)
        events.append(node)
    return list(with_heads(events)) if has_heads else events


def _from_nltk(item: Any) -> Tree:
    """The root of a chunk tree, whose leaves are pairs, is the sentence and no phrase."""
    tree, leaf = Tree.from_nltk(item), item
    while isinstance(leaf, list) and leaf:
        leaf = leaf[0]
    # NLTK calls it S unless told otherwise. One called NP or VP is a chunk taken out of its tree.
    if isinstance(leaf, tuple) and not str(tree.label).endswith("P"):
        tree.label = ROOT
    return tree
