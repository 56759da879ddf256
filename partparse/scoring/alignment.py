"""Lining up test trees with gold trees, and test tokens with gold tokens."""

import logging
import os
from itertools import compress
from typing import Any

from partparse.errors import InputError, PartparseError
from partparse.formats import LocatedTree, ReadOptions, check_trees, read_located_trees, read_text
from partparse.scoring.brackets import Gold, scored_tokens
from partparse.tree import ROOT, Token, Tree

_log = logging.getLogger(__name__)
_CONTEXT = 4  # words shown on each side of a divergence


class MismatchError(PartparseError):
    """Two trees are not over the same words."""


def align_tokens(gold: Gold, tokens: list[Token]) -> list[bool]:
    """For each test token, whether it is scored."""
    if tokens == gold.tokens:
        return gold.scored
    expected = [gold.params.word(token.word) for token in gold.tokens]
    found = [gold.params.word(token.word) for token in tokens]
    if found == expected:
        return gold.scored
    # As in evalb, a parser may drop or respell punctuation. Only its own tags can show that.
    scored = scored_tokens(tokens, gold.params)
    if list(compress(found, scored)) == list(compress(expected, gold.scored)):
        return scored
    same = [a == b for a, b in zip(expected, found, strict=False)]
    index = [*same, False].index(False)
    raise MismatchError(
        f"the words differ at token {index + 1}\n"
        f"    gold: {_around(gold.tokens, index)}\n    test: {_around(tokens, index)}"
    )


def read_both(
    gold: Any, test: Any, options: ReadOptions
) -> tuple[list[LocatedTree], list[LocatedTree]]:
    """The gold and test trees, so that partners have the same index. Lengths may differ."""
    options = options._replace(keep_empty=True)
    golds, tests = _read(gold, options), _read(test, options, guesses=True)
    if len(golds) != len(tests):
        # Gold trees without words were never given to the parser.
        golds = [located for located in golds if located.tree.children]
    if len(tests) < len(golds):
        tests = _fill_gaps(tests, len(golds), options)
    return golds, tests


def mismatch(number: int, cause: str, gold: LocatedTree, test: LocatedTree) -> PartparseError:
    """The error for a pair of trees over different words."""
    partner = f" ({gold.path}:{gold.line})" if gold.path else ""
    return _error(f"sentence {number} does not line up with the gold tree{partner}: {cause}", test)


def check_lengths(golds: list[LocatedTree], tests: list[LocatedTree]) -> None:
    """Refuse trees without a partner, and show the first."""
    if len(golds) == len(tests):
        return
    paired = min(len(golds), len(tests))
    side, extra = ("gold", golds[paired]) if len(golds) > paired else ("test", tests[paired])
    cause = (
        f"the trees do not line up: {len(golds)} in gold and {len(tests)} in test, "
        f"so {side} sentence {paired + 1} has no partner"
    )
    words = " ".join(token.word for token in extra.tree.tokens()[: 2 * _CONTEXT])
    raise _error(f"{cause}\n    {words}".rstrip(), extra)


def _read(treebank: Any, options: ReadOptions, guesses: bool = False) -> list[LocatedTree]:
    trees = check_trees(treebank, options)  # refuses a wrong shape at once, but reads lazily
    items = treebank if isinstance(treebank, list | tuple) and treebank else [treebank]
    if all(isinstance(item, str | os.PathLike) for item in items):
        return list(read_located_trees(items, options, guesses))
    return [LocatedTree(tree, "", 0) for tree in trees]


def _fill_gaps(tests: list[LocatedTree], count: int, options: ReadOptions) -> list[LocatedTree]:
    """In a file with one line for each gold tree, a line without a tree is a failed parse."""
    path = tests[0].path
    by_line = {located.line: located for located in tests if located.path == path}
    if len(by_line) < len(tests) or not os.path.isfile(path):
        return tests
    lines = read_text(path, options.encoding).removesuffix("\n").split("\n")
    gaps = [number for number in range(1, len(lines) + 1) if number not in by_line]
    if len(lines) != count or (not options.skip_bad and any(lines[n - 1].strip() for n in gaps)):
        return tests
    _log.warning("%s:%d: taking each line without a tree for a failed parse", path, gaps[0])
    return [by_line.get(n, LocatedTree(Tree(ROOT), path, n)) for n in range(1, count + 1)]


def _error(cause: str, place: LocatedTree) -> PartparseError:
    return InputError(cause, place.path, place.line) if place.path else PartparseError(cause)


def _around(tokens: list[Token], index: int) -> str:
    words = [token.word for token in tokens] + ["(end)"] * (index == len(tokens))
    words[index] = f">>{words[index]}<<"
    return " ".join(words[max(0, index - _CONTEXT) : index + _CONTEXT + 1])
