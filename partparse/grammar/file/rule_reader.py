"""Reading one rule from its fields. docs/rules.md describes the notation."""

import re
from collections.abc import Iterator, Mapping

from partparse.grammar.features import CONTEXT, EDGE, MAX_SUBSTRING
from partparse.grammar.file.elements import read_element, read_names, split_repeats
from partparse.grammar.file.notation import (
    ANY,
    ARROW,
    MAX_DEPTH,
    NAME,
    NULL,
    TRUSTED,
    NotationError,
    quote,
    unquote,
)
from partparse.grammar.rules import (
    NOT,
    OPEN,
    WILDCARD,
    Condition,
    Element,
    Evidence,
    Rule,
    Structure,
    phrases_built,
)

_EVIDENCE = re.compile(r"\{\s*([0-9]{1,12}) of ([0-9]{1,12}),\s*error ([0-9]+(?:\.[0-9]*)?)%\s*\}")
_COUNTS_AS = re.compile(rf"(\??{NAME})=({NAME})")
_ONLY_ADDED = "only in a rule without evidence, in a file of extra rules or of version 2"


class RuleReader:
    """Reads rules. Learned rules repeat their parts, so each distinct part is read only once.

    With `patterns`, a rule without evidence may use the notation that the index cannot hold.
    """

    def __init__(self, classes: Mapping[str, tuple[str, ...]], patterns: bool = False) -> None:
        self.classes, self.patterns = classes, patterns
        self._class_of = {tag: name for name, tags in classes.items() for tag in tags}
        self._elements: dict[tuple[str, int, bool, bool], tuple[str, tuple[Condition, ...]]] = {}
        self._structures: dict[tuple[object, ...], Structure | None] = {}

    def read(self, fields: list[str], line: int) -> Rule:
        """The rule that a line's fields spell. They include the arrow."""
        arrow = fields.index(ARROW)
        rest = fields[arrow + 1 :]
        marked = rest[-1:] == [TRUSTED] and bool(rest.pop())
        evidence = _read_evidence(rest.pop()) if rest and rest[-1][0] == "{" else None
        free = self.patterns and not evidence
        left, middle, right = _split_pattern(fields[:arrow])
        middle, repeats = split_repeats(middle) if free else (middle, ())
        if not 0 < len(middle) <= MAX_SUBSTRING:
            cause = f"a substring has from 1 to {MAX_SUBSTRING} elements"
            raise NotationError(cause, middle[MAX_SUBSTRING] if middle else fields[arrow])
        substring: list[str] = []
        conditions: tuple[Condition, ...] = ()
        for position, text in enumerate((*left, *middle, *right), -len(left)):
            key = (text, position, 0 <= position < len(middle), free)
            if key not in self._elements:
                self._elements[key] = self._read_element(*key)
            name, own = self._elements[key]
            conditions += own
            if key[2]:
                substring.append(name)
        names = tuple(substring)
        outcome = (names, *rest)
        if free or outcome not in self._structures:
            self._structures[outcome] = self._read_outcome(rest, names, middle)
        rule = Rule(names, conditions, self._structures[outcome], evidence, marked, line)
        if repeats or (not free and any("=" in field for field in rest)):
            rule = rule._replace(repeats=repeats)
            _check_structure(rule, free, rest[0])
        return rule

    def _read_element(
        self, text: str, position: int, in_substring: bool, free: bool
    ) -> tuple[str, tuple[Condition, ...]]:
        if text[0] == "{":
            where = "only in the substring, between the bars" if free else _ONLY_ADDED
            raise NotationError(f"a repeat such as {text} can stand {where}", text)
        labels, conditions = read_element(text, position)
        if not free and any(attribute.endswith(NOT) for _, attribute, _ in conditions):
            raise NotationError(f"!= can stand {_ONLY_ADDED}", text)
        names = {self._class_of.get(label, label) for label in labels}
        if in_substring and EDGE in names:
            cause = f"{text} cannot stand in a substring; put it beside one: NP | VP | <edge>"
            raise NotationError(cause, text)
        wild = free and any(label.endswith(WILDCARD) for label in labels)
        if in_substring and len(names) == 1 and not wild:
            name = names.pop()
            narrowed = () if name in labels else (Condition(position, "label", labels),)
            return name, (*narrowed, *conditions)
        if in_substring and not free:
            raise NotationError(
                f"{text} cannot stand in a substring: each element needs one label, "
                "or tags of one class; write a rule for each, or use --extra-rules",
                text,
            )
        tags = tuple(tag for label in labels for tag in self.classes.get(label, (label,)))
        return OPEN, (Condition(position, "label", tags), *conditions) if tags else conditions

    def _read_outcome(
        self, fields: list[str], substring: tuple[str, ...], texts: list[str]
    ) -> Structure | None:
        if fields == [NULL]:
            return None
        if len(fields) == 1 and fields[0] not in "()":
            return _read_label(fields[0])._replace(children=(Element(),) * len(substring))
        if fields[:1] != ["("]:
            cause = "expected null, a label or a structure such as (PP IN NP) after ->"
            raise NotationError(cause, fields[1] if len(fields) > 1 else None)
        rest, names = iter(fields[1:]), list(zip(substring, texts, strict=True))[::-1]
        structure = self._read_structure(rest, names, 1)
        if names:
            cause = f"the structure leaves out {_spell(*names[-1])} of the substring"
            raise NotationError(cause, fields[-1])
        for extra in rest:
            raise NotationError(f"unexpected {extra} after the structure", extra)
        return structure

    def _read_structure(
        self, fields: Iterator[str], names: list[tuple[str, str]], depth: int
    ) -> Structure:
        label = next(fields, ")")
        if depth > MAX_DEPTH:
            raise NotationError(f"a structure can be at most {MAX_DEPTH} brackets deep", label)
        phrase = _read_label(label)
        children: list[Structure | Element] = []
        for field in fields:
            if field == ")":
                if not children:
                    raise NotationError(f"the phrase {quote(phrase.label)} has no children", label)
                return phrase._replace(children=tuple(children))
            if field == "(":
                children.append(self._read_structure(fields, names, depth + 1))
            elif field[0] == "{":
                raise NotationError("a structure names each element once, without repeats", field)
            elif names and self._is_name_of(field, *names[-1]):
                names.pop()
                children.append(Element(spliced=field[0] == "*"))
            else:
                expected = _spell(*names[-1]) if names else "nothing more"
                cause = f"the structure has {field} where the substring has {expected}"
                raise NotationError(cause, field)
        raise NotationError("the structure lacks a closing bracket")

    def _is_name_of(self, field: str, name: str, element: str) -> bool:
        text = field.removeprefix("*") or field
        if name != OPEN:
            given = read_names(text) if "/" in text else (unquote(text),)
            return {self._class_of.get(label, label) for label in given} == {name}
        labels, _ = read_element(element, 0)
        known = {*labels, *(tag for label in labels for tag in self.classes.get(label, ()))}
        return text == ANY or set() < set(read_names(text)) <= known


def _spell(name: str, element: str) -> str:
    return quote(name) if name != OPEN else element.partition("[")[0] or ANY


def _split_pattern(fields: list[str]) -> tuple[list[str], list[str], list[str]]:
    bars = [index for index, field in enumerate(fields) if field == "|"]
    if not bars:
        return [], fields, []
    if len(bars) != 2:
        raise NotationError(
            "expected two bars, as in: left | substring | right -> structure; "
            "alternatives are written NN/NNS",
            fields[bars[-1]],
        )
    left, right = fields[: bars[0]], fields[bars[1] + 1 :]
    if len(left) > CONTEXT or len(right) > CONTEXT:
        cause = f"a rule can see at most {CONTEXT} neighbours on each side"
        raise NotationError(cause, left[0] if len(left) > CONTEXT else right[CONTEXT])
    return left, fields[bars[0] + 1 : bars[1]], right


def _check_structure(rule: Rule, free: bool, field: str) -> None:
    phrases = list(phrases_built(rule))
    if not free and any(phrase.counts_as for phrase in phrases):
        raise NotationError(f"a label can count as another {_ONLY_ADDED}", field)
    if len(phrases) > 1 and any(r.end - r.start > 1 and r.most != 1 for r in rule.repeats):
        cause = (
            "a rule with a repeated group builds one flat phrase; give inner ones their own rule"
        )
        raise NotationError(cause, field)


def _read_label(text: str) -> Structure:
    both = _COUNTS_AS.fullmatch(text)
    own, counts_as = (both[1], unquote(both[2])) if both else (text, "")
    label = EDGE if own in ("(", ")", "?") else unquote(own[1:] if own[0] == "?" else own)
    if not label or re.search(r"[\s\0]", label, re.ASCII):
        raise NotationError(f"expected a label without spaces, got {text}", text)
    return Structure(label, (), text[0] == "?", counts_as)


def _read_evidence(text: str) -> Evidence:
    match = _EVIDENCE.fullmatch(text)
    if not match or float(match[3]) > 100:
        cause = f"cannot read {text}; evidence looks like {{97 of 100, error 3.5%}}"
        raise NotationError(cause, text)
    return Evidence(int(match[1]), int(match[2]), float(match[3]))
