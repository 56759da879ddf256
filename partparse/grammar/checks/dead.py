"""Rules that can never fire. Every finding is a proof, so some dead rules may be passed over."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from partparse.grammar.checks.hidden import hidden_rules
from partparse.grammar.checks.mistyped import Names
from partparse.grammar.features import (
    EDGE,
    LABEL_ATTRIBUTES,
    LENGTHS,
    TAG_ATTRIBUTES,
    WORD_ATTRIBUTES,
    describe_word,
)
from partparse.grammar.file.notation import quote
from partparse.grammar.model import Grammar
from partparse.grammar.patterns import accepts, is_exact, is_negated
from partparse.grammar.rules import OPEN, Condition, Rule, choices_of, groups_of, labels_built

_Place = tuple[int, str]  # a position and an attribute
_Box = dict[_Place, frozenset[str]]  # the values that a rule allows; any, where it has no entry

_TAGS, _LABELS = TAG_ATTRIBUTES, LABEL_ATTRIBUTES
# A token is its own head, first and last token, and child.
_OF_TOKEN = dict.fromkeys((*_TAGS, *_LABELS), "label") | {
    name: "word" for name in WORD_ATTRIBUTES if name != "suffix"
}
_SUFFIX_LENGTH, _SHAPE_LENGTH = map(len, describe_word("a1" * 20)[1:])
_IS_SHAPE = re.compile(rf"(?!.*(.)\1)[A-Zax9-]{{1,{_SHAPE_LENGTH}}}").fullmatch
_SPACE = re.compile(r"[\s\0]", re.ASCII).search
_MAX_CASES = 2_000  # to try in proving that several rules together shadow one


class DeadRule(NamedTuple):
    rule: Rule
    reason: str


class _NeverError(Exception):
    """Why a rule cannot match."""


def dead_rules(grammar: Grammar, given: Collection[str] = ()) -> list[DeadRule]:
    """The rules that decide nothing on input with the grammar's tags, in their order.

    Rules that are not in this grammar build the `given` labels.
    """
    checker = _Checker(grammar, given)
    cascade = list(filter(grammar.in_cascade, grammar.rules))
    hidden = [DeadRule(r, _hidden(r, by)) for r, by in hidden_rules(cascade, grammar.classes)]
    groups = [rules for _, rules in groups_of(grammar.rules)]
    while True:  # a label is lost with the last rule that builds it, and takes others along
        dead = [finding for rules in groups for finding in checker.check_group(rules)]
        lost = {id(finding.rule): finding for finding in (*hidden, *dead)}
        built = checker.reachable([rule for rule in grammar.rules if id(rule) not in lost])
        if built == checker.built:
            return [lost[id(rule)] for rule in grammar.rules if id(rule) in lost]
        checker = _Checker(grammar, given, built)


class _Checker:
    def __init__(
        self, grammar: Grammar, given: Collection[str], built: set[str] | None = None
    ) -> None:
        self.given, self.in_cascade = given, grammar.in_cascade
        self.classes, self.guided = grammar.classes, grammar.guide is not None
        self.any_tag = not grammar.tags  # without a `tags` line, any name could be one
        self.tags = {*grammar.tags, *(tag for tags in self.classes.values() for tag in tags)}
        self.named = {*given, *(label for rule in grammar.rules for label in labels_built(rule))}
        self.names = Names(grammar, self.named)
        self.built = self.named if built is None else built
        self._allowed: dict[tuple[str, tuple[str, ...]], frozenset[str]] = {}

    def reachable(self, rules: list[Rule]) -> set[str]:
        """The labels that can be built, starting from tokens."""
        needs = {(self._core(r).substring, label) for r in rules for label in labels_built(r)}
        built = set(self.given)
        while new := {
            label
            for substring, label in needs
            if label not in built and all(name in built or self._is_tag(name) for name in substring)
        }:
            built |= new
        return built & self.built

    def check_group(self, rules: list[Rule]) -> Iterator[DeadRule]:
        earlier: dict[tuple[_Place, str], list[tuple[Rule, _Box]]] = defaultdict(list)
        for choice in choices_of(rules, self.guided):
            rule, core = choice[0], self._core(choice[0])
            try:
                box = self._box(core)
            except _NeverError as never:
                yield from (DeadRule(own, str(never)) for own in choice)
                continue
            if core is not rule or not box:  # its box is too wide to compare
                continue
            keys = [[(place, value) for value in values] for place, values in box.items()]
            rivals = {id(r): r for own in keys for key in own for r in earlier.get(key, ())}
            if takers := _covering(box, rivals.values()):
                yield from (DeadRule(own, _shadowed(takers, own)) for own in choice)
            elif not self._may_cycle(rule):
                # A rule can shadow only those that test all its places, so any one will find it.
                entry = rule, box
                for key in min(keys, key=lambda own: sum(len(earlier[key]) for key in own)):
                    earlier[key].append(entry)

    def _may_cycle(self, rule: Rule) -> bool:
        """Whether a pattern might pass over a phrase, since that has its label already."""
        lone = self.in_cascade(rule) and rule.structure and len(rule.substring) == 1
        return bool(lone) and rule.substring[0] in {OPEN, *self.built}

    def _core(self, rule: Rule) -> Rule:
        """The elements that a pattern cannot leave out, with conditions that list their values."""
        if not self.in_cascade(rule) or (not rule.repeats and all(map(is_exact, rule.conditions))):
            return rule
        optional = {at for r in rule.repeats if not r.least for at in range(r.start, r.end)}
        names = tuple(OPEN if at in optional else name for at, name in enumerate(rule.substring))
        conditions = []
        for test in rule.conditions:
            if test.position in optional or is_negated(test):
                continue
            if is_exact(test):
                conditions.append(test)
            elif not self.any_tag:
                known = sorted(name for name in self.tags | self.named if accepts(test, name))
                conditions.append(test._replace(values=tuple(known) or test.values))
        return rule._replace(substring=names, conditions=tuple(conditions))

    def _is_tag(self, name: str) -> bool:
        return self.any_tag or name == OPEN or name in self.tags or name in self.classes

    def _box(self, rule: Rule) -> _Box:
        box: _Box = {}
        own_label = (rule.structure.label,) if rule.structure else ()
        if (
            self.in_cascade(rule)
            and rule.substring == own_label
            and not rule.repeats
            and not self._is_tag(*own_label)
        ):
            raise _NeverError("its one element has this label already")
        for position, name in enumerate(rule.substring):
            if name == OPEN:
                continue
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
        if (
            inside
            and rule.substring[position] != OPEN
            and rule.substring[position] not in self.built
        ):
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
        return not _SPACE(value) and (attribute != "suffix" or len(value) <= _SUFFIX_LENGTH)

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
            **dict.fromkeys(_TAGS, f"the grammar has no such tag{self.names.hint(values[0])}"),
        }
        return f"{_spell(condition)} is impossible: {hint.get(attribute, 'a word has no spaces')}"

    def _unknown(self, names: Sequence[str]) -> str:
        if lost := [name for name in names if name in self.named]:
            return f"{'/'.join(map(quote, lost))} is not a tag, and no rule that can fire builds it"
        return self.names.describe(names)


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


def _covering(box: _Box, earlier: Iterable[tuple[Rule, _Box]]) -> list[Rule]:
    """The earlier rules that between them take every case of a box, if any do."""
    rivals = [rival for rival in earlier if rival[1].keys() <= box.keys()]
    rivals.sort(key=lambda rival: rival[0].line)
    takers: set[Rule] = set()
    cases = [box]
    for _ in range(_MAX_CASES):
        if not cases:
            return sorted(takers, key=lambda rule: rule.place)
        case = cases.pop()
        overlapping = (r for r in rivals if all(case[at] & own for at, own in r[1].items()))
        if not (found := next(overlapping, None)):
            break
        taker, rival = found
        takers.add(taker)
        for place, values in rival.items():  # go on with what the rival leaves
            if rest := case[place] - values:
                cases.append({**case, place: rest})
                case = {**case, place: case[place] & values}
    return []


def _shadowed(takers: list[Rule], rule: Rule) -> str:
    if len(takers) > 1:
        lines = ", ".join(_where(taker, rule).removeprefix("line ") for taker in takers)
        return f"shadowed: lines {lines} take all its cases first"
    added = " (added rules are tried first)" * (takers[0].place > rule.place)
    return f"shadowed: {_where(takers[0], rule)} takes all its cases first{added}"


def _hidden(rule: Rule, by: Rule) -> str:
    verb = "takes its elements first" if by.structure else "forbids all its cases"
    return f"shadowed: {_where(by, rule)} {verb}; move this rule above that one"


def _where(other: Rule, rule: Rule) -> str:
    return f"line {other.line}" + f" of {other.file}" * (other.file not in ("", rule.file))
