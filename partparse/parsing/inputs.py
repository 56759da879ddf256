"""Three kinds of input as batches for `Engine.run`.

`parse_sentences` is the plain route, from `Token`s to trees. Tagged text and raw text have faster
ones, which make no Python object for a token and encode each distinct spelling only once.
"""

from array import array
from collections.abc import Callable, Sequence

from partparse.errors import PartparseError
from partparse.formats.input import limits
from partparse.parsing.engine import Engine
from partparse.parsing.kernel.arrays import View, copied, zeros
from partparse.parsing.kernel.layout import ROW_COLUMNS
from partparse.parsing.kernel.printer import Printer
from partparse.parsing.kernel.scanner import Scanner
from partparse.tree import Parse, Token

TokenSplitter = Callable[[str], Token]  # "dog/NN" -> Token("dog", "NN")

# Spellings are forgotten when there are this many, so memory does not grow with the input.
_MAX_SPELLINGS = 1 << 17
_MAX_SPELLING_BYTES = 1 << 22
_BATCH_POSITIONS = 1000  # so few that their chart stays in the processor's cache


def parse_sentences(
    engine: Engine, sentences: Sequence[list[Token]], min_confidence: int, tagging: bool = False
) -> list[Parse]:
    """The tree of each sentence. With `tagging` their tags are empty, and the guide gives them."""
    types = array("i", [0])
    type_of: dict[Token, int] = {}
    for tokens in filter(None, sentences):
        types.extend([type_of.setdefault(token, len(type_of) + 1) for token in tokens])
        types.append(0)
    engine.run(memoryview(types), engine.encoder.rows(list(type_of)), tagging)
    return engine.trees(sentences, min_confidence, tagging)


class _TypeTable:
    """The encoded row and the printed form of each distinct token, numbered from 1."""

    def __init__(self, engine: Engine, capacity: int) -> None:
        self._encoder, self.count = engine.encoder, 0
        self.rows = zeros("H", capacity + 1, ROW_COLUMNS)
        self.printer = Printer(engine.tables.symbols, engine.chart)

    def add(self, tokens: Sequence[tuple[str, str]], printed: list[bytes]) -> None:
        total, row_bytes = self.count + len(tokens), ROW_COLUMNS * self.rows.itemsize
        if len(self.rows) <= total:
            self.rows = copied(self.rows, "H", 2 * total, ROW_COLUMNS)
        new_rows = self._encoder.rows(tokens).cast("B")[row_bytes:]  # row 0 is unused
        self.rows.cast("B")[(self.count + 1) * row_bytes : (total + 1) * row_bytes] = new_rows
        self.printer.add(printed)
        self.count = total


class TaggedTextInput:
    """Lines of `word/TAG`, which the kernel scans and prints by itself."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._split: TokenSplitter | None = None
        self._scanner: Scanner  # made by the first call, which knows how large it must be

    def parse(self, text: bytes, split: TokenSplitter, min_confidence: int) -> bytes:
        """Whole lines of tagged text as lines of brackets."""
        if split is not self._split or not self._scanner.has_room(len(text)):
            capacity = _MAX_SPELLINGS + len(text) // 2
            self._scanner = Scanner(capacity, _MAX_SPELLING_BYTES + len(text))
            self._table = _TypeTable(self._engine, capacity)
        self._split = None  # so that an error below makes the next call start afresh
        positions = self._scanner.scan(text)
        if self._scanner.longest > limits.MAX_TOKENS:
            raise PartparseError(limits.TOO_MANY_TOKENS)
        tokens = list(map(split, self._scanner.spellings(self._table.count)))
        self._table.add(tokens, [f" {token}".encode() for token in tokens])
        self._split = split
        types, start, lines = memoryview(self._scanner.types), 0, []
        while start < positions - 1:
            end = self._scanner.edge_from(min(start + _BATCH_POSITIONS, positions - 1))
            self._engine.run(types[start : end + 1], self._table.rows)
            lines.append(self._table.printer.brackets(min_confidence, False))
            start = end
        return b"".join(lines)


class RawTextInput:
    """Batches of words from the tokeniser, which the guide tags as it parses them."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._forms: Sequence[str] | None = None

    def run(self, types: View, forms: Sequence[str]) -> None:
        """Tag and parse a batch into the engine's chart. Type n is the word `forms[n - 1]`.

        The forms stay encoded for as long as the same list is given, which may grow in between.
        """
        if forms is not self._forms:
            self._table = _TypeTable(self._engine, len(forms))
        self._forms = None  # so that an error below makes the next call start afresh
        if new := forms[self._table.count :]:
            self._table.add([(form, "") for form in new], list(map(_printed_after_tag, new)))
        self._forms = forms
        self._engine.run(types, self._table.rows, tagging=True)

    def brackets(self, min_confidence: int) -> bytes:
        """The last batch as lines of brackets."""
        return self._table.printer.brackets(min_confidence, True)


def _printed_after_tag(form: str) -> bytes:
    """Return " word)", as the printer opens a token with its predicted tag. Few need escaping."""
    return (f" {form})" if form.isalnum() else str(Token(form, "")).removeprefix("(")).encode()
