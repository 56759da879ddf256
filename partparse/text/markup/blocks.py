"""Hiding the layout of a text: Markdown, HTML, and the hyphens of wrapped lines.

Each character is kept, or overwritten by a space or a control character from `characters`, so
offsets do not move. `**a** b` becomes `HHaHH b`, where H is `HIDDEN`.
"""

import re
from collections.abc import Callable

from partparse.text.characters import BREAK, CONTROLS, HIDDEN, ITEM_ENDS, normalize
from partparse.text.english import WordLists
from partparse.text.markup.inline import Edit, hide_inline, overwrite

_MARKED_LINES = re.compile(r"\n(?=[ \t]*+(?:[-*+•‣◦▪●#>=_\[]|\d\d?[.)]\s))(.*)")
_FENCE = r"\n[ \t>]*+(`{3,}+(?=[^`\n]*\n)|~~~(?!~)(?= ?\w*\s*?\n)).*"
_RULE_OR_LINK_DEFINITION = (
    r"([-*_=])(?:[ \t]*\1){2,}+\s*$|==\s*$|\[[^\]^]+\]: +(?=\S*[/.#])\S++(?: +[\"'(].*)?\s*$"
)
_HEADING_OR_ITEM = r"(?:(#{1,6})|[-*+•‣◦▪●](?: \[[ xX]\])?|(\d\d?)([.)]))[ \t]+(?=\S)"
_BOLD_LINE = r"\*\*[^*]+\*\*:?\s*"  # it serves as a heading
_TABLE_RULE = r"[ \t]*+\|?(?:[ \t]*+:?-++:?[ \t]*+(?:\||$))++\s*"
_LINE_END_HYPHENS = re.compile(r"[-‐\xad](?<=[^\s-].)[ \t]*\n[ \t\f\x01]*+(?=(\w{1,40}))")
_MIN_WRAPPED_LINE = 50  # characters; what introduces a list is shorter, or ends in a mark


class MarkupMasker:
    """Masks the markup of one text, which may come a few whole lines at a time.

    `knows` says whether a word is in the vocabulary, which decides about hyphens at line ends. With
    `keep`, only the marks of lists, headings, quotations and rules are masked.
    """

    def __init__(self, knows: Callable[[str], bool], lists: WordLists, keep: bool = False) -> None:
        self._knows, self._lists, self._keep = knows, lists, keep
        self.open_fence = ""  # such as ``` within a block of code, and otherwise empty
        self._last_line = ""
        self._item_number, self._item_line = 0, ""  # of the latest numbered list item

    def mask(self, lines: str) -> str:
        """Return the next lines of the text, at the same length, with their markup overwritten."""
        text = "\n" + lines
        if "\r" in text:
            text = text.replace("\r\n", " \n").replace("\r", "\n")
        for control in "\0" + CONTROLS:
            text = text.replace(control, HIDDEN)
        if self._keep:
            return self._hide_line_marks(text)[1:]
        if "\x1b" in text:  # a terminal's colours
            text = re.sub(r"\x1b\[[\d;]*[mK]", lambda code: HIDDEN * len(code[0]), text)
        if self.open_fence or "```" in text or "~~~" in text:
            text = self._hide_fenced(text)
        if "|" in text:
            text = _hide_tables(text)
        text = hide_inline(self._hide_line_marks(text))
        return overwrite(
            text, [self._dehyphenate(match) for match in _LINE_END_HYPHENS.finditer(text)]
        )[1:]

    def _hide_fenced(self, text: str) -> str:
        edits, start = [], 1
        for match in re.finditer(_FENCE, text):
            if not self.open_fence:
                self.open_fence, start = match[1], match.start() + 1
            elif match[1].startswith(self.open_fence) and match[0].rstrip().endswith(match[1]):
                edits.append((start, BREAK.ljust(match.end() - start)))
                self.open_fence = ""
        if self.open_fence and start < len(text):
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
        """Mask the marks that begin a line. After a heading, a `BREAK` overwrites the line end."""
        rest = line.lstrip(" \t>")
        indent = " " * (len(line) - len(rest))
        if ">" in line[: len(indent)]:
            if line[len(indent) - 1] == ">" and rest[:1] in tuple("=0123456789"):
                return line  # >50%
            indent = indent if previous.lstrip().startswith(">") else BREAK + indent[1:]
        if re.match(_RULE_OR_LINK_DEFINITION, rest):
            return BREAK.ljust(len(line))
        if re.fullmatch(_BOLD_LINE, rest) and not previous.rstrip()[-1:].isalnum():
            return indent + rest + BREAK
        if not (marker := re.match(_HEADING_OR_ITEM, rest)):
            return indent + rest
        heading, number, end = marker.groups()
        words = rest[marker.end() :]
        if number:
            if not self._is_item(int(number), previous):
                return indent + rest
            self._item_number, self._item_line = int(number), line
            return indent + rest.replace(end, ITEM_ENDS[end], 1)
        if heading:
            bare = words.rstrip().rstrip("#")
            words = (bare.ljust(len(words)) if bare.endswith(" ") else words) + BREAK
            words = re.sub(r"^(\d\d?)\.(?= )", rf"\1{ITEM_ENDS['.']}", words)
        return indent + BREAK.ljust(marker.end()) + words

    def _is_item(self, number: int, previous: str) -> bool:
        """Decide whether `12.` at the start of a line begins a list item.

        If not, it ends a sentence that was wrapped after the `previous` line.
        """
        line = previous.strip(" \t>*_" + BREAK)
        if not line or line[0] == "#" or not (line[-1].isalnum() or line[-1] in ",=$"):
            return True
        follows = number == self._item_number + 1
        if previous == self._item_line and (follows or number == self._item_number):
            return True
        last_word = line.rsplit(None, 1)[-1].lower()
        if last_word in self._lists.never_final_words or not line[-1].isalnum():
            return False
        return len(line) < _MIN_WRAPPED_LINE if number == 1 else follows

    def _dehyphenate(self, match: re.Match[str]) -> Edit:
        """Join the halves of a wrapped word: `com-mittee` loses its hyphen, `well-known` not."""
        start, typed = match.start(), match[0]
        before = match.string[max(start - 40, 0) : start].rsplit(None, 1)[-1]
        before, _, _ = normalize(before)
        right, _, _ = normalize(match[1])
        reversed_left = re.match(r"\w*", before[::-1])  # the word that `before` ends with
        left = reversed_left[0][::-1] if reversed_left else ""
        if typed[0] == "\xad" or self._is_one_word(left, right):
            return start, HIDDEN * len(typed)
        if not left or right.lower() in self._lists.conjunctions:
            return start, typed
        return start, typed[0].ljust(len(typed), HIDDEN)

    def _is_one_word(self, left: str, right: str) -> bool:
        knows = self._knows
        if not (left.isalpha() and right.isalpha()) or len(left) < 2:
            return False
        if knows(left + right):
            return True
        if right.istitle() or right.lower() in self._lists.conjunctions:
            return False
        return not (knows(left) and knows(right) and len(right) > 2)


def _hide_tables(text: str) -> str:
    """Put a `BREAK` between the cells of Markdown tables.

    A row has bars at both ends, or belongs to a table with a rule such as `--|--`.
    """
    lines = text.split("\n")
    is_rule = ["|" in line and bool(re.fullmatch(_TABLE_RULE, line)) for line in [*lines, ""]]
    edits, start, in_table = [], 0, False
    for index, line in enumerate(lines):
        in_table = "|" in line and (in_table or is_rule[index + 1])
        bare = line.strip()
        if is_rule[index]:
            edits.append((start, BREAK.ljust(len(line))))
        elif in_table or (bare.startswith("|") and bare.endswith("|")):
            row = re.sub(r"(?<!\\)\|", BREAK, line)
            edits.append((start, row if bare.endswith("|") else row + BREAK))
        start += len(line) + 1
    return overwrite(text, edits)
