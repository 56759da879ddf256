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
from partparse.formats.readers.base import NumberedLines, RawRecord, RecordError, split_fields

_SKIPPED_UNTIL = {"<!--": "-->", "<![CDATA[": "]]>"}
_TAG = re.compile(r"<(/?)([^\W\d][\w:.-]*+)(?![^<>]*/>)")  # but not an empty element's
_UNDEFINED_ENTITY = expat.errors.codes[expat.errors.XML_ERROR_UNDEFINED_ENTITY]


class XmlElement(NamedTuple):
    """An element of a record. `parent` is an index among the record's elements, or -1."""

    name: str
    attributes: dict[str, str]
    parent: int
    offset: int

    def attribute(self, *names: str) -> str:
        """Return the value of the first of these attributes that is not blank."""
        for name in names:
            if split_fields(value := self.attributes.get(name, "")):
                return value
        raise RecordError(f"this <{self.name}> has no {' or '.join(names)}", self.offset)


def split_elements(lines: NumberedLines, name: str) -> Iterator[RawRecord]:
    """Yield each element of this name as a record. The rest is only checked for being complete."""
    parts: list[str] = []
    first_line = size = last_line = 0
    container: RawRecord | None = None  # the opening tag of the element that holds the sentences
    depth = 0  # of elements with its name, which a header may use again
    for number, text, tag in _pieces(lines, name):
        if tag == name:
            if parts:
                yield _unclosed(first_line, parts, name)
            parts, first_line, size, last_line = [text], number, 0, number
        elif parts:
            parts.append("\n" * (number - last_line) + text)
            size, last_line = size + len(text), number
            if tag == f"/{name}":
                yield RawRecord(first_line, "".join(parts))
                parts = []
            elif size > limits.MAX_LINE_BYTES or number - first_line > limits.MAX_RECORD_LINES:
                yield RawRecord(first_line, parts[0], limits.TOO_LARGE)
                parts = []
        else:
            for slash, element in _TAG.findall(text):
                if container is None and not (first_line or slash):
                    container = RawRecord(number, element)
                if container and element == container.text:
                    depth += -1 if slash else 1
                    container = container if depth else None
    if parts:
        yield _unclosed(first_line, parts, name)
    elif container and first_line:
        yield _unclosed(container.line, [f"<{container.text}"], container.text)


def parse_elements(text: str) -> list[XmlElement]:
    """List the elements of a record, in the order in which they open."""
    elements: list[XmlElement] = []
    unclosed = [-1]
    line_starts = [0, *(end.end() for end in re.finditer("\n", text))]
    parser = expat.ParserCreate()

    def start(name: str, attributes: dict[str, str]) -> None:
        offset = line_starts[parser.CurrentLineNumber - 1] + parser.CurrentColumnNumber
        elements.append(XmlElement(name, attributes, unclosed[-1], offset))
        unclosed.append(len(elements) - 1)

    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: unclosed.pop()
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        cause = f"this is not valid XML: {expat.ErrorString(error.code)}"
        if error.code == _UNDEFINED_ENTITY:
            cause = "entities are not expanded, other than XML's own; write the character itself"
        raise RecordError(cause, line_starts[error.lineno - 1] + error.offset) from None
    finally:  # the handler refers to the parser, and that cycle would wait for the collector
        parser.StartElementHandler = None
    return elements


def _pieces(lines: NumberedLines, name: str) -> Iterator[tuple[int, str, str]]:
    """Yield (line number, text, tag) for the text outside comments and CDATA.

    Each opening or closing tag of this name is a piece by itself, whose `tag` is such as "s" or
    "/s". For any other text, `tag` is "".
    """
    boundaries = re.compile(rf"<!--|<!\[CDATA\[|<({name})(?![^\s>])(?![^<>]*/>)|<(/{name})\s*>")
    closer = ""
    for number, line in lines:
        start = 0
        while start < len(line):
            if closer:
                if (end := line.find(closer, start)) < 0:
                    break
                start, closer = end + len(closer), ""
            elif boundary := boundaries.search(line, start):
                yield number, line[start : boundary.start()], ""
                if not (closer := _SKIPPED_UNTIL.get(boundary[0], "")):
                    yield number, boundary[0], boundary[1] or boundary[2]
                start = boundary.end()
            else:
                yield number, line[start:], ""
                break


def _unclosed(line: int, parts: list[str], name: str) -> RawRecord:
    cause = f"the <{name}> that begins here is never closed; is the file cut short?"
    return RawRecord(line, "".join(parts[:2]), cause)
