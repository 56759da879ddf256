"""Rules as lines of a file: files of extra rules, and errors that point at their cause."""

import re
from collections.abc import Iterable, Iterator, Mapping

from partparse.errors import InputError, printable
from partparse.grammar.content import FILE_MARK
from partparse.grammar.file.notation import ARROW, Field, NotationError, locate_fields
from partparse.grammar.file.rule_reader import RuleReader
from partparse.grammar.rules import Rule

_SHOWN = 60  # characters on each side of a caret
_NLTK = re.compile(r"[{}]\s*\(*<.*>")


class CaretError(InputError):
    """Its excerpt has a second line, with a caret."""

    def __str__(self) -> str:
        lines = "".join(f"\n    {line}" for line in self.excerpt.split("\n"))
        return f"{self.path}:{self.line}: {self.cause}{lines}"


def read_rule(reader: RuleReader, fields: list[str], text: str, path: str, line: int) -> Rule:
    """The rule on a line of a file, which has these fields."""
    try:
        return reader.read(fields, line)
    except NotationError as error:
        fault = error
    try:  # again, with fields that know their columns
        RuleReader(reader.classes, reader.patterns).read(locate_fields(text), line)
    except NotationError as error:
        fault = error
    raise _pointing(fault, text, path, line)


def read_added(
    lines: Iterable[tuple[int, str]], path: str, classes: Mapping[str, tuple[str, ...]]
) -> Iterator[Rule]:
    """The rules on numbered lines that hold nothing else but comments.

    A learned rule that was copied there leaves its evidence behind.
    """
    reader = RuleReader(classes, patterns=True)
    for line, text in lines:
        if not (fields := locate_fields(text)):
            continue
        if ARROW not in fields:
            raise _pointing(_no_rule(text, fields), text, path, line)
        yield read_rule(reader, fields, text, path, line)._replace(evidence=None, marked=False)


def _no_rule(text: str, fields: list[str]) -> NotationError:
    if text.lstrip().startswith(FILE_MARK) or fields == ["end"]:
        cause = "extra rules have no header and no `end`; give a whole grammar to --rules"
    elif _NLTK.search(text):
        cause = "this is NLTK's notation; write NP: {<DT>?<NN.*>+} as DT{?} NN.*{+} -> NP"
    else:
        cause = "expected a rule with spaces around its arrow, such as: IN NP -> PP"
        for field in fields:
            if isinstance(field, Field) and (arrow := re.search("-+>|=>|→", field)):
                return NotationError(cause, field.part(arrow.start()))
    return NotationError(cause, fields[0])


def _pointing(error: NotationError, text: str, path: str, line: int) -> CaretError:
    from partparse.drawing.text import cells

    if isinstance(error.field, Field):
        column = error.field.column
    elif error.field:  # a part of a field
        column = max(text.rfind(error.field), 0)
    else:
        last = locate_fields(text)[-1]
        column = text.index(last, getattr(last, "column", 0)) + len(last)
    before = "..." * (column > _SHOWN) + printable(text[max(column - _SHOWN, 0) : column]).lstrip()
    after = printable(text[column : column + _SHOWN]) + "..." * (len(text) > column + _SHOWN)
    excerpt = f"{before}{after.rstrip()}\n{' ' * cells(before)}^"
    return CaretError(printable(str(error))[:400], path, line, excerpt)
