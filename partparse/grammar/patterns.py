"""People's rules as patterns: what their conditions accept, their automata, and their order."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from partparse.grammar.features import EDGE, LABEL_ATTRIBUTES, TAG_ATTRIBUTES
from partparse.grammar.rules import NOT, OPEN, WILDCARD, Condition, Repeat, Rule, labels_built

NAME_ATTRIBUTES = ("class", *LABEL_ATTRIBUTES, *TAG_ATTRIBUTES)

_Part = tuple[int, int, bool]  # its first and last states, and whether it can be empty


def tests_at(rule: Rule, position: int) -> list[Condition]:
    """All that a rule asks of one element, with its name in the substring."""
    name = rule.substring[position] if 0 <= position < len(rule.substring) else OPEN
    own = [condition for condition in rule.conditions if condition.position == position]
    return own if name == OPEN else [Condition(position, "class", (name,)), *own]


def attribute_of(condition: Condition) -> str:
    return condition.attribute.removesuffix(NOT)


def is_negated(condition: Condition) -> bool:
    return condition.attribute.endswith(NOT)


def stems(condition: Condition) -> tuple[str, ...]:
    """The beginnings that its wildcards ask for."""
    if attribute_of(condition) not in NAME_ATTRIBUTES:
        return ()
    return tuple(v.removesuffix(WILDCARD) for v in condition.values if v.endswith(WILDCARD))


def accepts(condition: Condition, value: str | None) -> bool:
    named = value in condition.values or bool(value and value.startswith(stems(condition)))
    return named != is_negated(condition)


def is_exact(condition: Condition) -> bool:
    """Whether it holds for just the values that it lists."""
    return not (is_negated(condition) or stems(condition))


def stages(rules: Iterable[Rule]) -> Iterator[int]:
    """For each rule, its turn. Rules without repeats share one until one needs another's label."""
    stage, built, alone = 0, set[str](), False
    for rule in rules:
        tests = (test for at in range(len(rule.substring)) for test in tests_at(rule, at))
        if rule.structure:
            labels = (t for t in (*tests, *rule.conditions) if t.attribute in ("class", "label"))
            if alone or rule.repeats or any(accepts(t, name) for t in labels for name in built):
                stage, built = stage + 1, set()
            built.update(labels_built(rule))
            alone = bool(rule.repeats)
        yield stage


def members(bits: int) -> Iterator[int]:
    """The numbers in a set of bits."""
    while bits:
        yield (bits & -bits).bit_length() - 1
        bits &= bits - 1


class Automaton:
    """A substring's position automaton. A state has just read the element `positions[state]`.

    Sets of states are bits: the `first`, the `last`, and those that can `follow` each.
    """

    def __init__(self, rule: Rule) -> None:
        self.positions: list[int] = []
        self.follow: list[int] = []
        self.first, self.last, _ = self._sequence(0, len(rule.substring), rule.repeats)

    def after(self, states: int) -> int:
        following = 0
        for state in members(states):
            following |= self.follow[state]
        return following

    def reads(self, length: int, fits: Callable[[int, int], bool]) -> bool:
        """Whether it accepts a row of so many pieces. `fits` gets a position and a piece."""
        allowed, states = self.first, 0
        for index in range(length):
            states = sum(1 << s for s in members(allowed) if fits(self.positions[s], index))
            if not states:
                break
            allowed = self.after(states)
        return bool(states & self.last)

    def _sequence(self, start: int, end: int, repeats: Sequence[Repeat]) -> _Part:
        whole: _Part = (0, 0, True)
        while start < end:
            here = [index for index, repeat in enumerate(repeats) if repeat.start == start]
            if here:
                part, start = (
                    self._repeat(repeats[here[-1]], repeats[: here[-1]]),
                    repeats[here[-1]].end,
                )
            else:
                part = 1 << len(self.positions), 1 << len(self.positions), False
                self.positions.append(start)
                self.follow.append(0)
                start += 1
            whole = self._join(whole, part)
        return whole

    def _repeat(self, repeat: Repeat, inner: Sequence[Repeat]) -> _Part:
        whole: _Part = (0, 0, True)
        for copy in range(repeat.most or repeat.least or 1):
            first, last, empty = self._sequence(repeat.start, repeat.end, inner)
            whole = self._join(whole, (first, last, empty or copy >= repeat.least))
        if repeat.most is None:
            self._link(last, first)
        return whole

    def _join(self, one: _Part, other: _Part) -> _Part:
        self._link(one[1], other[0])
        return one[0] | other[0] * one[2], other[1] | one[1] * other[2], one[2] and other[2]

    def _link(self, states: int, following: int) -> None:
        for state in members(states):
            self.follow[state] |= following


def fits_edge(rule: Rule, position: int) -> bool:
    """Whether a neighbour may lie beyond the sentence."""
    return all(accepts(test, EDGE) for test in tests_at(rule, position))
