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
    """Open each file at or below one path or several, in sorted order. "-" is standard input."""
    changes: Counter[str] = Counter()  # one notice for all, as a file may be one sentence
    for stream in open_streams(paths):
        source = Source(stream, options)
        yield source
        changes += source.changes
    report_changes(changes)


def report_changes(changes: Counter[str]) -> None:
    """Log what the readers altered or left out, as counted in `Reader.changes`."""
    if changes:
        _log.info("%s", "; ".join(f"{name}: {n:,}" for name, n in sorted(changes.items())))


def read_sentences(paths: Paths, options: ReadOptions = DEFAULTS) -> Iterator[list[Token]]:
    """Yield each sentence of tagged text or of a treebank, as a list of (word, tag) tokens.

    paths: one or more files, folders, or .gz or .zip files. "-" is standard input.
    options: a `ReadOptions`. By default the format and encoding of each file are detected.

    A malformed sentence raises `InputError`, unless `options.skip_bad` is set.
    """
    for source in open_sources(paths, options):
        yield from source.sentences()


def read_trees(paths: Paths, options: ReadOptions = DEFAULTS) -> Iterator[Tree]:
    """Yield the trees of a treebank, each under one `TOP`, without traces and function tags.

    paths: one or more files, folders, or .gz or .zip files. "-" is standard input.
    options: a `ReadOptions`. By default the format and encoding of each file are detected.

    A malformed tree raises `InputError`, unless `options.skip_bad` is set. It is also an error if
    there are no trees. A tree without words is passed over with a notice. To score a parser's
    output, read it with `ReadOptions(keep_empty=True)`: then `(())`, `()` and `(TOP)` keep their
    place as an empty `TOP`.
    """
    return (located.tree for located in read_located_trees(paths, options))


def read_located_trees(
    paths: Paths, options: ReadOptions = DEFAULTS, guesses: bool = False
) -> Iterator[LocatedTree]:
    """Yield the trees that `read_trees` does, each with its file and line.

    With `guesses`, a file with both gold and predicted chunk tags gives the predicted ones.
    """
    names = list_paths(paths)
    has_trees = False
    for source in open_sources(names, options):
        for line, tree in source.numbered_trees(guesses=guesses):
            has_trees = True
            yield LocatedTree(tree, source.name, line)
    if not has_trees:
        raise nothing_found("trees", names)


def nothing_found(things: str, paths: list[str]) -> PartparseError:
    """Make the error for empty input, such as "a.mrg: no trees found"."""
    if not paths:
        return PartparseError(f"no {things} found: no file was given")
    names = ", ".join(STDIN_NAME if path == "-" else path for path in paths)
    return InputError(f"no {things} found", names)
