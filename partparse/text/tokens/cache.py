# cython: wraparound=True, boundscheck=True
"""The cache of the tokens of each distinct segment, which is a string between white space."""

import re
from array import array
from collections.abc import Sequence

from partparse.parsing.kernel.scanner import Scanner
from partparse.text.characters import BREAK, CODE, CONTROLS, ITEM_ENDS, normalize
from partparse.text.tokens import cues
from partparse.text.tokens.word_splitter import WordSplitter

_MAX_SEGMENTS = 1 << 18
_MAX_FORMS = 100_000
_MAX_CELLS = 5_000_000
_POOL_BYTES = 4 << 20
_MAX_CLOSERS = 4  # quotes and brackets after a terminator
_ITEM_MARKS = {control: mark for mark, control in ITEM_ENDS.items()}
_TEXT = rf"[^\s{CONTROLS}]+"
_PARTS = re.compile(
    rf"{CODE}(?P<code>{_TEXT}){CODE}|(?P<item>\d+[{''.join(_ITEM_MARKS)}])|{BREAK}|{_TEXT}"
)


class TokenCache:
    """The tokens of the segments that one thread has seen, and a number for each token's form.

    That number is the token's type: type n is `forms[n - 1]`. `scanner` numbers the segments from
    1, and segment n has `cells[segment_ends[n - 1] : segment_ends[n]]`. These are rows of five, one
    for each token:

        TYPE         its type, or 0 for a break between sentences
        ALTERNATE    its type with the next full stop joined on or its last one split off, or 0
        START, END   its offsets in the segment
        CUES         its flags from `cues`
    """

    def __init__(
        self, word_splitter: WordSplitter, word_cues: dict[str, int], spaced: bool, size: int
    ) -> None:
        """Make a cache with room for a text of at least `size` bytes."""
        self._spaced = spaced
        self.scanner = Scanner(max(_MAX_SEGMENTS, size), max(_POOL_BYTES, size))
        self.cells, self.segment_ends = array("i"), array("i", [0])
        self.forms: list[str] = []
        self._types: dict[str, int] = {}
        self._word_splitter, self._word_cues = word_splitter, word_cues
        self._cues: dict[str, int] = {}  # by token
        self._characters = 0

    def has_room(self, size: int) -> bool:
        """Return whether a text of `size` bytes still fits."""
        return (
            len(self.forms) < _MAX_FORMS
            and len(self.cells) < _MAX_CELLS
            and self._characters < _POOL_BYTES
            and self.scanner.has_room(size)
        )

    def type_of(self, form: str) -> int:
        """Return the type of a form, and give a new form the next number."""
        token_type = self._types.get(form)
        if token_type is None:
            self.forms.append(form)
            self._characters += len(form)
            token_type = self._types[form] = len(self.forms)
        return token_type

    def scan(self, lines: bytes) -> None:
        """Have the scanner number the segments of these lines, and tokenise the new ones."""
        self.scanner.scan(lines)
        cells: list[int] = []
        ends, done = [], len(self.cells)
        for segment in self.scanner.spellings(len(self.segment_ends) - 1):
            cells += self._token_rows(segment)
            ends.append(done + len(cells))
        self.cells.fromlist(cells)
        self.segment_ends.fromlist(ends)

    def _token_rows(self, segment: str) -> list[int]:
        cells: list[int] = []
        if _is_plain_ascii(segment):  # most segments, which `normalize` would leave as they are
            self._add_rows(cells, self._word_splitter.split(segment), 0, 0, None, None)
            return cells
        if "\u200b" in segment:
            segment = self._reveal_zero_width_spaces(segment)
        plain, starts, ends = normalize(segment)
        if plain.isprintable() and " " not in plain:
            self._add_rows(cells, self._word_splitter.split(plain), 0, 0, starts, ends)
            return cells
        for part in _PARTS.finditer(plain):
            start, text = part.start(), part[0]
            gap = cues.AFTER_SPACE if plain[start - 1 : start].isspace() else 0
            if text == BREAK:
                cells += 0, 0, 0, 0, 0  # a row of type 0
            elif part["item"]:  # the full stop of `1.` ends no sentence
                number, end = text[:-1], _ITEM_MARKS[text[-1]]
                tokens = [number + end] if end == "." else [number, end]
                self._add_rows(cells, tokens, start, cues.AFTER_BREAK, starts, ends)
            elif part["code"]:
                self._add_rows(cells, [part["code"]], start + len(CODE), gap, starts, ends)
            else:
                self._add_rows(cells, self._word_splitter.split(text), start, gap, starts, ends)
        return cells

    def _reveal_zero_width_spaces(self, segment: str) -> str:
        """Turn zero-width spaces into spaces if they separate known words, not parts of one."""
        words, knows = re.findall(r"\w+", segment), self._word_splitter.knows
        apart = not knows("".join(words)) and all(map(knows, words))
        return re.sub(r"(?<=\w)\u200b(?=\w)", " ", segment) if apart else segment

    def _add_rows(
        self,
        cells: list[int],
        tokens: list[str],
        start: int,
        gap: int,
        starts: Sequence[int] | None,
        ends: Sequence[int] | None,
    ) -> None:
        """Append a row to `cells` for each token.

        The tokens begin at `start` in the normalised segment, and `gap` has the cues of what lies
        before them. `starts` and `ends` are from `normalize`, or None if it was not needed.
        """
        word_splitter = self._word_splitter
        for index, token in enumerate(tokens):
            flags, alternate, end = self._cues_of(token), 0, start + len(token)
            if index + 2 == len(tokens) and tokens[index + 1] == ".":
                dot_cues = word_splitter.abbreviation_cues(token)
                if dot_cues and not word_splitter.is_split_abbreviation(token):
                    flags, alternate = flags | dot_cues, self.type_of(token + ".")
            elif token == "." and index and word_splitter.is_split_abbreviation(tokens[index - 1]):
                flags = cues.ENDS_IN_DOT
            elif token[-1] == "." and word_splitter.release_cue(token[:-1]):
                flags, alternate = flags | cues.RELEASES_DOT, self.type_of(token[:-1])
            if index and self._lacks_space_before(tokens, index):
                flags |= cues.MISSING_SPACE
            token_type = self.type_of(word_splitter.form(tokens, index))
            if starts and ends:
                cells += token_type, alternate, starts[start], ends[end - 1], flags | gap
            else:
                cells += token_type, alternate, start, end, flags | gap
            start, gap = end, 0

    def _cues_of(self, token: str) -> int:
        flags = self._cues.get(token)
        if flags is None:
            flags = cues.shape_cues(token) | self._word_cues.get(token.lower(), 0)
            self._cues[token] = flags
        return flags

    def _lacks_space_before(self, tokens: list[str], index: int) -> bool:
        """Return whether a sentence seems to begin here with no space, as in `rose.Then`."""
        if not self._spaced:
            return self._follows_terminator(tokens, index)
        word = tokens[index]
        if not word.isalpha() or not (word.istitle() or self._cues_of(word) & cues.STARTER):
            return False
        previous = self._cues_of(tokens[index - 1])
        if previous & cues.ENDS_IN_DOT and not previous & cues.NEVER_FINAL:  # U.S.The
            is_starter = word.istitle() and self._cues_of(word) & cues.STARTER
            return bool(is_starter) and len(word) > 1 and tokens[index - 1][0].isalpha()
        back = 2 if tokens[index - 1] in ('"', "”", ")") else 1
        return index > back and bool(self._cues_of(tokens[index - back]) & cues.TERMINATOR)

    def _follows_terminator(self, tokens: list[str], index: int) -> bool:
        """Return whether a sentence begins here in a script without spaces."""
        flags = self._cues_of(tokens[index])
        if flags & (cues.TERMINATOR | cues.CLOSER | cues.CONTINUER) or tokens[index] == '"':
            return False
        for back in range(1, min(index, _MAX_CLOSERS) + 1):
            previous = self._cues_of(tokens[index - back])
            if previous & cues.TERMINATOR:
                if previous & cues.DOT and tokens[index - back - 1].isascii():  # as in `Node.js`
                    return False
                return back == 1 or not flags & cues.SPEECH_VERB
            if not previous & cues.CLOSER and tokens[index - back] != '"':
                break
        return False


def _is_plain_ascii(segment: str) -> bool:
    for character in segment:  # noqa: SIM110 (compiled, a loop is faster than `all`)
        if not "!" <= character <= "~" or character == "&":
            return False
    return True
