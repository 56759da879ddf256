"""Tokens as the rows of symbols that the kernel reads."""

from array import array
from collections.abc import Iterable, Sequence
from itertools import repeat

from partparse.grammar.features import describe_words, symbol_key
from partparse.parsing.kernel.arrays import View, shaped
from partparse.parsing.kernel.layout import LEXICON_COLUMNS, UNKNOWN
from partparse.parsing.kernel.tables import Tables
from partparse.tree import Token


class Lexicon:
    """Looks tokens up in a grammar's symbols."""

    def __init__(self, tables: Tables) -> None:
        self._symbols = {name: number for number, name in enumerate(tables.symbols, 1)}
        self._classes = tables.tags

    def rows(self, tokens: Sequence[Token]) -> View:
        """An unused row 0, then for each token the first `LEXICON_COLUMNS` values of its node."""
        keys = {tag: symbol_key(tag) for tag in {token[1] for token in tokens}}
        tags = [keys[token[1]] for token in tokens]
        labels = self._look_up(tags)
        classes = array("H", map(self._classes.get, tags, labels))
        words = map(self._look_up, describe_words([token[0] for token in tokens]))
        cells = array("H", bytes(2 * LEXICON_COLUMNS * (len(tokens) + 1)))
        for column, values in enumerate((classes, labels, labels, *words)):
            cells[LEXICON_COLUMNS + column :: LEXICON_COLUMNS] = values
        return shaped(cells, "H", len(tokens) + 1, LEXICON_COLUMNS)

    def _look_up(self, names: Iterable[str]) -> "array[int]":
        return array("H", list(map(self._symbols.get, names, repeat(UNKNOWN))))
