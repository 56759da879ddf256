"""XML, a sentence at a time.

Each sentence is parsed as a document of its own. So memory stays flat, a bad sentence can be
skipped, documents may follow each other in one file, and the parser never sees a DTD: no entity
is declared to it, and it has nothing to fetch.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.parsers import expat

from partparse.formats.input import limits
from partparse.formats.readers.base import Lines, RawRecord, RecordError, split_fields

_HIDDEN = {"<!--": "-->", "<![CDATA[": "]]>"}
_UNDEFINED_ENTITY = expat.errors.codes[expat.errors.XML_ERROR_UNDEFINED_ENTITY]


class XmlElement(NamedTuple):
    """`parent` is an index among the elements of the record, or -1."""

    name: str
    attributes: dict[str, str]
    parent: int
    position: int

    def field(self, *names: str) -> str:
        """The first of these attributes that has a value."""
        for name in names:
            if split_fields(value := self.attributes.get(name, "")):
                return value
        raise RecordError(f"this <{self.name}> has no {' or '.join(names)}", self.position)


def cut_elements(lines: Lines, name: str) -> Iterator[RawRecord]:
    """Each element of this name. The rest of the file is only checked for being complete."""
    parts: list[str] = []
    first = size = last = 0
    around: RawRecord | None = None  # the opening tag of the element that holds the sentences
    for number, text, tag in _pieces(lines, name):
        if tag == name:
            if parts:
                yield _unclosed(first, parts, name)
            parts, first, size, last = [text], number, 0, number
        elif parts:
            parts.append("\n" * (number - last) + text)
            size, last = size + len(text), number
            if tag == f"/{name}":
                yield RawRecord(first, "".join(parts))
                parts = []
            elif size > limits.MAX_LINE_BYTES or number - first > limits.MAX_RECORD_LINES:
                yield RawRecord(first, parts[0], limits.TOO_LARGE)
                parts = []
        elif around is None and not first and (found := re.search(r"<([^\W\d][\w:.-]*)", text)):
            around = RawRecord(number, found[1])
        elif around and f"</{around.text}" in text:
            around = None
    if parts:
        yield _unclosed(first, parts, name)
    elif around and first:
        yield _unclosed(around.line, [f"<{around.text}"], around.text)


def parse_elements(text: str) -> list[XmlElement]:
    """The elements of a record, in the order in which they open."""
    elements: list[XmlElement] = []
    unclosed = [-1]
    starts = [0, *(end.end() for end in re.finditer("\n", text))]
    parser = expat.ParserCreate()

    def start(name: str, attributes: dict[str, str]) -> None:
        position = starts[parser.CurrentLineNumber - 1] + parser.CurrentColumnNumber
        elements.append(XmlElement(name, attributes, unclosed[-1], position))
        unclosed.append(len(elements) - 1)

    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: unclosed.pop()
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        cause = f"this is not valid XML: {expat.ErrorString(error.code)}"
        if error.code == _UNDEFINED_ENTITY:
            cause = "entities are not expanded, other than XML's own; write the character itself"
        raise RecordError(cause, starts[error.lineno - 1] + error.offset) from None
    return elements


def _pieces(lines: Lines, name: str) -> Iterator[tuple[int, str, str]]:
    """The text without comments and CDATA. A tag with this name is a piece, and is named."""
    marks = re.compile(rf"<!--|<!\[CDATA\[|<({name})(?![^\s>])(?![^<>]*/>)|<(/{name})\s*>")
    closer = ""
    for number, line in lines:
        start = 0
        while start < len(line):
            if closer:
                if (end := line.find(closer, start)) < 0:
                    break
                start, closer = end + len(closer), ""
            elif mark := marks.search(line, start):
                yield number, line[start : mark.start()], ""
                if not (closer := _HIDDEN.get(mark[0], "")):
                    yield number, mark[0], mark[1] or mark[2]
                start = mark.end()
            else:
                yield number, line[start:], ""
                break


def _unclosed(line: int, parts: list[str], name: str) -> RawRecord:
    cause = f"the <{name}> that begins here is never closed; is the file cut short?"
    return RawRecord(line, "".join(parts[:2]), cause)
