"""The notation of a rule, `left | substring | right -> structure {evidence}`, and its writing."""

import json
import re
from collections.abc import Iterator

from partparse.errors import PartparseError
from partparse.grammar.features import EDGE, symbol_key
from partparse.grammar.rules import (
    ANY_ELEMENT,
    OPEN,
    Condition,
    Element,
    Evidence,
    Repeat,
    Rule,
    Structure,
    TagClasses,
)

ARROW, ANY, NULL, TRUSTED, EDGE_NAME = "->", "_", "null", "trusted", "<edge>"
FINALLY = "finally"  # ends a rule that runs on the finished parse
EXAMPLE_MARK = "# e.g. "  # begins the comment that holds a learned rule's example
MAX_DEPTH = 40  # nested brackets in a structure
REPEATS = {"{?}": (0, 1), "{*}": (0, None), "{+}": (1, None)}  # (least, most)

QUOTED = r'"(?:[^"\\]|\\.)*"'
_BARE = r'[^\s"|\[\](){}/=#*?][^\s"|\[\](){}/=#]*'
NAME = f"(?:{QUOTED}|{_BARE})"
_IS_BARE = re.compile(_BARE).fullmatch
# Fields end at white space outside quotes, square brackets and braces.
_FIELDS = re.compile(
    rf'(?:[^\s"\[|(){{#]++|{QUOTED}|\[(?:[^"\]]++|{QUOTED})*+\])++|\{{[^}}]*\}}|#.*|\S'
).findall


class LocatedField(str):
    """A field that knows its column in the line, so that an error can point at it."""

    column = 0

    def part(self, start: int, end: int | None = None) -> "LocatedField":
        piece = LocatedField(self[start:end])
        piece.column = self.column + start
        return piece


class NotationError(PartparseError):
    """A syntax error in a rule. `field` is at fault, or None if the line ends too early."""

    def __init__(self, cause: str, field: str | None = None) -> None:
        super().__init__(cause)
        self.field = field


def locate_fields(line: str) -> list[str]:
    """Split like `split_fields`, but into `LocatedField`s, which is slower."""
    whole, end = LocatedField(line), 0
    fields: list[str] = []
    for text in split_fields(line):
        start = line.index(text, end)
        fields.append(whole.part(start, end := start + len(text)))
    return fields


def split_fields(line: str) -> list[str]:
    """Split a line into fields, and drop its comment.

    `IN[word=of] NP{+} -> PP  # why` gives `IN[word=of]`, `NP`, `{+}`, `->` and `PP`.
    """
    fields: list[str] = _FIELDS(line)
    return fields[:-1] if fields and fields[-1][0] == "#" else fields


def read_example(line: str) -> str:
    """Return the example in the comment of a rule's line, or "" if there is none."""
    comment: str = _FIELDS(line)[-1] if EXAMPLE_MARK in line else ""
    return comment.removeprefix(EXAMPLE_MARK).strip() if comment.startswith(EXAMPLE_MARK) else ""


def quote(name: str) -> str:
    """Spell a word, tag or label for a rule file: in quotes if it could be taken for notation."""
    if name == EDGE:
        return EDGE_NAME
    if _IS_BARE(name) and name.isprintable() and name not in (ARROW, ANY, NULL, TRUSTED, EDGE_NAME):
        return name
    return json.dumps(name, ensure_ascii=not name.isprintable())


def unquote(text: str) -> str:
    """Read a name that `quote` wrote, and normalise it by `symbol_key`."""
    if text == EDGE_NAME:
        return EDGE
    if _IS_BARE(text):
        return symbol_key(text)
    try:
        name = json.loads(text) if text[0] == '"' else None
        if name is not None:
            name.encode()  # raises on a lone surrogate, which JSON allows
            return symbol_key(name)
    except ValueError:
        pass
    cause = f"cannot read {text}; put a name with special characters in double quotes"
    raise NotationError(cause, text)


def format_rule(rule: Rule, classes: TagClasses) -> str:
    """Write a rule as a line. A class that it narrows to some tags is written as those tags."""
    width = len(rule.substring)
    at: dict[int, list[Condition]] = {}
    for condition in rule.conditions:
        at.setdefault(condition.position, []).append(condition)

    def element(position: int, name: str = ANY_ELEMENT) -> str:
        is_broad = name == ANY_ELEMENT or name in classes
        return _format_element(_format_name(name), at.get(position, []), is_broad)

    left = [element(position) for position in range(min([0, *at]), 0)]
    middle = [element(position, name) for position, name in enumerate(rule.substring)]
    right = [element(position) for position in range(width, max([0, *at]) + 1)]
    for repeat in rule.repeats:
        if repeat.end - repeat.start > 1 or middle[repeat.start].endswith("}"):
            middle[repeat.start] = "(" + middle[repeat.start]
            middle[repeat.end - 1] += ")"
        middle[repeat.end - 1] += _format_repeat(repeat)
    fields = [*left, "|", *middle, "|", *right, ARROW]
    is_pattern = rule.repeats or ANY_ELEMENT in rule.substring
    if not rule.structure:
        fields.append(NULL)
    elif is_pattern and set(rule.structure.children) == {Element()}:
        fields.append(_format_label(rule.structure))  # short for one flat phrase
    else:
        names = (_leaf_name(name, at.get(p, []), classes) for p, name in enumerate(rule.substring))
        fields.append(_format_structure(rule.structure, names))
    if rule.final:
        fields.append(FINALLY)
    if rule.evidence:
        fields.append(" " + format_evidence(rule.evidence))
    if rule.marked:
        fields.append(TRUSTED)
    if rule.evidence and rule.evidence.example:
        fields.append(f" {EXAMPLE_MARK}{rule.evidence.example}")
    return " ".join(fields)


def format_evidence(evidence: Evidence) -> str:
    right, seen, error, kind, _ = evidence
    if not kind:
        return f"{{{right} of {seen}, error {error:g}%}}"
    rate = f"share {evidence.share:g}%" if kind == OPEN else f"error {error:g}%"
    return f"{{{kind}, {rate}, used {seen}, right {right}}}"


def _format_name(name: str) -> str:
    return ANY if name == ANY_ELEMENT else quote(name)


def _format_repeat(repeat: Repeat) -> str:
    least, most = counts = repeat.least, repeat.most
    spelt = f"{{{least}}}" if least == most else f"{{{least},{most or ''}}}"
    return next((short for short, meant in REPEATS.items() if meant == counts), spelt)


def _format_label(phrase: Structure) -> str:
    counts_as = f"={quote(phrase.counts_as)}" if phrase.counts_as else ""
    return f"{'?' * phrase.underspecified}{quote(phrase.label)}{counts_as}"


def _format_element(name: str, conditions: list[Condition], is_broad: bool) -> str:
    """Write an element with its conditions, such as `PP[word=of]`.

    If the name `is_broad`, a class or `_`, a label condition takes its place: `NN/NNS`, not
    `NN+[label=NN/NNS]`.
    """
    tests = []
    for condition in conditions:
        values = "/".join(map(quote, condition.values))
        if is_broad and condition.attribute == "label":
            name, is_broad = values, False
        else:
            tests.append(f"{condition.attribute}={values}")
    return f"{'' if name == ANY else name}[{' '.join(tests)}]" if tests else name


def _leaf_name(name: str, conditions: list[Condition], classes: TagClasses) -> str:
    """Return the name by which the structure refers to an element."""
    labels = next((c.values for c in conditions if c.attribute == "label"), ())
    if name == ANY_ELEMENT and labels:
        return "/".join(map(quote, labels))
    return _format_name(labels[0] if name in classes and len(labels) == 1 else name)


def _format_structure(phrase: Structure, names: Iterator[str]) -> str:
    children = [
        _format_structure(child, names)
        if isinstance(child, Structure)
        else "*" * child.spliced + next(names)
        for child in phrase.children
    ]
    return f"({_format_label(phrase)} {' '.join(children)})"
