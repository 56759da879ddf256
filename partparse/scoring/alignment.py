"""Pairs test trees with gold trees and their tokens with gold tokens, or says why it cannot."""

import logging
import os
from itertools import compress
from typing import Any

from partparse.errors import InputError, PartparseError
from partparse.formats import LocatedTree, ReadOptions, check_trees, read_located_trees
from partparse.formats.input.decoding import decode_quietly
from partparse.formats.input.paths import Stream, gunzip, read_chunks
from partparse.scoring.brackets import GoldBrackets, scored_tokens
from partparse.tree import ROOT, Token, Tree

_log = logging.getLogger(__name__)
_CONTEXT_WORDS = 4  # shown on each side of the first difference


class MismatchError(PartparseError):
    """Two trees are not over the same words."""


def align_tokens(gold: GoldBrackets, tokens: list[Token]) -> list[bool]:
    """Return for each test token whether it is scored. Raise `MismatchError` for other words."""
    if tokens == gold.tokens:
        return gold.scored
    gold_words = [gold.params.word(token.word) for token in gold.tokens]
    test_words = [gold.params.word(token.word) for token in tokens]
    if test_words == gold_words:
        return gold.scored
    # As in evalb, a parser may drop or respell punctuation. Only the test tags can show that.
    scored = scored_tokens(tokens, gold.params)
    if list(compress(test_words, scored)) == list(compress(gold_words, gold.scored)):
        return scored
    same = [a == b for a, b in zip(gold_words, test_words, strict=False)]
    index = [*same, False].index(False)
    raise MismatchError(
        f"the words differ at token {index + 1}\n"
        f"    gold: {_excerpt(gold.tokens, index)}\n    test: {_excerpt(tokens, index)}"
    )


def read_both(
    gold: Any, test: Any, options: ReadOptions
) -> tuple[list[LocatedTree], list[LocatedTree]]:
    """Read the gold and the test trees, so that the two trees of a sentence have the same index.

    The lists may still differ in length, which `check_lengths` reports.
    """
    options = options._replace(keep_empty=True)
    gold_trees, test_trees = _read(gold, options), _read(test, options, guesses=True)
    if len(gold_trees) != len(test_trees):
        # Gold trees without words were never given to the parser.
        gold_trees = [located for located in gold_trees if located.tree.children]
    if len(test_trees) < len(gold_trees):
        test_trees = _insert_failed_parses(test_trees, len(gold_trees), options)
    return gold_trees, test_trees


def mismatch_error(number: int, cause: str, gold: LocatedTree, test: LocatedTree) -> PartparseError:
    """Make the error for sentence `number`, whose two trees have different words."""
    partner = f" ({gold.path}:{gold.line})" if gold.path else ""
    return _error_at(
        f"sentence {number} does not line up with the gold tree{partner}: {cause}", test
    )


def check_lengths(gold_trees: list[LocatedTree], test_trees: list[LocatedTree]) -> None:
    """Raise an error that shows the first tree without a partner, if there is one."""
    if len(gold_trees) == len(test_trees):
        return
    paired = min(len(gold_trees), len(test_trees))
    side, extra = (
        ("gold", gold_trees[paired]) if len(gold_trees) > paired else ("test", test_trees[paired])
    )
    cause = (
        f"the trees do not line up: {len(gold_trees)} in gold and {len(test_trees)} in test, "
        f"so {side} sentence {paired + 1} has no partner"
    )
    words = " ".join(token.word for token in extra.tree.tokens()[: 2 * _CONTEXT_WORDS])
    raise _error_at(f"{cause}\n    {words}".rstrip(), extra)


def _read(treebank: Any, options: ReadOptions, guesses: bool = False) -> list[LocatedTree]:
    """Read one side. `guesses` takes the predicted column of a file that has gold chunks too."""
    trees = check_trees(treebank, options)  # refuses a wrong shape at once, but reads lazily
    items = treebank if isinstance(treebank, list | tuple) and treebank else [treebank]
    if all(isinstance(item, str | os.PathLike) for item in items):
        return list(read_located_trees(items, options, guesses))
    return [LocatedTree(tree, "", 0) for tree in trees]


def _insert_failed_parses(
    test_trees: list[LocatedTree], count: int, options: ReadOptions
) -> list[LocatedTree]:
    """Add an empty tree for each line without one, if the file has exactly `count` lines."""
    path = test_trees[0].path
    by_line = {located.line: located for located in test_trees if located.path == path}
    if len(by_line) < len(test_trees) or not os.path.isfile(path):
        return test_trees
    stream = Stream(path, gunzip(read_chunks(path), path))
    lines = "".join(decode_quietly(stream, options)).removesuffix("\n").split("\n")
    gaps = [number for number in range(1, len(lines) + 1) if number not in by_line]
    gaps_are_blank = not any(lines[number - 1].strip() for number in gaps)
    if len(lines) != count or not (gaps_are_blank or options.skip_bad):
        return test_trees
    _log.warning("%s:%d: taking each line without a tree for a failed parse", path, gaps[0])
    return [by_line.get(n, LocatedTree(Tree(ROOT), path, n)) for n in range(1, count + 1)]


def _error_at(cause: str, place: LocatedTree) -> PartparseError:
    return InputError(cause, place.path, place.line) if place.path else PartparseError(cause)


def _excerpt(tokens: list[Token], index: int) -> str:
    """Show the words around one token, such as "the >>rain<< fell"."""
    words = [token.word for token in tokens] + ["(end)"] * (index == len(tokens))
    words[index] = f">>{words[index]}<<"
    return " ".join(words[max(0, index - _CONTEXT_WORDS) : index + _CONTEXT_WORDS + 1])
