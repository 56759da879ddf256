"""The Negra export format, versions 3 and 4: a node a line, between `#BOS` and `#EOS`.

word  [lemma]  tag  morphology  function  parent  [function parent]...  [%% comment]
"""

import re
from collections.abc import Iterator

from partparse.formats.input import limits
from partparse.formats.readers.base import (
    SECONDARY_EDGES,
    SPACE,
    NumberedLines,
    PauseTest,
    RawRecord,
    RecordError,
    lines_with_offsets,
    quote,
    split_fields,
    without_spaces,
)
from partparse.formats.readers.graphs.graph import GraphNode, GraphReader
from partparse.tree import Tree

_KEYWORD = re.compile(r"\s*#(BOS|EOS|BOT|EOT|FORMAT)(?!\S)")
_PHRASE_NUMBER = re.compile(r"#([5-9]\d\d|\d{4,9})")
_COMMENT = re.compile(r"(^|\s)%%.*")
_UNCLOSED = "the sentence that begins here has no #EOS"
_WORD, _PARENT = 0, 4  # columns in version 3
_LEMMA = 1  # the column that version 4 inserts


class ExportReader(GraphReader):
    """Reads either version of the export format, which it tells apart row by row."""

    def records(self, lines: NumberedLines, pauses_after: PauseTest) -> Iterator[RawRecord]:
        rows: list[str] = []
        first_line = size = 0
        unclosed_table: RawRecord | None = None  # the error to give if no #EOT follows
        is_skipping = False  # after an error, until the next sentence
        for number, line in lines:
            keyword = match[1] if (match := _KEYWORD.match(line)) else ""
            if keyword == "BOS":
                if rows:
                    yield RawRecord(first_line, rows[0], _UNCLOSED)
                rows, first_line, size = [line], number, 0
                unclosed_table, is_skipping = None, False
            elif rows and keyword == "EOS":
                yield RawRecord(first_line, "\n".join(rows))
                rows = []
            elif rows:
                rows.append(line)
                size += len(line)
                if len(rows) > limits.MAX_RECORD_LINES or size > limits.MAX_LINE_BYTES:
                    yield RawRecord(first_line, rows[0], limits.TOO_LARGE)
                    rows, is_skipping = [], True
            elif keyword == "BOT":
                unclosed_table = RawRecord(number, line, "the table that begins here has no #EOT")
            elif keyword in ("EOT", "FORMAT"):
                unclosed_table = None
            elif not (unclosed_table or is_skipping) and _COMMENT.sub("", line).strip():
                yield RawRecord(number, line, "this line is outside any sentence; expected #BOS")
                is_skipping = True
        if unfinished := RawRecord(first_line, rows[0], _UNCLOSED) if rows else unclosed_table:
            yield unfinished

    def trees(self, record: RawRecord) -> list[Tree]:
        words: list[GraphNode] = []
        phrases: dict[str, GraphNode] = {}
        links: list[tuple[GraphNode, str]] = []
        secondary = 0
        _bos, *lines = lines_with_offsets(record)
        rows = [(offset, cells) for offset, line in lines if (cells := _cells(line, offset))]
        parents = {f"#{cells[_PARENT]}" for _, cells in rows}
        last_word = max(
            (at for at, cells in rows if not _PHRASE_NUMBER.fullmatch(cells[_WORD])), default=0
        )
        for offset, (word, tag, _, function, parent, *secondary_cells) in rows:
            node = GraphNode(offset, function=function)
            # Words come first, and one of them may look like a number: `#2024`.
            if offset <= last_word and not (word in parents and _PHRASE_NUMBER.fullmatch(word)):
                node.token = self._token(word, tag)
                words.append(node)
            elif phrases.setdefault(word[1:], node) is node:
                node.label = without_spaces(tag)
            else:
                raise RecordError(f"the number {word} is used twice", offset)
            links.append((node, parent))
            secondary += len(secondary_cells) // 2
        for node, parent in links:
            if parent != "0" and parent not in phrases:
                cause = f"the parent {quote(parent)} is neither 0 nor a phrase of this sentence"
                raise RecordError(cause, node.offset)
            node.parent = phrases.get(parent)
        tree = self._build_tree(words, list(phrases.values()))
        self.changes[SECONDARY_EDGES] += secondary
        return [tree]


def _cells(line: str, offset: int) -> list[str]:
    """Split a row into the cells of version 3. Between tabs, a word may hold a space."""
    line = _COMMENT.sub("", line).strip(SPACE) if "%%" in line else line.strip(SPACE)
    if not line:
        return []
    tabbed = [cell for cell in (cell.strip(SPACE) for cell in line.split("\t")) if cell]
    for cells in (tabbed, split_fields(line)):
        if len(cells) > _PARENT:
            # Secondary edges come in pairs of cells, so an even number means that there is a lemma.
            cells = cells if len(cells) % 2 else [cells[_WORD], *cells[_LEMMA + 1 :]]
            if all(map(str.isdecimal, cells[_PARENT::2])):
                return cells
    cause = "expected a word, perhaps a lemma, a tag, morphology, a function and a parent's number"
    raise RecordError(cause, offset)
