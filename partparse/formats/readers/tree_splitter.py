"""Finding where bracketed trees begin and end, and where to go on after a broken one.

Brackets decide. Indentation only tells a tree that was cut short from one that goes on, and a
tree that closed too early from one that is complete.
"""

import re
from collections.abc import Callable, Iterator

from partparse.formats.input import limits
from partparse.formats.input.damage import without_damage
from partparse.formats.readers.base import SPACE, NumberedLines, PauseTest, RawRecord
from partparse.formats.readers.cleaning import ROOT_LABELS

# `;/SP` and `#/SW` are Korean morphemes that a wrapped line may begin with.
COMMENT = re.compile(r"[#;](?!/[A-Za-z])|\*x\*|%%|<.*>\s*$")

UNCLOSED_HEADER = "?\n?"  # stands in for a line; no real line has a line end inside it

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
# A tree in an element that shares its line with others, such as the sentence as text.
_TREE_IN_ELEMENT = (
    r"<(?:\w+:)?(?:tree|parse)\b[^<>]*>\s*(?:<!\[CDATA\[\s*)?(\(.*?\))\s*(?:\]\]>\s*)?</"
)
IDENTIFIER = r"(?![#;<%*])(?:(?:[^\t()]++\t)++ *|[^\s()]++ +|[^\s()|]++\|)(?=\()"
_TREE_AFTER_IDENTIFIER = IDENTIFIER + r"(?:\([^\s()/*]*+ *)++(?:(?<= )[^\s()]+\)|$)"


def tree_lines(lines: NumberedLines) -> NumberedLines:
    """Yield the lines, without the text that only surrounds trees.

    That is a TEI or SGML header, CorpusSearch's `/* */` and `/~* *~/` comments, markup, wide spaces
    between brackets and, if the first tree has one, an identifier before each tree. If a header
    never ends, the last line is `UNCLOSED_HEADER`.
    """
    closer, opened_line = "", 0
    has_identifiers: bool | None = None
    for number, line in lines:
        if not closer and line[:1] != "(" and (opener := _HEADER.match(line)):
            closer, opened_line = _HEADER_ENDS.get(opener[1], "</teiHeader|<body"), number
        if closer:
            closer = "" if re.search(closer, without_damage(line), re.IGNORECASE) else closer
            line = ""
        if not line.isascii() and _WIDE_SPACE.search(line):
            line = re.sub(_INDENTATION, _blank, line)
        if ">" in line and "<" in line:
            trees = [] if "<!--" in line else re.findall(_TREE_IN_ELEMENT, line)
            line = " ".join(trees) or re.sub(_MARKUP, "", line)
        if has_identifiers is None and line.strip() and not COMMENT.match(line.lstrip()):
            has_identifiers = "(" in line[1:] and bool(re.match(_TREE_AFTER_IDENTIFIER, line))
        if has_identifiers and (identifier := re.match(IDENTIFIER, line)):
            line = line[identifier.end() :]
        yield number, line
    if closer:
        yield opened_line, UNCLOSED_HEADER


def is_markup(line: str) -> bool:
    return bool(re.fullmatch(r"\s*<[/?!]?[A-Za-z].*>\s*", line))


def _blank(match: re.Match[str]) -> str:
    return " " * len(match[0])


class TreeSplitter:
    """Groups the lines of bracketed trees into records.

    `bracket_balance` counts the brackets that a line opens, less those that it closes. A complete
    tree is held back until the next line shows that nothing of it is left, or the input pauses.
    """

    def __init__(self, bracket_balance: Callable[[str], int], pauses_after: PauseTest) -> None:
        self._bracket_balance, self._pauses_after = bracket_balance, pauses_after
        self._lines: list[str] = []
        self._first_line = self._indent = self._depth = self._size = 0
        self._root_label = ""
        self._has_unindented_trees = False  # some tree has continued at the left margin

    def split(self, lines: NumberedLines, recovering: bool = False) -> Iterator[RawRecord]:
        """Yield the records in the lines.

        `recovering` is for a second pass over the lines of a tree that never closed. Then a bracket
        that is indented no further than the root more readily begins a new tree.
        """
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
        """Tell whether this line starts a new record, or continues the lines that are held."""
        opener = _OPENER.match(text)
        if not opener:
            return self._depth <= 0 and indent <= self._indent and text[0] not in ")+"
        has_root_label, repeats_root = opener[1] in ROOT_LABELS, opener[1] == self._root_label
        if self._depth <= 0:  # the held tree is complete, unless a spare ")" closed it early
            return has_root_label or repeats_root or indent <= self._indent or self._size > 1 << 16
        if indent > self._indent or has_root_label or self._has_unindented_trees:
            return indent <= self._indent and has_root_label
        # The held tree is open, but this line is not indented, so that tree may be cut short.
        # Waiting for its end would not tell: a spare ")" further on would join two trees.
        last = self._lines[-1]
        if len(self._lines) == 1:
            return recovering or (repeats_root and self._bracket_balance(text) <= 0)
        return recovering or not last or (repeats_root and last[self._indent :][:1] in SPACE)

    def _add(self, number: int, line: str, indent: int) -> None:
        if not self._lines:
            opener = _OPENER.match(line, indent)
            self._first_line, self._indent, self._root_label = (
                number,
                indent,
                opener[1] if opener else "",
            )
        gap = min(number - self._first_line - len(self._lines), limits.MAX_RECORD_LINES)
        self._lines += [""] * gap + [line]  # blank lines keep the numbering
        self._depth += self._bracket_balance(line)
        self._size += len(line)

    def _finish(self, recovering: bool) -> Iterator[RawRecord]:
        """Yield the held lines as a record, or as errors if the tree is open, and start afresh."""
        lines, first_line, depth = self._lines, self._first_line, self._depth
        too_large = self._is_too_large()
        self._lines, self._depth, self._size = [], 0, 0
        if not lines:
            return
        if depth <= 0:
            self._has_unindented_trees |= depth == 0 and len(lines) > 1 and lines[1].startswith("(")
            yield RawRecord(first_line, "\n".join(lines))
        elif not recovering:
            # The broken tree may have swallowed good ones.
            yield from self.split(enumerate(lines, first_line), recovering=True)
        elif depth > limits.MAX_DEPTH:
            yield RawRecord(first_line, lines[0], limits.TOO_DEEP)
        else:
            cause = limits.TOO_LARGE if too_large else _CUT_SHORT.format(depth)
            yield RawRecord(first_line, lines[0], cause)
