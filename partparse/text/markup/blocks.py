"""Hiding what is layout and not language: Markdown, HTML, and the hyphens of wrapped lines.

Each character is kept or overwritten by one of the signs of `characters`, so offsets do not move.
"""

import re

from partparse.text import english
from partparse.text.characters import BREAK, HIDDEN, ITEM_ENDS, SIGNS, normalize
from partparse.text.markup.inline import Edit, hide_inline, overwrite
from partparse.text.tokens.word_splitter import WordSplitter

_MARKED_LINES = re.compile(r"\n(?=[ \t]*+(?:[-*+•‣◦▪●#>=_\[]|\d\d?[.)]\s))(.*)")
_FENCE = r"\n[ \t>]*+(`{3,}+(?=[^`\n]*\n)|~~~(?!~)(?= ?\w*\s*?\n)).*"
_RULE = r"([-*_=])(?:[ \t]*\1){2,}+\s*$|==\s*$|\[[^\]^]+\]: +(?=\S*[/.#])\S++(?: +[\"'(].*)?\s*$"
_MARKER = r"(?:(#{1,6})|[-*+•‣◦▪●](?: \[[ xX]\])?|(\d\d?)([.)]))[ \t]+(?=\S)"
_BOLD_LINE = r"\*\*[^*]+\*\*:?\s*"  # it serves as a heading
_TABLE_RULE = r"[ \t]*+\|?(?:[ \t]*+:?-++:?[ \t]*+(?:\||$))++\s*"
_HYPHENS = re.compile(r"[-‐\xad](?<=[^\s-].)[ \t]*\n[ \t\f\x01]*+(?=(\w{1,40}))")
_WRAPPED_LINE = 50  # characters; what introduces a list is shorter, or ends in a mark


class Markup:
    """Takes one text in runs of whole lines. With `keep`, it only marks lists and headings."""

    def __init__(self, cutter: WordSplitter, keep: bool = False) -> None:
        self._cutter, self._keep = cutter, keep
        self.fence = ""  # that of the block of code which is open
        self._last_line = ""
        self._item, self._item_line = 0, ""  # the latest numbered one

    def hide(self, lines: str) -> str:
        text = "\n" + lines
        if "\r" in text:
            text = text.replace("\r\n", " \n").replace("\r", "\n")
        for sign in "\0" + SIGNS:
            text = text.replace(sign, HIDDEN)
        if self._keep:
            return self._hide_line_marks(text)[1:]
        if "\x1b" in text:  # a terminal's colours
            text = re.sub(r"\x1b\[[\d;]*[mK]", lambda code: HIDDEN * len(code[0]), text)
        if self.fence or "```" in text or "~~~" in text:
            text = self._hide_fenced(text)
        if "|" in text:
            text = _hide_tables(text)
        text = hide_inline(self._hide_line_marks(text))
        return overwrite(text, [self._rejoin(match) for match in _HYPHENS.finditer(text)])[1:]

    def _hide_fenced(self, text: str) -> str:
        edits, start = [], 1
        for match in re.finditer(_FENCE, text):
            if not self.fence:
                self.fence, start = match[1], match.start() + 1
            elif match[1].startswith(self.fence) and match[0].rstrip().endswith(match[1]):
                edits.append((start, BREAK.ljust(match.end() - start)))
                self.fence = ""
        if self.fence and start < len(text):
            edits.append((start, BREAK.ljust(len(text) - start)))
        return overwrite(text, edits)

    def _hide_line_marks(self, text: str) -> str:
        edits = []
        for match in _MARKED_LINES.finditer(text):
            start = match.start()
            previous = text[text.rfind("\n", 0, start) + 1 : start] if start else self._last_line
            edits.append((start + 1, self._hide_marks(match[1], previous)))
        self._last_line = text[text.rfind("\n", 0, -1) + 1 : -1]
        return overwrite(text, edits)

    def _hide_marks(self, line: str, previous: str) -> str:
        """A heading also takes the place of its line end."""
        rest = line.lstrip(" \t>")
        indent = " " * (len(line) - len(rest))
        if ">" in line[: len(indent)]:
            if line[len(indent) - 1] == ">" and rest[:1] in tuple("=0123456789"):
                return line  # >50%
            indent = indent if previous.lstrip().startswith(">") else BREAK + indent[1:]
        if re.match(_RULE, rest):
            return BREAK.ljust(len(line))
        if re.fullmatch(_BOLD_LINE, rest) and not previous.rstrip()[-1:].isalnum():
            return indent + rest + BREAK
        if not (marker := re.match(_MARKER, rest)):
            return indent + rest
        heading, number, end = marker.groups()
        words = rest[marker.end() :]
        if number:
            if not self._is_item(int(number), previous):
                return indent + rest
            self._item, self._item_line = int(number), line
            return indent + rest.replace(end, ITEM_ENDS[end], 1)
        if heading:
            bare = words.rstrip().rstrip("#")
            words = (bare.ljust(len(words)) if bare.endswith(" ") else words) + BREAK
            words = re.sub(r"^(\d\d?)\.(?= )", rf"\1{ITEM_ENDS['.']}", words)
        return indent + BREAK.ljust(marker.end()) + words

    def _is_item(self, number: int, previous: str) -> bool:
        """Or is it the end of a sentence, which was wrapped just before its last word?"""
        line = previous.strip(" \t>*_" + BREAK)
        if not line or line[0] == "#" or not (line[-1].isalnum() or line[-1] in ",=$"):
            return True
        follows = number == self._item + 1
        if previous == self._item_line and (follows or number == self._item):
            return True
        if line.rsplit(None, 1)[-1].lower() in english.UNFINISHED or not line[-1].isalnum():
            return False
        return len(line) < _WRAPPED_LINE if number == 1 else follows

    def _rejoin(self, match: re.Match[str]) -> Edit:
        """`com-` and `mittee` are one word, and `well-` and `known` keep their hyphen."""
        start, typed = match.start(), match[0]
        before = match.string[max(start - 40, 0) : start].rsplit(None, 1)[-1]
        stem = re.match(r"\w*", normalize(before)[0][::-1])
        left, right = stem[0][::-1] if stem else "", normalize(match[1])[0]
        if typed[0] == "\xad" or self._is_one_word(left, right):
            return start, HIDDEN * len(typed)
        if not left or right.lower() in english.AFTER_OPEN_HYPHEN:
            return start, typed
        return start, typed[0].ljust(len(typed), HIDDEN)

    def _is_one_word(self, left: str, right: str) -> bool:
        knows = self._cutter.knows
        if not (left.isalpha() and right.isalpha()) or len(left) < 2:
            return False
        if knows(left + right):
            return True
        if right.istitle() or right.lower() in english.AFTER_OPEN_HYPHEN:
            return False
        return not (knows(left) and knows(right) and len(right) > 2)


def _hide_tables(text: str) -> str:
    """Each cell stands by itself. A row has bars at both ends, or lies at a rule like `--|--`."""
    lines = text.split("\n")
    rules = ["|" in line and bool(re.fullmatch(_TABLE_RULE, line)) for line in [*lines, ""]]
    edits, start, inside = [], 0, False
    for index, line in enumerate(lines):
        inside = "|" in line and (inside or rules[index + 1])
        bare = line.strip()
        if rules[index]:
            edits.append((start, BREAK.ljust(len(line))))
        elif inside or (bare.startswith("|") and bare.endswith("|")):
            row = re.sub(r"(?<!\\)\|", BREAK, line)
            edits.append((start, row if bare.endswith("|") else row + BREAK))
        start += len(line) + 1
    return overwrite(text, edits)
