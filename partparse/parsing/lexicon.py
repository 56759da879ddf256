"""Tokens as the rows of symbols that the kernel reads."""

from partparse.grammar.features import describe_word, symbol_key
from partparse.parsing.layout import UNKNOWN
from partparse.parsing.tables import Tables


class Lexicon:
    """Looks tokens up in a grammar's symbols."""

    def __init__(self, tables: Tables) -> None:
        self._symbols = {name: number for number, name in enumerate(tables.symbols, 1)}
        self._classes = tables.tags

    def row(self, word: str, tag: str) -> tuple[int, ...]:
        """The first `LEXICON_COLUMNS` values of a token's node."""
        symbol = self._symbols.get
        if tag not in self._classes:
            tag = symbol_key(tag)
        label = symbol(tag, UNKNOWN)
        key, suffix, shape = describe_word(word)
        return (
            self._classes.get(tag, label),
            label,
            label,
            symbol(key, UNKNOWN),
            symbol(suffix, UNKNOWN),
            symbol(shape, UNKNOWN),
        )
