"""Finding where bracketed trees begin and end, and where to go on after a broken one.

Brackets decide. Indentation only tells a tree that was cut short from one that goes on, and a
tree that closed too early from one that is complete.
"""

import re
from collections.abc import Callable, Iterator

from partparse.formats.input import limits
from partparse.formats.readers.base import SPACE, Lines, Pause, RawRecord
from partparse.formats.readers.cleaning import WRAPPERS

# `;/SP` and `#/SW` are Korean morphemes that a wrapped line may begin with.
COMMENT = re.compile(r"[#;](?!/[A-Za-z])|\*x\*|%%|<.*>\s*$")

UNCLOSED_HEADER = "\0"  # stands for a line; the decoder lets no real one be this

_HEADER = re.compile(
    r"\s*(<!DOCTYPE\s+tei|<tei(?:Header|\.2)?[\s>]|(?-i:<HEADER>)|/~?\*(?=\s*$|.*\*~?/\s*$))",
    re.IGNORECASE,
)
_HEADER_ENDS = {"/*": r"\*/", "/~*": r"\*~/", "<HEADER>": "</HEADER>|<BODY>|<TEXT>"}
_OPENER = re.compile(r"\(\s*([^\s()]*)")
_CUT_SHORT = "the tree that begins here is never closed: it lacks {} ')'"
# Text between the brackets of a tree that is none of it: wide spaces, and markup on its line.
_WIDE_SPACE = re.compile(r"[^\S\x00-\x7f]")
_INDENTATION = r"(?:^|(?<=\)))\s+|(?<!\s)\s++(?=\(|$)"
_MARKUP = r"^\s*(?:<[^<>]*>\s*)+(?=\([^\s()]*\s*(?:\(|$))|(?<=\))\s*(?:</\w+>\s*)+$"
_IDENTIFIER = r"(?![#;<%*])(?:(?:[^\t()]++\t)++ *|[^\s()]++ +)(?=\()"
_NAMED_TREE = _IDENTIFIER + r"(?:\([^\s()/*]*+ *)++(?:(?<= )[^\s()]+\)|$)"


def tree_lines(lines: Lines) -> Lines:
    """The lines without what only surrounds trees.

    That is a TEI or SGML header, CorpusSearch's `/* */` and `/~* *~/` comments, markup, wide spaces
    between brackets and, if the first tree has one, an identifier before each tree.
    """
    closer, opened = "", 0
    is_named: bool | None = None
    for number, line in lines:
        if not closer and line[:1] != "(" and (opener := _HEADER.match(line)):
            closer, opened = _HEADER_ENDS.get(opener[1], "</teiHeader|<body"), number
        if closer:
            closer = "" if re.search(closer, line, re.IGNORECASE) else closer
            line = ""
        if not line.isascii() and _WIDE_SPACE.search(line):
            line = re.sub(_INDENTATION, _blank, line)
        if ">" in line and "<" in line:
            line = re.sub(_MARKUP, "", line)
        if is_named is None and line.strip() and not COMMENT.match(line.lstrip()):
            is_named = "(" in line[1:] and bool(re.match(_NAMED_TREE, line))
        if is_named and (identifier := re.match(_IDENTIFIER, line)):
            line = line[identifier.end() :]
        yield number, line
    if closer:
        yield opened, UNCLOSED_HEADER


def is_markup(line: str) -> bool:
    return bool(re.fullmatch(r"\s*<[/?!]?[A-Za-z].*>\s*", line))


def _blank(found: re.Match[str]) -> str:
    return " " * len(found[0])


class TreeSplitter:
    """Groups lines into records. `balance` counts the brackets a line opens, less those it closes.

    A complete tree is held until the next line shows that nothing of it is left, or input pauses.
    """

    def __init__(self, balance: Callable[[str], int], pauses_after: Pause) -> None:
        self._balance, self._pauses_after = balance, pauses_after
        self._lines: list[str] = []
        self._first = self._indent = self._depth = self._size = 0
        self._root = ""
        self._unindented = False  # the file has trees that go on at the left margin

    def split(self, lines: Lines, recovering: bool = False) -> Iterator[RawRecord]:
        for number, line in lines:
            text = line.lstrip(SPACE)
            if line == UNCLOSED_HEADER:
                yield from self._finish(recovering)
                yield RawRecord(
                    number, "", "the header or comment that begins here is never closed"
                )
            elif text[:1] != "(" and (not text.strip() or self._is_comment(text)):
                if self._lines and self._depth > 0:
                    self._lines.append("")
            else:
                indent = len(line) - len(text)
                if self._lines and self._begins_record(text, indent, recovering):
                    yield from self._finish(recovering)
                self._add(number, line, indent)
            if (self._depth <= 0 and self._pauses_after(number)) or self._is_too_large():
                yield from self._finish(recovering)
        yield from self._finish(recovering)

    def _is_comment(self, text: str) -> bool:
        # In an open tree, `#)` may be the rest of a leaf that was wrapped.
        is_word = self._depth > 0 and ")" in text and not self._lines[-1].rstrip().endswith(")")
        return not is_word and bool(COMMENT.match(text))

    def _is_too_large(self) -> bool:
        return len(self._lines) > limits.MAX_RECORD_LINES or self._size > limits.MAX_LINE_BYTES

    def _begins_record(self, text: str, indent: int, recovering: bool) -> bool:
        opener = _OPENER.match(text)
        if not opener:
            return self._depth <= 0 and indent <= self._indent and text[0] not in ")+"
        is_wrapper, is_like_root = opener[1] in WRAPPERS, opener[1] == self._root
        if self._depth <= 0:
            return is_wrapper or is_like_root or indent <= self._indent or self._size > 1 << 16
        if indent > self._indent or is_wrapper or self._unindented:
            return indent <= self._indent and is_wrapper
        # Waiting for the end is not enough: a spare ")" further on would join two trees.
        last = self._lines[-1]
        if len(self._lines) == 1:
            return recovering or (is_like_root and self._balance(text) <= 0)
        return recovering or not last or (is_like_root and last[self._indent :][:1] in SPACE)

    def _add(self, number: int, line: str, indent: int) -> None:
        if not self._lines:
            opener = _OPENER.match(line, indent)
            self._first, self._indent, self._root = number, indent, opener[1] if opener else ""
        gap = min(number - self._first - len(self._lines), limits.MAX_RECORD_LINES)
        self._lines += [""] * gap + [line]  # blank lines keep the numbering
        self._depth += self._balance(line)
        self._size += len(line)

    def _finish(self, recovering: bool) -> Iterator[RawRecord]:
        lines, first, depth, too_large = self._lines, self._first, self._depth, self._is_too_large()
        self._lines, self._depth, self._size = [], 0, 0
        if not lines:
            return
        if depth <= 0:
            self._unindented |= depth == 0 and len(lines) > 1 and lines[1].startswith("(")
            yield RawRecord(first, "\n".join(lines))
        elif not recovering:
            # The broken tree may have swallowed good ones.
            yield from self.split(enumerate(lines, first), recovering=True)
        elif depth > limits.MAX_DEPTH:
            yield RawRecord(first, lines[0], limits.TOO_DEEP)
        else:
            cause = limits.TOO_LARGE if too_large else _CUT_SHORT.format(depth)
            yield RawRecord(first, lines[0], cause)
