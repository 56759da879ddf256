"""Validating and cleaning the sentences and trees that a caller passes as Python objects."""

import os
import reprlib
from collections.abc import Iterable, Iterator, Mapping, Set
from itertools import chain, islice
from typing import Any

from partparse.errors import PartparseError
from partparse.formats.annotation import AnnotatedTree
from partparse.formats.input import limits
from partparse.formats.options import DEFAULTS, ReadOptions
from partparse.formats.readers.base import is_field
from partparse.formats.readers.cleaning import TreeCleaner
from partparse.formats.readers.empty_elements import remove_empties_and_notes
from partparse.formats.readers.events import Event, mark_heads
from partparse.formats.reading import read_trees
from partparse.formats.source import report_wordless, skip_or_raise
from partparse.tree import ROOT, Token, Tree

_EXPECTED_SENTENCE = (
    "a sentence is a list of (word, tag) pairs, such as [('Rain', 'NN'), ('fell', 'VBD')]"
)
_EXPECTED_TREEBANK = (
    "a treebank is a path, a list of paths, or an iterable of partparse.Tree or nltk.Tree"
)


def check_sentence(sentence: Iterable[tuple[str, str]]) -> list[Token]:
    """Return the tokens of a sentence, or raise an error that says what a sentence looks like."""
    if not _is_ordered(sentence):
        raise PartparseError(f"{_EXPECTED_SENTENCE}; got {reprlib.repr(sentence)}")
    items = enumerate(islice(sentence, limits.MAX_TOKENS + 1), 1)
    tokens = [_check_token(item, number) for number, item in items]
    if len(tokens) > limits.MAX_TOKENS:
        raise PartparseError(limits.TOO_MANY_TOKENS)
    return tokens


def check_trees(treebank: Any, options: ReadOptions = DEFAULTS) -> Iterator[Tree]:
    """Yield clean trees under `TOP` from a path, paths, or `Tree`s or `nltk.Tree`s with any root.

    The caller's trees are left unchanged. It is an error if there are no trees.
    """
    if isinstance(treebank, str) and _is_tree_text(treebank):
        raise PartparseError(f"{_EXPECTED_TREEBANK}; got the text of a tree")
    if isinstance(treebank, str | os.PathLike):
        return read_trees(treebank, options)
    if _is_tree(treebank):
        raise PartparseError(f"{_EXPECTED_TREEBANK}; got a single tree, so put it in a list")
    if not _is_ordered(treebank):
        raise PartparseError(f"{_EXPECTED_TREEBANK}; got {reprlib.repr(treebank)}")
    rest = iter(treebank)
    first = list(islice(rest, 1))
    if first and isinstance(first[0], str | os.PathLike):
        if _is_tree_text(first[0]):
            raise PartparseError(f"{_EXPECTED_TREEBANK}; got the text of trees")
        return read_trees(chain(first, rest), options)
    return _clean_trees(chain(first, rest), options)


def _is_tree_text(path: str | os.PathLike[str]) -> bool:
    """Tell whether a bracketed tree was passed where a path belongs."""
    return str(path).lstrip().startswith("(") and not os.path.exists(path)


def _is_ordered(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping | Set)


def _is_tree(value: object) -> bool:
    """Tell a `Tree`, or an `nltk.Tree` without importing NLTK."""
    return isinstance(value, Tree) or (isinstance(value, list) and hasattr(value, "label"))


def _check_token(item: Any, number: int) -> Token:
    parts = list(islice(item, 3)) if _is_ordered(item) else []
    if len(parts) == 2 and is_field(parts[0]) and is_field(parts[1]):
        return Token(str(parts[0]), str(parts[1]))
    if parts and all(map(_is_ordered, parts)):
        problem = "this looks like a list of sentences"
    elif len(parts) == 2 and all(isinstance(part, str) for part in parts):
        problem = "a word or tag must be text that is not empty and has no white space"
    else:
        problem = "this is not a pair of strings"
    raise PartparseError(f"{_EXPECTED_SENTENCE}; item {number} is {reprlib.repr(item)}: {problem}")


def _clean_trees(items: Iterable[Any], options: ReadOptions) -> Iterator[Tree]:
    cleaner = TreeCleaner(options)
    has_trees = False
    for number, item in enumerate(items, 1):
        if not _is_tree(item):
            raise PartparseError(f"{_EXPECTED_TREEBANK}; item {number} is {reprlib.repr(item)}")
        try:
            tree = cleaner.build(remove_empties_and_notes(_checked_events(item)))
        except PartparseError as error:
            skip_or_raise(PartparseError(f"tree {number}: {error}"), options)
            continue
        # A caller may have added or removed tokens since the tree was read.
        if isinstance(item, AnnotatedTree) and len(item.annotation.words) == len(tree.tokens()):
            tree = AnnotatedTree(tree.children, item.annotation)
        if tree.children or options.keep_empty:
            has_trees = True
            yield tree
        else:
            report_wordless(f"tree {number}", 1)
    if not has_trees:
        raise PartparseError(f"no trees found; {_EXPECTED_TREEBANK}")


def _checked_events(item: Any) -> list[Event]:
    tree = item if isinstance(item, Tree) else _from_nltk(item)
    events: list[Event] = []
    depth = token_count = 0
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
            token_count += 1
            node = _check_token(node, token_count)
        if depth > limits.MAX_DEPTH:  # also ends a tree that contains itself
            raise PartparseError(limits.TOO_DEEP)
        events.append(node)
    return list(mark_heads(events)) if has_heads else events


def _from_nltk(item: Any) -> Tree:
    """Convert an `nltk.Tree`. The root of a chunk tree, whose leaves are pairs, becomes `TOP`."""
    tree, leaf = Tree.from_nltk(item), item
    while isinstance(leaf, list) and leaf:
        leaf = leaf[0]
    # NLTK calls it S unless told otherwise. One called NP or VP is a chunk taken out of its tree.
    if isinstance(leaf, tuple) and not str(tree.label).endswith("P"):
        tree.label = ROOT
    return tree
