"""Rules and what they build."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

Substring = tuple[str, ...]
Place = tuple[str, int]  # of a rule: its extra file or else "", and its line

# Only in people's rules:
OPEN = ""  # in a substring, an element that its conditions alone describe
NOT = "!"  # after an attribute, which must then have none of the values
WILDCARD = ".*"  # at the end of a tag or label, any characters


class Condition(NamedTuple):
    """Holds if an element's attribute has one of the values.

    Position 0 is the first element of the substring and -1 its left neighbour.
    """

    position: int
    attribute: str
    values: tuple[str, ...]


class Repeat(NamedTuple):
    """The elements `substring[start:end]` occur from `least` to `most` times; None is any."""

    start: int
    end: int
    least: int
    most: int | None


class Element(NamedTuple):
    """The next element of the substring, in a structure.

    A spliced phrase gives up its bracket and hands over its children. That is how a phrase grows.
    """

    spliced: bool = False

    def width(self) -> int:
        return 1


class Structure(NamedTuple):
    """A phrase of any depth, whose leaves are the elements of the substring in order."""

    label: str
    children: tuple[Structure | Element, ...]
    underspecified: bool = False
    counts_as: str = ""  # the label that learned rules see

    def width(self) -> int:
        """How many elements it covers."""
        return sum(child.width() for child in self.children)


class Evidence(NamedTuple):
    """How often a rule was right in training, and its estimated error rate in percent."""

    right: int
    seen: int
    error: float


class Rule(NamedTuple):
    """Builds `structure` over `substring` if all conditions hold. No structure means null."""

    substring: Substring
    conditions: tuple[Condition, ...]
    structure: Structure | None
    evidence: Evidence | None = None  # a rule without evidence was added by a person
    marked: bool = False  # as trusted
    line: int = 0
    file: str = ""  # of an extra rule
    repeats: tuple[Repeat, ...] = ()  # inner ones before those around them

    @property
    def place(self) -> Place:
        return self.file, self.line

    @property
    def trusted(self) -> bool:
        return self.marked or self.evidence is None

    @property
    def error(self) -> float:
        """In percent. A trusted rule is taken to make none."""
        return self.evidence.error if self.evidence and not self.marked else 0.0


def phrases_built(rule: Rule) -> Iterator[Structure]:
    """Each phrase in a rule's structure, from the top down."""
    phrases = [rule.structure] if rule.structure else []
    for phrase in phrases:  # which grows
        yield phrase
        phrases += [child for child in phrase.children if isinstance(child, Structure)]


def labels_built(rule: Rule) -> Iterator[str]:
    return (phrase.label for phrase in phrases_built(rule))


def implies(narrow: tuple[Condition, ...], wide: tuple[Condition, ...]) -> bool:
    """Whether `wide` holds wherever `narrow` does."""
    return all(
        condition in narrow or any(_within(own, condition) for own in narrow) for condition in wide
    )


def _within(narrow: Condition, wide: Condition) -> bool:
    return narrow[:2] == wide[:2] and set(narrow.values) <= set(wide.values)


def groups_of(rules: list[Rule]) -> Iterator[tuple[Substring, list[Rule]]]:
    """Each substring with its rules in the order they are tried: added ones, then learned ones.

    A learned group may end in a rule that always matches, and a rule added below it would be dead.
    """
    groups: dict[Substring, list[Rule]] = {}
    for rule in rules:
        groups.setdefault(rule.substring, []).append(rule)
    for substring, group in groups.items():
        yield substring, sorted(group, key=lambda rule: rule.evidence is not None)


def choices_of(group: Iterable[Rule], guided: bool) -> list[list[Rule]]:
    """A group's rules, in runs that decide together.

    With a guide, learned rules that follow each other with the same conditions are alternatives:
    all of them match, and the guide chooses. Any other rule decides alone.
    """
    choices: list[list[Rule]] = []
    for rule in group:
        if guided and choices and _are_alternatives(choices[-1][-1], rule):
            choices[-1].append(rule)
        else:
            choices.append([rule])
    return choices


def _are_alternatives(one: Rule, other: Rule) -> bool:
    both_build = all(rule.structure and rule.evidence for rule in (one, other))
    return both_build and one.conditions == other.conditions


def main_label(group: Iterable[Rule]) -> str:
    """The label that a group's rules were most often right to build."""
    rights: Counter[str] = Counter()
    for rule in group:
        if rule.structure:
            rights[rule.structure.label] += rule.evidence.right if rule.evidence else 0
    return max(rights, key=rights.__getitem__, default="")
