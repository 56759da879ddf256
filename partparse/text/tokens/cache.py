# cython: wraparound=True, boundscheck=True
"""The cache of what each distinct run of characters between white space is cut into."""

import re
from array import array
from collections.abc import Sequence

from partparse.parsing.kernel.scanner import Scanner
from partparse.text.characters import BREAK, CODE, ITEM_ENDS, normalize
from partparse.text.tokens import cues
from partparse.text.tokens.word_splitter import WordSplitter

_MOST_CHUNKS = 1 << 18
_MOST_FORMS = 100_000
_MOST_CELLS = 5_000_000
_POOL_BYTES = 4 << 20
_ITEM_ENDS = {sign: mark for mark, sign in ITEM_ENDS.items()}
# Code, the number of an item, a break, or ordinary text.
_PARTS = re.compile(r"\x03([^\s\x02-\x05]+)\x03|(\d+[\x04\x05])|\x02|[^\s\x02-\x05]+")


class Spellings:
    """Chunk n, as `scanner` numbers them, has the cells from `ends[n - 1]` to `ends[n]`.

    Each of its tokens takes five: its type, its other type (see `cues`), its start and end within
    the chunk, and its cues. Type 0 is a break between sentences. Type n is `forms[n - 1]`.
    """

    def __init__(self, cutter: WordSplitter, word_cues: dict[str, int], size: int) -> None:
        """There is room for a text of `size` bytes."""
        self.scanner = Scanner(max(_MOST_CHUNKS, size), max(_POOL_BYTES, size))
        self.cells, self.ends = array("i"), array("i", [0])
        self.forms: list[str] = []
        self._types: dict[str, int] = {}
        self._cutter, self._word_cues = cutter, word_cues
        self._cues: dict[str, int] = {}
        self._characters = 0

    def has_room(self, size: int) -> bool:
        return (
            len(self.forms) < _MOST_FORMS
            and len(self.cells) < _MOST_CELLS
            and self._characters < _POOL_BYTES
            and self.scanner.has_room(size)
        )

    def type_of(self, form: str) -> int:
        found = self._types.get(form)
        if found is None:
            self.forms.append(form)
            self._characters += len(form)
            found = self._types[form] = len(self.forms)
        return found

    def scan(self, lines: bytes) -> None:
        """Have the scanner number the chunks of these lines, and cut the new ones."""
        self.scanner.scan(lines)
        for chunk in self.scanner.spellings(len(self.ends) - 1):
            self.cells.fromlist(self._describe(chunk))
            self.ends.append(len(self.cells))

    def _describe(self, chunk: str) -> list[int]:
        plain, starts, ends = normalize(self._show_spaces(chunk) if "\u200b" in chunk else chunk)
        cells: list[int] = []
        if plain.isprintable() and " " not in plain:
            self._add(cells, self._cutter.cut(plain), 0, 0, starts, ends)
            return cells
        for part in _PARTS.finditer(plain):
            start, text = part.start(), part[0]
            gap = cues.SPACE if plain[start - 1 : start].isspace() else 0
            if text == BREAK:
                cells += 0, 0, 0, 0, 0
            elif part[2]:  # the full stop of `1.` ends nothing
                number, end = text[:-1], _ITEM_ENDS[text[-1]]
                tokens = [number + end] if end == "." else [number, end]
                self._add(cells, tokens, start, cues.BEGINS, starts, ends)
            elif part[1]:
                self._add(cells, [part[1]], start + len(CODE), gap, starts, ends)
            else:
                self._add(cells, self._cutter.cut(text), start, gap, starts, ends)
        return cells

    def _show_spaces(self, chunk: str) -> str:
        """A space of no width may lie within a word, or be all that parts two."""
        words, knows = re.findall(r"\w+", chunk), self._cutter.knows
        apart = not knows("".join(words)) and all(map(knows, words))
        return re.sub(r"(?<=\w)\u200b(?=\w)", " ", chunk) if apart else chunk

    def _add(
        self,
        cells: list[int],
        tokens: list[str],
        start: int,
        gap: int,
        starts: Sequence[int],
        ends: Sequence[int],
    ) -> None:
        """`tokens` begin at `start` in the plain text, and `gap` has the cues of what is before."""
        cutter = self._cutter
        for index, token in enumerate(tokens):
            found, other, end = self._cues_of(token), 0, start + len(token)
            if index + 2 == len(tokens) and tokens[index + 1] == ".":
                if doubts := cutter.stop_cues(token):
                    found, other = found | doubts, self.type_of(token + ".")
            elif token[-1] == "." and cutter.end_cues(token[:-1]):
                found, other = found | cues.FREES, self.type_of(token[:-1])
            if index and self._is_glued(tokens, index):
                found |= cues.GLUED
            kind = self.type_of(cutter.form(tokens, index))
            cells += kind, other, starts[start], ends[end - 1], found | gap
            start, gap = end, 0

    def _cues_of(self, token: str) -> int:
        found = self._cues.get(token)
        if found is None:
            found = cues.shape_cues(token) | self._word_cues.get(token.lower(), 0)
            self._cues[token] = found
        return found

    def _is_glued(self, tokens: list[str], index: int) -> bool:
        """Whether a word follows a stop at once, or the stop's closing quote or bracket."""
        word = tokens[index]
        if not word.isalpha() or not (word.istitle() or self._cues_of(word) & cues.STARTER):
            return False
        if self._cues_of(tokens[index - 1]) & (cues.TRAILS | cues.LEADS) == cues.TRAILS:  # U.S.The
            is_starter = word.istitle() and self._cues_of(word) & cues.STARTER
            return bool(is_starter) and len(word) > 1 and tokens[index - 1][0].isalpha()
        back = 2 if tokens[index - 1] in ('"', "”", ")") else 1
        return index > back and bool(self._cues_of(tokens[index - back]) & cues.STOP)
