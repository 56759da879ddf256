"""Reading the lines that hold rules, with errors that point at the fault by a caret."""

import re
from collections.abc import Iterable, Iterator

from partparse.errors import InputError, printable
from partparse.grammar.content import FILE_MARK
from partparse.grammar.file.notation import (
    ARROW,
    LocatedField,
    NotationError,
    locate_fields,
    read_example,
)
from partparse.grammar.file.rule_reader import RuleReader
from partparse.grammar.file.slips import likely_slip
from partparse.grammar.rules import Rule, TagClasses

_EXCERPT_REACH = 60  # characters on each side of a caret
_NLTK = re.compile(r"[{}]\s*\(*<.*>")


class CaretError(InputError):
    """An input error whose excerpt has a second line, with a caret under the fault."""

    def __str__(self) -> str:
        lines = "".join(f"\n    {line}" for line in self.excerpt.split("\n"))
        return f"{self.path}:{self.line}: {self.cause}{lines}"


def read_rule(reader: RuleReader, fields: list[str], text: str, path: str, line: int) -> Rule:
    """Read the rule on line `line` of the file `path`. `fields` are those of its `text`."""
    try:
        return _with_example(reader.read(fields, line), text)
    except NotationError as error:
        fault = error
    try:  # Columns are slow to find, so only a faulty line is read again with them.
        RuleReader(reader.classes, reader.patterns).read(locate_fields(text), line)
    except NotationError as error:
        fault = error
    raise _caret_error(likely_slip(text, fault), text, path, line)


def _with_example(rule: Rule, text: str) -> Rule:
    if rule.evidence and rule.kind and (example := read_example(text)):
        return rule._replace(evidence=rule.evidence._replace(example=example))
    return rule


def read_user_rules(
    lines: Iterable[tuple[int, str]], path: str, classes: TagClasses
) -> Iterator[Rule]:
    """Read users' rules from pairs of a line number and a line, which is a rule or a comment.

    A learned rule that was copied there loses its evidence, and so becomes a user's rule.
    """
    reader = RuleReader(classes, patterns=True)
    for line, text in lines:
        if not (fields := locate_fields(text)):
            continue
        if ARROW not in fields:
            raise _caret_error(
                likely_slip(text, _missing_arrow_error(text, fields)), text, path, line
            )
        yield read_rule(reader, fields, text, path, line)._replace(evidence=None, marked=False)


def _missing_arrow_error(text: str, fields: list[str]) -> NotationError:
    """Guess what was meant by a line that has no `->`."""
    if text.lstrip().startswith(FILE_MARK) or fields == ["end"]:
        cause = "extra rules have no header and no `end`; give a whole grammar to --rules"
    elif _NLTK.search(text):
        cause = "this is NLTK's notation; write NP: {<DT>?<NN.*>+} as DT{?} NN.*{+} -> NP"
    else:
        cause = "expected a rule with spaces around its arrow, such as: IN NP -> PP"
        for field in fields:
            if isinstance(field, LocatedField) and (arrow := re.search("-+>|=>|→", field)):
                return NotationError(cause, field.part(arrow.start()))
    return NotationError(cause, fields[0])


def _caret_error(error: NotationError, text: str, path: str, line: int) -> CaretError:
    from partparse.drawing.text import display_width

    if isinstance(error.field, LocatedField):
        column = error.field.column
    elif error.field:  # a slice of a field, which has lost its column
        column = max(text.rfind(error.field), 0)
    else:  # something is missing at the end
        last = locate_fields(text)[-1]
        column = text.index(last, getattr(last, "column", 0)) + len(last)
    before = (
        "..." * (column > _EXCERPT_REACH)
        + printable(text[max(column - _EXCERPT_REACH, 0) : column]).lstrip()
    )
    after = printable(text[column : column + _EXCERPT_REACH]) + "..." * (
        len(text) > column + _EXCERPT_REACH
    )
    excerpt = f"{before}{after.rstrip()}\n{' ' * display_width(before)}^"
    return CaretError(printable(str(error))[:400], path, line, excerpt)
