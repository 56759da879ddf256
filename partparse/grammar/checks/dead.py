"""Rules that can never fire. Every finding is a proof, so some dead rules may be passed over."""

import re
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from partparse.grammar.checks.covering import Box, EarlierRules
from partparse.grammar.checks.hidden import hidden_rules
from partparse.grammar.checks.mistyped import KnownNames
from partparse.grammar.features import (
    EDGE,
    LABEL_ATTRIBUTES,
    LENGTHS,
    SHAPE_LENGTH,
    SUFFIX_LENGTH,
    TAG_ATTRIBUTES,
    WORD_ATTRIBUTES,
)
from partparse.grammar.file.notation import quote
from partparse.grammar.model import Grammar
from partparse.grammar.patterns import accepts, is_exact, is_negated
from partparse.grammar.rules import (
    ANY_ELEMENT,
    Condition,
    Rule,
    class_by_tag,
    groups_of,
    labels_built,
    split_into_alternatives,
)

# A token is its own head, first and last token, and child, so these attributes are synonyms for it.
_TOKEN_SYNONYMS = dict.fromkeys((*TAG_ATTRIBUTES, *LABEL_ATTRIBUTES), "label") | {
    name: "word" for name in WORD_ATTRIBUTES if name != "suffix"
}
_IS_SHAPE = re.compile(rf"(?!.*(.)\1)[A-Zax9-]{{1,{SHAPE_LENGTH}}}").fullmatch
_HAS_SPACE = re.compile(r"[\s\0]", re.ASCII).search


class DeadRule(NamedTuple):
    rule: Rule
    reason: str


class _CannotMatchError(Exception):
    """A rule cannot match. The message says why."""


def dead_rules(grammar: Grammar, external_labels: Collection[str] = ()) -> list[DeadRule]:
    """Return the rules that decide nothing on input with the grammar's tags, in their order.

    `external_labels` are built by rules outside this grammar, such as those below extra rules.
    """
    checker = _Checker(grammar, external_labels)
    # A final rule has the whole parse to itself, so it neither hides a rule nor is hidden.
    parsing = [rule for rule in grammar.rules if not rule.final]
    patterns = list(filter(grammar.is_user_pattern, parsing))
    hidden = [
        DeadRule(rule, _hidden_reason(rule, by))
        for rule, by in hidden_rules(patterns, grammar.classes)
    ]
    groups = [rules for _, rules in groups_of(parsing)]
    groups += ([rule] for rule in grammar.rules if rule.final)
    # A label is lost when its last rule is dead. That can kill more rules, so go to a fixed point.
    while True:
        findings = [finding for rules in groups for finding in checker.check_group(rules)]
        dead = {id(finding.rule): finding for finding in (*hidden, *findings)}
        built = checker.reachable([rule for rule in grammar.rules if id(rule) not in dead])
        if built == checker.built:
            return [dead[id(rule)] for rule in grammar.rules if id(rule) in dead]
        checker = _Checker(grammar, external_labels, built)


class _Checker:
    """Finds dead rules, assuming that only the labels in `built` occur. By default all do."""

    def __init__(
        self, grammar: Grammar, external_labels: Collection[str], built: set[str] | None = None
    ) -> None:
        self.external_labels, self.is_user_pattern = external_labels, grammar.is_user_pattern
        self.classes, self.guided = grammar.classes, grammar.guide is not None
        self.any_tag = not grammar.tags  # without a `tags` line, any name could be one
        self.tags = {*grammar.tags, *class_by_tag(self.classes)}
        self.labels = {
            *external_labels,
            *(label for rule in grammar.rules for label in labels_built(rule)),
        }
        self.names = KnownNames(grammar, self.labels)
        self.built = self.labels if built is None else built
        self._allowed: dict[tuple[str, tuple[str, ...]], frozenset[str]] = {}

    def reachable(self, rules: list[Rule]) -> set[str]:
        """Return the labels that these rules can build, starting from tokens."""
        needs = {(self._simplified(r).substring, label) for r in rules for label in labels_built(r)}
        built = set(self.external_labels)
        while new := {
            label
            for substring, label in needs
            if label not in built and all(name in built or self._is_tag(name) for name in substring)
        }:
            built |= new
        return built & self.built

    def check_group(self, rules: list[Rule]) -> Iterator[DeadRule]:
        """Yield the rules of a group that cannot match, or that earlier ones shadow."""
        earlier = EarlierRules()
        for alternatives in split_into_alternatives(rules, self.guided):
            first = alternatives[0]  # they all have the same conditions
            simplified = self._simplified(first)
            try:
                box = self._box(simplified)
            except _CannotMatchError as error:
                yield from (DeadRule(rule, str(error)) for rule in alternatives)
                continue
            if simplified is not first or not box:  # the box does not describe the rule exactly
                continue
            if covering := earlier.covering(box):
                yield from (DeadRule(r, _shadowed_reason(covering, r)) for r in alternatives)
            elif not self._may_skip_matches(first):
                earlier.add(first, box)

    def _may_skip_matches(self, rule: Rule) -> bool:
        """Return whether a pattern might skip a lone phrase that has its label already."""
        lone = self.is_user_pattern(rule) and rule.structure and len(rule.substring) == 1
        return bool(lone) and rule.substring[0] in {ANY_ELEMENT, *self.built}

    def _simplified(self, rule: Rule) -> Rule:
        """Return a rule without negation or wildcards that matches at least what a pattern does.

        Optional elements become `ANY_ELEMENT`. A rule that needs no change is returned itself.
        """
        if not self.is_user_pattern(rule):  # a sure rule can negate, but has no wildcards
            positive = tuple(test for test in rule.conditions if not is_negated(test))
            return rule if positive == rule.conditions else rule._replace(conditions=positive)
        if not rule.repeats and all(map(is_exact, rule.conditions)):
            return rule
        optional = {at for r in rule.repeats if not r.least for at in range(r.start, r.end)}
        names = tuple(
            ANY_ELEMENT if at in optional else name for at, name in enumerate(rule.substring)
        )
        conditions = []
        for test in rule.conditions:
            if test.position in optional or is_negated(test):
                continue
            if is_exact(test):
                conditions.append(test)
            elif not self.any_tag:
                known = sorted(name for name in self.tags | self.labels if accepts(test, name))
                conditions.append(test._replace(values=tuple(known) or test.values))
        return rule._replace(substring=names, conditions=tuple(conditions))

    def _is_tag(self, name: str) -> bool:
        return self.any_tag or name == ANY_ELEMENT or name in self.tags or name in self.classes

    def _box(self, rule: Rule) -> Box:
        """Return the values that a rule allows each feature, or raise if it cannot match."""
        box: Box = {}
        built_label = (rule.structure.label,) if rule.structure else ()
        if (
            self.is_user_pattern(rule)
            and rule.substring == built_label
            and not rule.repeats
            and not self._is_tag(*built_label)
        ):
            raise _CannotMatchError("its one element has this label already")
        for position, name in enumerate(rule.substring):
            if name == ANY_ELEMENT:
                continue
            if name not in self.built and not self._is_tag(name):
                raise _CannotMatchError(self._unknown_reason([name]))
            # The name of a class can be a label too.
            itself = [name] if name not in self.classes or self._is_possible("label", name) else []
            box[position, "label"] = frozenset((*self.classes.get(name, ()), *itself))
        for condition in rule.conditions:
            self._narrow(box, condition, rule)
        _check_suffixes(box)
        _check_edges(box, len(rule.substring))
        return box

    def _narrow(self, box: Box, condition: Condition, rule: Rule) -> None:
        """Intersect a box with one more condition, or raise if nothing is left."""
        position, attribute, values = condition
        inside = 0 <= position < len(rule.substring)
        if (attribute, values) not in self._allowed:
            possible = (
                value for value in values if not value or self._is_possible(attribute, value)
            )
            self._allowed[attribute, values] = frozenset(possible)
        allowed = self._allowed[attribute, values]
        if inside:
            allowed -= {EDGE}
        if not allowed:
            raise _CannotMatchError(self._impossible_reason(condition))
        name = rule.substring[position] if inside else ANY_ELEMENT
        if name != ANY_ELEMENT and name not in self.built:  # so the element is a token
            if attribute == "length" and "1" not in allowed:
                raise _CannotMatchError(f"{_format_condition(condition)} cannot hold of a token")
            attribute = _TOKEN_SYNONYMS.get(attribute, attribute)
        box[position, attribute] = box.get((position, attribute), allowed) & allowed
        if not box[position, attribute]:
            raise _CannotMatchError(
                f"{_format_condition(condition)} contradicts the rest of its element"
            )

    def _is_possible(self, attribute: str, value: str) -> bool:
        """Return whether any token or phrase can have this value."""
        if attribute == "class":
            return value in self.classes or self._is_possible("label", value)
        if attribute in TAG_ATTRIBUTES or attribute in LABEL_ATTRIBUTES:
            phrase = attribute in LABEL_ATTRIBUTES and value in self.built
            return self.any_tag or value in self.tags or phrase
        if attribute == "length":
            return value in LENGTHS
        if attribute == "shape":
            return bool(_IS_SHAPE(value))
        return not _HAS_SPACE(value) and (attribute != "suffix" or len(value) <= SUFFIX_LENGTH)

    def _impossible_reason(self, condition: Condition) -> str:
        _, attribute, values = condition
        if set(values) == {EDGE}:
            return "an element of the substring is never the sentence edge"
        if attribute in ("class", *LABEL_ATTRIBUTES):
            return self._unknown_reason(values)
        hint = {
            "length": f"lengths are {', '.join(LENGTHS)}",
            "shape": f"a shape is up to {SHAPE_LENGTH} runs, such as Aa-9",
            "suffix": f"a suffix has at most {SUFFIX_LENGTH} characters",
            **dict.fromkeys(
                TAG_ATTRIBUTES, f"the grammar has no such tag{self.names.hint(values[0])}"
            ),
        }
        why = hint.get(attribute, "a word has no spaces")
        return f"{_format_condition(condition)} is impossible: {why}"

    def _unknown_reason(self, names: Sequence[str]) -> str:
        if lost := [name for name in names if name in self.labels]:
            return f"{'/'.join(map(quote, lost))} is not a tag, and no rule that can fire builds it"
        return self.names.describe(names)


def _format_condition(condition: Condition) -> str:
    return f"{condition.attribute}={'/'.join(map(quote, condition.values))}"


def _check_suffixes(box: Box) -> None:
    for (position, attribute), suffixes in box.items():
        words = box.get((position, "word")) if attribute == "suffix" else None
        if words and not any(word[-SUFFIX_LENGTH:] in suffixes for word in words):
            raise _CannotMatchError(
                "none of the words has the suffix that the same element asks for"
            )


def _check_edges(box: Box, width: int) -> None:
    """Raise if a rule wants a real neighbour at or beyond one that must be the sentence edge."""
    for edge in {position for (position, _), values in box.items() if values == {EDGE}}:
        for (position, _), values in box.items():
            beyond = position <= edge if edge < 0 else position >= edge >= width
            if beyond and EDGE not in values:
                raise _CannotMatchError("it asks for a neighbour at or beyond the sentence edge")


def _shadowed_reason(covering: list[Rule], rule: Rule) -> str:
    if len(covering) > 1:
        lines = ", ".join(_where(other, rule).removeprefix("line ") for other in covering)
        return f"shadowed: lines {lines} take all its cases first"
    [other] = covering
    added = " (added rules are tried first)" if other.location > rule.location else ""
    return f"shadowed: {_where(other, rule)} takes all its cases first{added}"


def _hidden_reason(rule: Rule, by: Rule) -> str:
    verb = "takes its elements first" if by.structure else "forbids all its cases"
    return f"shadowed: {_where(by, rule)} {verb}; move this rule above that one"


def _where(other: Rule, rule: Rule) -> str:
    """Name the line of `other` in a message about `rule`, with its file if that is another."""
    if other.file in ("", rule.file):
        return f"line {other.line}"
    return f"line {other.line} of {other.file}"
