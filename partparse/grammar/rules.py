"""Rules and what they build."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

Substring = tuple[str, ...]  # the labels, tags or tag classes of the elements that a rule joins
TagClasses = Mapping[str, tuple[str, ...]]  # "NN+" -> ("NN", "NNS")
RuleLocation = tuple[str, int]  # a rule's file and line; the file is "" unless it is an extra rule

# The kinds of learned rules. A sure rule has conditions, and is true by itself. An open rule has
# none, and says what else its substring can be. An ordered rule is a leaf of a decision tree, and
# holds only where the rules above it do not.
SURE, OPEN, ORDERED = "sure", "open", "ordered"
MAX_SURE_ERROR = 11.0  # in percent: the θ of the paper

NOT = "!"  # ends a condition's attribute, as in "word!", if it must have none of the values
# These occur only in users' rules.
ANY_ELEMENT = ""  # a name in a substring: only its conditions restrict that element
WILDCARD = ".*"  # ends a tag or label, as in "NN.*", and matches any characters


class Condition(NamedTuple):
    """A test that holds if an element's attribute has one of the values.

    Position 0 is the first element of the substring, -1 its left neighbour, and `len(substring)`
    its right neighbour. In `NP PP[word=of]` the condition is `Condition(1, "word", ("of",))`.
    """

    position: int
    attribute: str
    values: tuple[str, ...]


class Repeat(NamedTuple):
    """The elements `substring[start:end]` occur `least` to `most` times; None is no limit."""

    start: int
    end: int
    least: int
    most: int | None

    @property
    def copies(self) -> int:
        """Return how often the elements are written out: `A{2,4}` 4 times, `A{+}` once."""
        return self.most or self.least or 1


class Element(NamedTuple):
    """A leaf of a structure, which stands for the next element of the substring.

    A spliced phrase gives up its bracket and hands over its children. That is how a phrase grows.
    """

    spliced: bool = False

    def width(self) -> int:
        return 1


class Structure(NamedTuple):
    """A phrase of any depth, whose leaves are the elements of the substring in order."""

    label: str
    children: tuple[Structure | Element, ...]
    underspecified: bool = False  # its inner structure is left open, as in (?NP JJ NN NN)
    counts_as: str = ""  # the label that learned rules see in its place: NP in DATE=NP

    def width(self) -> int:
        """Return how many elements of the substring it covers."""
        return sum(child.width() for child in self.children)


class Evidence(NamedTuple):
    """How a learned rule did in the treebank.

    A rule with a `kind` was used `seen` times in parses, and was `right` so often. Without one, as
    in files of version 1 and 2, these count its training examples.

    `error` is the percentage of its matches in which it would be wrong to fire. An open rule fires
    in few of them, so show its `share` instead.
    """

    right: int
    seen: int
    error: float
    kind: str = ""
    example: str = ""  # words of the treebank, with the substring in brackets: "saw [a man] with"

    @property
    def share(self) -> float:
        """Return the percentage of its matches in which the rule is the right one."""
        return round(100 - self.error, 6)


class Rule(NamedTuple):
    """A rule builds `structure` over `substring` if all conditions hold. A null rule has none."""

    substring: Substring
    conditions: tuple[Condition, ...]
    structure: Structure | None
    evidence: Evidence | None = None  # a rule without evidence was written by a user
    marked: bool = False  # its line ends in `trusted`
    line: int = 0
    file: str = ""  # the path of its file, if that is a file of extra rules
    repeats: tuple[Repeat, ...] = ()  # a nested repeat comes before the one around it
    final: bool = False  # its line ends in `finally`, so it runs on the finished parse

    @property
    def location(self) -> RuleLocation:
        return self.file, self.line

    @property
    def kind(self) -> str:
        """Return `SURE`, `OPEN` or `ORDERED`, or "" for a rule whose evidence does not say."""
        return self.evidence.kind if self.evidence else ""

    @property
    def trusted(self) -> bool:
        return self.marked or self.evidence is None

    @property
    def error(self) -> float:
        """Return the error rate in percent, which is 0 for a trusted rule."""
        return self.evidence.error if self.evidence and not self.marked else 0.0


def phrases_built(rule: Rule) -> Iterator[Structure]:
    """Yield each phrase in a rule's structure, from the top down."""
    phrases = [rule.structure] if rule.structure else []
    for phrase in phrases:  # breadth first: the list grows during the loop
        yield phrase
        phrases += [child for child in phrase.children if isinstance(child, Structure)]


def labels_built(rule: Rule) -> Iterator[str]:
    return (phrase.label for phrase in phrases_built(rule))


def spliced_elements(phrase: Structure | None) -> Iterator[bool]:
    """Yield, for each element of a structure, whether it is spliced."""
    for child in phrase.children if phrase else ():
        yield from spliced_elements(child) if isinstance(child, Structure) else [child.spliced]


def implies(narrow: tuple[Condition, ...], wide: tuple[Condition, ...]) -> bool:
    """Return whether the conditions `wide` hold wherever the conditions `narrow` do."""
    return all(
        condition in narrow or any(_within(other, condition) for other in narrow)
        for condition in wide
    )


def _within(narrow: Condition, wide: Condition) -> bool:
    if (narrow.position, narrow.attribute) != (wide.position, wide.attribute):
        return False
    fewer, more = (wide, narrow) if wide.attribute.endswith(NOT) else (narrow, wide)
    return set(fewer.values) <= set(more.values)


def class_by_tag(classes: TagClasses) -> dict[str, str]:
    """Map each tag that has a class to the name of that class."""
    return {tag: name for name, tags in classes.items() for tag in tags}


def expand_classes(names: Iterable[str], classes: TagClasses) -> tuple[str, ...]:
    """Replace each class by its tags: ("DT", "NN+") gives ("DT", "NN", "NNS")."""
    return tuple(tag for name in names for tag in classes.get(name, (name,)))


def groups_of(rules: list[Rule]) -> Iterator[tuple[Substring, list[Rule]]]:
    """Yield each substring with its rules in the order they are tried: users' rules first.

    A learned group may end in a rule that always matches, and a rule added below it would be dead.
    """
    groups: dict[Substring, list[Rule]] = {}
    for rule in rules:
        groups.setdefault(rule.substring, []).append(rule)
    for substring, group in groups.items():
        yield substring, sorted(group, key=lambda rule: rule.evidence is not None)


def split_into_alternatives(group: Iterable[Rule], guided: bool) -> list[list[Rule]]:
    """Split a group's rules into lists of alternatives.

    If the grammar has a guide (`guided`), consecutive learned rules with the same conditions are
    alternatives: all of them match, and the guide chooses. Any other rule is a list by itself.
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
    """Return the label that a group's rules built correctly most often, or "" if none builds."""
    times_right: Counter[str] = Counter()
    for rule in group:
        if rule.structure:
            times_right[rule.structure.label] += rule.evidence.right if rule.evidence else 0
    return max(times_right, key=times_right.__getitem__, default="")
