"""The Negra export format, versions 3 and 4: a node a line, between `#BOS` and `#EOS`.

word  [lemma]  tag  morphology  function  parent  [function parent]...  [%% comment]
"""

import re
from collections.abc import Iterator

from partparse.formats.input import limits
from partparse.formats.readers.base import (
    SECONDARY,
    SPACE,
    Lines,
    Pause,
    RawRecord,
    RecordError,
    joined,
    quote,
    rows_of,
    split_fields,
)
from partparse.formats.readers.graphs.graph import GraphNode, GraphReader
from partparse.tree import Tree

_KEYWORD = re.compile(r"\s*#(BOS|EOS|BOT|EOT|FORMAT)(?!\S)")
_PHRASE = re.compile(r"#([5-9]\d\d|\d{4,9})")
_COMMENT = re.compile(r"(^|\s)%%.*")
_UNCLOSED = "the sentence that begins here has no #EOS"


class ExportReader(GraphReader):
    """Secondary edges come in pairs of columns, so an even number of columns means a lemma."""

    def records(self, lines: Lines, pauses_after: Pause) -> Iterator[RawRecord]:
        rows: list[str] = []
        first = size = 0
        table: RawRecord | None = None
        is_lost = False  # after a fault, until the next sentence
        for number, line in lines:
            keyword = found[1] if (found := _KEYWORD.match(line)) else ""
            if keyword == "BOS":
                if rows:
                    yield RawRecord(first, rows[0], _UNCLOSED)
                rows, first, size, table, is_lost = [line], number, 0, None, False
            elif rows and keyword == "EOS":
                yield RawRecord(first, "\n".join(rows))
                rows = []
            elif rows:
                rows.append(line)
                size += len(line)
                if len(rows) > limits.MAX_RECORD_LINES or size > limits.MAX_LINE_BYTES:
                    yield RawRecord(first, rows[0], limits.TOO_LARGE)
                    rows, is_lost = [], True
            elif keyword == "BOT":
                table = RawRecord(number, line, "the table that begins here has no #EOT")
            elif keyword in ("EOT", "FORMAT"):
                table = None
            elif not (table or is_lost) and _COMMENT.sub("", line).strip():
                yield RawRecord(number, line, "this line is outside any sentence; expected #BOS")
                is_lost = True
        if unfinished := RawRecord(first, rows[0], _UNCLOSED) if rows else table:
            yield unfinished

    def trees(self, record: RawRecord) -> list[Tree]:
        words: list[GraphNode] = []
        phrases: dict[str, GraphNode] = {}
        links: list[tuple[GraphNode, str]] = []
        secondary = 0
        lines = list(rows_of(record))[1:]
        rows = [(position, cells) for position, line in lines if (cells := _cells(line, position))]
        parents = {f"#{cells[4]}" for _, cells in rows}
        last_word = max((at for at, cells in rows if not _PHRASE.fullmatch(cells[0])), default=0)
        for position, (word, tag, _, function, parent, *others) in rows:
            node = GraphNode(position, function=function)
            # Words come first, and one of them may look like a number: `#2024`.
            if position <= last_word and not (word in parents and _PHRASE.fullmatch(word)):
                node.token = self._token(word, tag)
                words.append(node)
            elif phrases.setdefault(word[1:], node) is node:
                node.label = joined(tag)
            else:
                raise RecordError(f"the number {word} is used twice", position)
            links.append((node, parent))
            secondary += len(others) // 2
        for node, parent in links:
            if parent != "0" and parent not in phrases:
                cause = f"the parent {quote(parent)} is neither 0 nor a phrase of this sentence"
                raise RecordError(cause, node.position)
            node.parent = phrases.get(parent)
        tree = self._tree(words, list(phrases.values()))
        self.changes[SECONDARY] += secondary
        return [tree]


def _cells(line: str, position: int) -> list[str]:
    """The cells of a row as in version 3. Between tabs, a word may hold a space."""
    line = _COMMENT.sub("", line).strip(SPACE) if "%%" in line else line.strip(SPACE)
    if not line:
        return []
    tabbed = [cell for cell in (cell.strip(SPACE) for cell in line.split("\t")) if cell]
    for cells in (tabbed, split_fields(line)):
        if len(cells) >= 5:
            cells = cells if len(cells) % 2 else [cells[0], *cells[2:]]
            if all(map(str.isdecimal, cells[4::2])):
                return cells
    cause = "expected a word, perhaps a lemma, a tag, morphology, a function and a parent's number"
    raise RecordError(cause, position)
