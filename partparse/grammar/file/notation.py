"""How one rule is written: `left | substring | right -> structure {evidence}`."""

import json
import re
from collections.abc import Iterator, Mapping

from partparse.errors import PartparseError
from partparse.grammar.features import EDGE, symbol_key
from partparse.grammar.rules import OPEN, Condition, Element, Repeat, Rule, Structure

ARROW, ANY, NULL, TRUSTED, EDGE_NAME = "->", "_", "null", "trusted", "<edge>"
MAX_DEPTH = 40  # of a structure
REPEATS = {"{?}": (0, 1), "{*}": (0, None), "{+}": (1, None)}

_QUOTED = r'"(?:[^"\\]|\\.)*"'
_BARE = r'[^\s"|\[\](){}/=#*?][^\s"|\[\](){}/=#]*'
NAME = f"(?:{_QUOTED}|{_BARE})"
_IS_BARE = re.compile(_BARE).fullmatch
# Fields end at white space outside quotes, square brackets and braces.
_FIELDS = re.compile(
    rf'(?:[^\s"\[|(){{#]++|{_QUOTED}|\[(?:[^"\]]++|{_QUOTED})*+\])++|\{{[^}}]*\}}|#.*|\S'
).findall


class Field(str):
    """A piece of a line that knows where it stands."""

    column = 0

    def part(self, start: int, end: int | None = None) -> "Field":
        piece = Field(self[start:end])
        piece.column = self.column + start
        return piece


class NotationError(PartparseError):
    """A fault in a rule, and the field that has it; none if something is missing at the end."""

    def __init__(self, cause: str, field: str | None = None) -> None:
        super().__init__(cause)
        self.field = field


def locate_fields(line: str) -> list[str]:
    """As `split_fields`, but slower, since each is a `Field`."""
    whole, end = Field(line), 0
    fields: list[str] = []
    for text in split_fields(line):
        start = line.index(text, end)
        fields.append(whole.part(start, end := start + len(text)))
    return fields


def split_fields(line: str) -> list[str]:
    """The fields of a line, without its comment."""
    fields: list[str] = _FIELDS(line)
    return fields[:-1] if fields and fields[-1][0] == "#" else fields


def quote(name: str) -> str:
    """A word, tag or label, in quotes if it could be taken for notation."""
    if name == EDGE:
        return EDGE_NAME
    if _IS_BARE(name) and name.isprintable() and name not in (ARROW, ANY, NULL, TRUSTED, EDGE_NAME):
        return name
    return json.dumps(name, ensure_ascii=not name.isprintable())


def unquote(text: str) -> str:
    """The reverse of `quote`."""
    if text == EDGE_NAME:
        return EDGE
    if _IS_BARE(text):
        return symbol_key(text)
    try:
        name = json.loads(text) if text[0] == '"' else None
        if name is not None:
            name.encode()
            return symbol_key(name)
    except ValueError:
        pass
    cause = f"cannot read {text}; put a name with special characters in double quotes"
    raise NotationError(cause, text)


def format_rule(rule: Rule, classes: Mapping[str, tuple[str, ...]]) -> str:
    """A rule as a line. Where it narrows a class to some of its tags, it names those."""
    width = len(rule.substring)
    at: dict[int, list[Condition]] = {}
    for condition in rule.conditions:
        at.setdefault(condition.position, []).append(condition)
    left = [_format_element(ANY, at.get(p, []), True) for p in range(min([0, *at]), 0)]
    right = [_format_element(ANY, at.get(p, []), True) for p in range(width, max([0, *at]) + 1)]
    middle = [
        _format_element(_spell(name), at.get(position, []), name in classes or name == OPEN)
        for position, name in enumerate(rule.substring)
    ]
    for repeat in rule.repeats:
        grouped = repeat.end - repeat.start > 1 or middle[repeat.start].endswith("}")
        middle[repeat.start] = "(" * grouped + middle[repeat.start]
        middle[repeat.end - 1] += ")" * grouped + _format_repeat(repeat)
    names = (_short_name(name, at.get(p, []), classes) for p, name in enumerate(rule.substring))
    fields = [*left, "|", *middle, "|", *right, ARROW]
    if not rule.structure:
        fields.append(NULL)
    elif (rule.repeats or OPEN in rule.substring) and set(rule.structure.children) == {Element()}:
        fields.append(_format_label(rule.structure))
    else:
        fields.append(_format_structure(rule.structure, names))
    if rule.evidence:
        fields.append(" {{{} of {}, error {:g}%}}".format(*rule.evidence))
    return " ".join(fields + [TRUSTED] * rule.marked)


def _spell(name: str) -> str:
    return ANY if name == OPEN else quote(name)


def _format_repeat(repeat: Repeat) -> str:
    least, most = counts = repeat[2:]
    spelt = f"{{{least}}}" if least == most else f"{{{least},{most or ''}}}"
    return next((short for short, meant in REPEATS.items() if meant == counts), spelt)


def _format_label(phrase: Structure) -> str:
    counts_as = f"={quote(phrase.counts_as)}" if phrase.counts_as else ""
    return f"{'?' * phrase.underspecified}{quote(phrase.label)}{counts_as}"


def _format_element(name: str, conditions: list[Condition], may_rename: bool) -> str:
    tests = []
    for condition in conditions:
        values = "/".join(map(quote, condition.values))
        if may_rename and condition.attribute == "label":
            name, may_rename = values, False
        else:
            tests.append(f"{condition.attribute}={values}")
    return f"{'' if name == ANY else name}[{' '.join(tests)}]" if tests else name


def _short_name(name: str, conditions: list[Condition], classes: Mapping[str, object]) -> str:
    labels = next((c.values for c in conditions if c.attribute == "label"), ())
    if name == OPEN and labels:
        return "/".join(map(quote, labels))
    return _spell(labels[0] if name in classes and len(labels) == 1 else name)


def _format_structure(phrase: Structure, names: Iterator[str]) -> str:
    children = [
        _format_structure(child, names)
        if isinstance(child, Structure)
        else "*" * child.spliced + next(names)
        for child in phrase.children
    ]
    return f"({_format_label(phrase)} {' '.join(children)})"
