"""Reading trees and sentences from any number of paths."""

import logging
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from partparse.errors import InputError, PartparseError
from partparse.formats.input.paths import STDIN_NAME, Paths, list_paths, open_streams
from partparse.formats.options import DEFAULTS, ReadOptions
from partparse.formats.source import Source
from partparse.tree import Token, Tree

_log = logging.getLogger(__name__)


class LocatedTree(NamedTuple):
    """A tree, the name of its file, and the line where it begins."""

    tree: Tree
    path: str
    line: int


def open_sources(paths: Paths, options: ReadOptions = DEFAULTS) -> Iterator[Source]:
    """Each file at or below one path or several, in sorted order. "-" is standard input."""
    changes: Counter[str] = Counter()  # one notice for all, as a file may be one sentence
    for stream in open_streams(paths):
        source = Source(stream, options)
        yield source
        changes += source.changes
    report_changes(changes)


def report_changes(changes: Counter[str]) -> None:
    if changes:
        _log.info("%s", "; ".join(f"{name}: {n:,}" for name, n in sorted(changes.items())))


def read_sentences(paths: Paths, options: ReadOptions = DEFAULTS) -> Iterator[list[Token]]:
    """The sentences of tagged text in any format, or the tokens of each tree of a treebank."""
    for source in open_sources(paths, options):
        yield from source.sentences()


def read_trees(paths: Paths, options: ReadOptions = DEFAULTS) -> Iterator[Tree]:
    """The trees of a treebank, each under one `TOP`, without traces and function tags.

    A tree without words is passed over with a notice. To score a parser's output, read it with
    `ReadOptions(keep_empty=True)`: then `(())`, `()` and `(TOP)` keep their place as an empty
    `TOP`. `read_located_trees` also gives each tree's file and line. No trees at all is an error.
    """
    return (located.tree for located in read_located_trees(paths, options))


def read_located_trees(
    paths: Paths, options: ReadOptions = DEFAULTS, guesses: bool = False
) -> Iterator[LocatedTree]:
    """As `read_trees`, with the place of each tree. `guesses` is for a file that is scored."""
    names = list_paths(paths)
    found = False
    for source in open_sources(names, options):
        for line, tree in source.numbered_trees(guesses=guesses):
            found = True
            yield LocatedTree(tree, source.name, line)
    if not found:
        raise nothing_found("trees", names)


def nothing_found(things: str, paths: list[str]) -> PartparseError:
    """The error for input that is empty."""
    if not paths:
        return PartparseError(f"no {things} found: no file was given")
    names = ", ".join(STDIN_NAME if path == "-" else path for path in paths)
    return InputError(f"no {things} found", names)
