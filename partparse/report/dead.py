"""Rules that can never fire. Every finding is a proof, so some dead rules may be passed over."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from partparse.formats.records import is_field
from partparse.grammar.features import EDGE, LENGTHS, WORD_ATTRIBUTES, describe_word
from partparse.grammar.model import Grammar
from partparse.grammar.notation import quote
from partparse.grammar.rules import Condition, Rule, choices_of, groups_of
from partparse.report.inventory import labels_built

_Place = tuple[int, str]  # a position and an attribute
_Box = dict[_Place, frozenset[str]]  # the values that a rule allows; any, where it has no entry

_TAGS = ("tag", "first_tag", "last_tag")
_LABELS = ("label", "first_child", "last_child")
# A token is its own head, first and last token, and child.
_OF_TOKEN = dict.fromkeys((*_TAGS, *_LABELS), "label") | {
    name: "word" for name in WORD_ATTRIBUTES if name != "suffix"
}
_SUFFIX_LENGTH, _SHAPE_LENGTH = map(len, describe_word("a1" * 20)[1:])
_IS_SHAPE = re.compile(rf"(?!.*(.)\1)[A-Zax9-]{{1,{_SHAPE_LENGTH}}}").fullmatch
_MAX_CASES = 2_000  # to try in proving that several rules together shadow one


class DeadRule(NamedTuple):
    rule: Rule
    reason: str


class _NeverError(Exception):
    """Why a rule cannot match."""


def dead_rules(grammar: Grammar) -> list[DeadRule]:
    """The rules that decide nothing on input with the grammar's tags, in the order of the file."""
    checker = _Checker(grammar)
    groups = [rules for _, rules in groups_of(grammar.rules)]
    while True:  # a label is lost with the last rule that builds it, and takes others along
        dead = [finding for rules in groups for finding in checker.check_group(rules)]
        lost = {id(finding.rule) for finding in dead}
        built = checker.reachable([rule for rule in grammar.rules if id(rule) not in lost])
        if built == checker.built:
            return sorted(dead, key=lambda finding: finding.rule.line)
        checker = _Checker(grammar, built)


class _Checker:
    def __init__(self, grammar: Grammar, built: set[str] | None = None) -> None:
        self.classes, self.guided = grammar.classes, grammar.guide is not None
        self.any_tag = not grammar.tags  # without a `tags` line, any name could be one
        self.tags = {*grammar.tags, *(tag for tags in self.classes.values() for tag in tags)}
        self.named = {label for rule in grammar.rules for label in labels_built(rule)}
        self.built = self.named if built is None else built
        self._allowed: dict[tuple[str, tuple[str, ...]], frozenset[str]] = {}

    def reachable(self, rules: list[Rule]) -> set[str]:
        """The labels that can be built, starting from tokens."""
        needs = {(rule.substring, label) for rule in rules for label in labels_built(rule)}
        built: set[str] = set()
        while new := {
            label
            for substring, label in needs
            if label not in built and all(name in built or self._is_tag(name) for name in substring)
        }:
            built |= new
        return built & self.built

    def check_group(self, rules: list[Rule]) -> Iterator[DeadRule]:
        earlier: dict[_Place, list[tuple[int, _Box]]] = {}
        for choice in choices_of(rules, self.guided):
            rule = choice[0]
            try:
                box = self._box(rule)
            except _NeverError as never:
                yield from (DeadRule(own, str(never)) for own in choice)
                continue
            rivals = (rival for place in box for rival in earlier.get(place, ()))
            if lines := _covering(box, rivals):
                yield from (DeadRule(own, _shadowed(sorted(lines), own)) for own in choice)
            else:
                # A rule can shadow only those that test all its places, so any one will find it.
                rarest = min(box, key=lambda place: len(earlier.get(place, ())))
                earlier.setdefault(rarest, []).append((rule.line, box))

    def _is_tag(self, name: str) -> bool:
        return self.any_tag or name in self.tags or name in self.classes

    def _box(self, rule: Rule) -> _Box:
        box: _Box = {}
        for position, name in enumerate(rule.substring):
            if name not in self.built and not self._is_tag(name):
                raise _NeverError(self._unknown([name]))
            own = [name] if name not in self.classes or self._possible("label", name) else []
            box[position, "label"] = frozenset((*self.classes.get(name, ()), *own))
        for condition in rule.conditions:
            self._narrow(box, condition, rule)
        _check_suffixes(box)
        _check_edges(box, len(rule.substring))
        return box

    def _narrow(self, box: _Box, condition: Condition, rule: Rule) -> None:
        position, attribute, values = condition
        inside = 0 <= position < len(rule.substring)
        if condition[1:] not in self._allowed:
            possible = (value for value in values if not value or self._possible(attribute, value))
            self._allowed[condition[1:]] = frozenset(possible)
        allowed = self._allowed[condition[1:]] - {EDGE} if inside else self._allowed[condition[1:]]
        if not allowed:
            raise _NeverError(self._impossible(condition))
        if inside and rule.substring[position] not in self.built:
            if attribute == "length" and "1" not in allowed:
                raise _NeverError(f"{_spell(condition)} cannot hold of a token")
            attribute = _OF_TOKEN.get(attribute, attribute)
        box[position, attribute] = box.get((position, attribute), allowed) & allowed
        if not box[position, attribute]:
            raise _NeverError(f"{_spell(condition)} contradicts the rest of its element")

    def _possible(self, attribute: str, value: str) -> bool:
        if attribute == "class":
            return value in self.classes or self._possible("label", value)
        if attribute in _TAGS or attribute in _LABELS:
            phrase = attribute in _LABELS and value in self.built
            return self.any_tag or value in self.tags or phrase
        if attribute == "length":
            return value in LENGTHS
        if attribute == "shape":
            return bool(_IS_SHAPE(value))
        return is_field(value) and (attribute != "suffix" or len(value) <= _SUFFIX_LENGTH)

    def _impossible(self, condition: Condition) -> str:
        _, attribute, values = condition
        if set(values) == {EDGE}:
            return "an element of the substring is never the sentence edge"
        if attribute in ("class", *_LABELS):
            return self._unknown(values)
        hint = {
            "length": f"lengths are {', '.join(LENGTHS)}",
            "shape": f"a shape is up to {_SHAPE_LENGTH} runs, such as Aa-9",
            "suffix": f"a suffix has at most {_SUFFIX_LENGTH} characters",
            **dict.fromkeys(_TAGS, "the grammar has no such tag"),
        }
        return f"{_spell(condition)} is impossible: {hint.get(attribute, 'a word has no spaces')}"

    def _unknown(self, names: Iterable[str]) -> str:
        builders = "no rule that can fire" if self.named.intersection(names) else "no rule"
        return f"{'/'.join(map(quote, names))} is not a tag, and {builders} builds it"


def _spell(condition: Condition) -> str:
    return f"{condition.attribute}={'/'.join(map(quote, condition.values))}"


def _check_suffixes(box: _Box) -> None:
    for (position, attribute), suffixes in box.items():
        words = box.get((position, "word")) if attribute == "suffix" else None
        if words and not any(word[-_SUFFIX_LENGTH:] in suffixes for word in words):
            raise _NeverError("none of the words has the suffix that the same element asks for")


def _check_edges(box: _Box, width: int) -> None:
    """Beyond a sentence edge, every attribute of every neighbour is the edge."""
    for edge in {position for (position, _), values in box.items() if values == {EDGE}}:
        for (position, _), values in box.items():
            beyond = position <= edge if edge < 0 else position >= edge >= width
            if beyond and EDGE not in values:
                raise _NeverError("it asks for a neighbour at or beyond the sentence edge")


def _covering(box: _Box, earlier: Iterable[tuple[int, _Box]]) -> set[int]:
    """The lines of earlier rules that between them take every case of a box, if any do."""
    rivals = [rival for rival in earlier if rival[1].keys() <= box.keys()]
    rivals.sort(key=lambda rival: rival[0])
    lines: set[int] = set()
    cases = [box]
    for _ in range(_MAX_CASES):
        if not cases:
            return lines
        case = cases.pop()
        overlapping = (r for r in rivals if all(case[at] & own for at, own in r[1].items()))
        line, rival = next(overlapping, (0, None))
        if rival is None:
            break
        lines.add(line)
        for place, values in rival.items():  # go on with what the rival leaves
            if rest := case[place] - values:
                cases.append({**case, place: rest})
                case = {**case, place: case[place] & values}
    return set()


def _shadowed(lines: list[int], rule: Rule) -> str:
    if len(lines) > 1:
        return f"shadowed: lines {', '.join(map(str, lines))} take all its cases first"
    added = " (added rules are tried first)" * (lines[0] > rule.line)
    return f"shadowed: line {lines[0]} takes all its cases first{added}"
