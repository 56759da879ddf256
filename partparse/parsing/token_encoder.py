"""Tokens as the rows of symbols that the kernel reads."""

from array import array
from collections.abc import Iterable, Sequence
from itertools import repeat

from partparse.grammar.features import describe_words, symbol_key
from partparse.grammar.guide import INPUTS, input_rows, input_values
from partparse.grammar.rules import WILDCARD
from partparse.parsing.kernel.arrays import View, shaped
from partparse.parsing.kernel.layout import (
    CLASS,
    LABEL,
    LEXICON_COLUMNS,
    ROW_COLUMNS,
    SHAPE,
    SUFFIX,
    TAG,
    UNKNOWN,
    WORD,
)
from partparse.parsing.kernel.tables import Tables


class TokenEncoder:
    """Looks tokens up in a grammar's symbols, and in its guide's inputs."""

    def __init__(self, tables: Tables) -> None:
        self._symbols = {name: number for number, name in enumerate(tables.symbols, 1)}
        self._classes = tables.tags
        self._wildcards = tables.patterns.wildcards if tables.patterns else []
        self._inputs = input_rows(tables.guide) if tables.guide else {}

    def rows(self, tokens: Sequence[tuple[str, str]]) -> View:
        """Return the lexicon for some (word, tag) pairs, as `[1 + len(tokens), ROW_COLUMNS]`.

        Row 0 is unused. A tag is empty if the guide is to give it.
        """
        keys = {tag: symbol_key(tag) for tag in {tag for _, tag in tokens}}
        tags = [keys[tag] for _, tag in tokens]
        words, suffixes, shapes = describe_words([word for word, _ in tokens])
        labels = _look_up({key: self._tag_symbol(key) for key in keys.values()}, tags)
        columns = {
            CLASS: array("H", map(self._classes.get, tags, labels)),
            LABEL: labels,
            TAG: labels,
            WORD: _look_up(self._symbols, words),
            SUFFIX: _look_up(self._symbols, suffixes),
            SHAPE: _look_up(self._symbols, shapes),
        }
        for name, rows in self._inputs.items():
            values = input_values(name, words, shapes, tags)
            columns[LEXICON_COLUMNS + INPUTS.index(name)] = _look_up(rows, values)
        cells = array("H", bytes(2 * ROW_COLUMNS * (len(tokens) + 1)))
        for column, numbers in columns.items():
            cells[ROW_COLUMNS + column :: ROW_COLUMNS] = numbers
        return shaped(cells, "H", len(tokens) + 1, ROW_COLUMNS)

    def _tag_symbol(self, tag: str) -> int:
        """Return a tag's symbol or, if it has none, that of the longest wildcard that it fits."""
        fitting = (name for name in self._wildcards if tag.startswith(name.removesuffix(WILDCARD)))
        return self._symbols.get(tag) or self._symbols.get(next(fitting, tag), UNKNOWN)


def _look_up(numbers: dict[str, int], names: Iterable[str]) -> "array[int]":
    return array("H", list(map(numbers.get, names, repeat(UNKNOWN))))
