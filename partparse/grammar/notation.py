"""How one rule is written: `left | substring | right -> structure {evidence}`."""

import json
import re
from collections.abc import Iterator, Mapping

from partparse.errors import PartparseError
from partparse.grammar.features import (
    ATTRIBUTES,
    CONTEXT,
    EDGE,
    MAX_SUBSTRING,
    WORD_ATTRIBUTES,
    symbol_key,
    word_key,
)
from partparse.grammar.rules import Condition, Element, Evidence, Rule, Structure

ARROW, ANY, NULL, TRUSTED, EDGE_NAME = "->", "_", "null", "trusted", "<edge>"
MAX_DEPTH = 40  # of a structure

_QUOTED = r'"(?:[^"\\]|\\.)*"'
_BARE = r'[^\s"|\[\](){}/=#*?][^\s"|\[\](){}/=#]*'
_NAME = f"(?:{_QUOTED}|{_BARE})"
_NAMES = f"{_NAME}(?:/{_NAME})*"
_IS_BARE = re.compile(_BARE).fullmatch
_FIND_NAMES = re.compile(_NAME).findall
_CONDITION = re.compile(rf"\s*(\w+)\s*=\s*({_NAMES})(?=\s|$)")
_ELEMENT = re.compile(rf"({_NAMES})?(?:\[(.*)\])?")
_EVIDENCE = re.compile(r"\{\s*([0-9]{1,12}) of ([0-9]{1,12}),\s*error ([0-9]+(?:\.[0-9]*)?)%\s*\}")
# Fields end at white space outside quotes, square brackets and braces.
_FIELDS = re.compile(
    rf'(?:[^\s"\[|(){{#]++|{_QUOTED}|\[(?:[^"\]]++|{_QUOTED})*+\])++|\{{[^}}]*\}}|#.*|\S'
).findall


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
    raise PartparseError(f"cannot read {text}; put a name with special characters in double quotes")


def format_rule(rule: Rule, classes: Mapping[str, tuple[str, ...]]) -> str:
    """A rule as a line. Where it narrows a class to some of its tags, it names those."""
    width = len(rule.substring)
    at: dict[int, list[Condition]] = {}
    for condition in rule.conditions:
        at.setdefault(condition.position, []).append(condition)
    left = [_format_element(ANY, at.get(p, []), True) for p in range(min([0, *at]), 0)]
    right = [_format_element(ANY, at.get(p, []), True) for p in range(width, max([0, *at]) + 1)]
    middle = [
        _format_element(quote(name), at.get(position, []), name in classes)
        for position, name in enumerate(rule.substring)
    ]
    names = (_short_name(name, at.get(p, []), classes) for p, name in enumerate(rule.substring))
    fields = [*left, "|", *middle, "|", *right, ARROW]
    fields.append(_format_structure(rule.structure, names) if rule.structure else NULL)
    if rule.evidence:
        fields.append(" {{{} of {}, error {:g}%}}".format(*rule.evidence))
    return " ".join(fields + [TRUSTED] * rule.marked)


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
    return quote(labels[0] if name in classes and len(labels) == 1 else name)


def _format_structure(phrase: Structure, names: Iterator[str]) -> str:
    children = [
        _format_structure(child, names)
        if isinstance(child, Structure)
        else "*" * child.spliced + next(names)
        for child in phrase.children
    ]
    return f"({'?' * phrase.underspecified}{quote(phrase.label)} {' '.join(children)})"


class RuleReader:
    """Reads rules. Learned rules repeat their parts, so each distinct part is read only once."""

    def __init__(self, classes: Mapping[str, tuple[str, ...]]) -> None:
        self._classes = classes
        self._class_of = {tag: name for name, tags in classes.items() for tag in tags}
        self._elements: dict[tuple[str, int, bool], tuple[str, tuple[Condition, ...]]] = {}
        self._structures: dict[tuple[object, ...], Structure | None] = {}

    def read(self, fields: list[str], line: int) -> Rule:
        """The rule that a line's fields spell. They include the arrow."""
        arrow = fields.index(ARROW)
        left, middle, right = _split_pattern(fields[:arrow])
        substring: list[str] = []
        conditions: tuple[Condition, ...] = ()
        for position, text in enumerate((*left, *middle, *right), -len(left)):
            key = (text, position, 0 <= position < len(middle))
            if key not in self._elements:
                self._elements[key] = self._read_element(*key)
            name, own = self._elements[key]
            conditions += own
            if key[2]:
                substring.append(name)
        rest = fields[arrow + 1 :]
        marked = rest[-1:] == [TRUSTED] and bool(rest.pop())
        evidence = _read_evidence(rest.pop()) if rest and rest[-1][0] == "{" else None
        names = tuple(substring)
        outcome = (names, *rest)
        if outcome not in self._structures:
            self._structures[outcome] = self._read_outcome(rest, names)
        return Rule(names, conditions, self._structures[outcome], evidence, marked, line)

    def _read_element(
        self, text: str, position: int, in_substring: bool
    ) -> tuple[str, tuple[Condition, ...]]:
        match = _ELEMENT.fullmatch(text)
        if not match:
            raise PartparseError(
                f"cannot read {text}; an element looks like NP, NN/NNS or IN[word=of], and a name "
                "with special characters needs double quotes"
            )
        labels = () if match[1] in (None, ANY) else tuple(map(unquote, _FIND_NAMES(match[1])))
        conditions = _read_conditions(match[2], position) if match[2] else ()
        if not in_substring:
            tags = tuple(tag for label in labels for tag in self._classes.get(label, (label,)))
            return "", (Condition(position, "label", tags), *conditions) if tags else conditions
        names = {self._class_of.get(label, label) for label in labels}
        if len(names) != 1 or EDGE in names:
            raise PartparseError(
                f"{text} cannot stand in a substring: each element needs one label, "
                "or tags of one class; write a rule for each"
            )
        name = names.pop()
        if name not in labels:
            conditions = (Condition(position, "label", labels), *conditions)
        return name, conditions

    def _read_outcome(self, fields: list[str], substring: tuple[str, ...]) -> Structure | None:
        if fields == [NULL]:
            return None
        if len(fields) == 1 and fields[0] not in "()":
            return _read_label(fields[0])._replace(children=(Element(),) * len(substring))
        if fields[:1] != ["("]:
            raise PartparseError(
                "expected null, a label or a structure such as (PP IN NP) after ->"
            )
        rest, names = iter(fields[1:]), list(reversed(substring))
        structure = self._read_structure(rest, names, 1)
        if names:
            raise PartparseError(f"the structure leaves out {quote(names[-1])} of the substring")
        for extra in rest:
            raise PartparseError(f"unexpected {extra} after the structure")
        return structure

    def _read_structure(self, fields: Iterator[str], names: list[str], depth: int) -> Structure:
        if depth > MAX_DEPTH:
            raise PartparseError(f"a structure can be at most {MAX_DEPTH} brackets deep")
        phrase = _read_label(next(fields, ")"))
        children: list[Structure | Element] = []
        for field in fields:
            if field == ")":
                if not children:
                    raise PartparseError(f"the phrase {quote(phrase.label)} has no children")
                return phrase._replace(children=tuple(children))
            if field == "(":
                children.append(self._read_structure(fields, names, depth + 1))
                continue
            name = unquote(field.removeprefix("*") or field)
            if not names or self._class_of.get(name, name) != names[-1]:
                expected = quote(names[-1]) if names else "nothing more"
                raise PartparseError(
                    f"the structure has {field} where the substring has {expected}"
                )
            names.pop()
            children.append(Element(spliced=field[0] == "*"))
        raise PartparseError("the structure lacks a closing bracket")


def _split_pattern(fields: list[str]) -> tuple[list[str], list[str], list[str]]:
    left, middle, right = [], fields, []
    if "|" in fields:
        if fields.count("|") != 2:
            raise PartparseError("expected two bars, as in: left | substring | right -> structure")
        first = fields.index("|")
        second = fields.index("|", first + 1)
        left, middle, right = fields[:first], fields[first + 1 : second], fields[second + 1 :]
    if not 0 < len(middle) <= MAX_SUBSTRING:
        raise PartparseError(f"a substring has from 1 to {MAX_SUBSTRING} elements")
    if len(left) > CONTEXT or len(right) > CONTEXT:
        raise PartparseError(f"a rule can see at most {CONTEXT} neighbours on each side")
    return left, middle, right


def _read_conditions(text: str, position: int) -> tuple[Condition, ...]:
    conditions = []
    start = 0
    while match := _CONDITION.match(text, start):
        attribute, start = match[1], match.end()
        if attribute not in ATTRIBUTES:
            raise PartparseError(
                f"unknown attribute {attribute}; choose from {', '.join(ATTRIBUTES)}"
            )
        values = map(unquote, _FIND_NAMES(match[2]))
        keys = map(word_key, values) if attribute in WORD_ATTRIBUTES else values
        conditions.append(Condition(position, attribute, tuple(keys)))
    if text[start:].strip():
        raise PartparseError(
            f"cannot read the condition {text[start:].strip()}; expected word=of/in"
        )
    return tuple(conditions)


def _read_label(text: str) -> Structure:
    label = EDGE if text in ("(", ")", "?") else unquote(text.removeprefix("?"))
    if not label or re.search(r"[\s\0]", label, re.ASCII):
        raise PartparseError(f"expected a label without spaces, got {text}")
    return Structure(label, (), underspecified=text[0] == "?")


def _read_evidence(text: str) -> Evidence:
    match = _EVIDENCE.fullmatch(text)
    if not match or float(match[3]) > 100:
        raise PartparseError(f"cannot read {text}; evidence looks like {{97 of 100, error 3.5%}}")
    return Evidence(int(match[1]), int(match[2]), float(match[3]))
