"""People's rules that never get their turn, since an earlier one takes their elements."""

from collections.abc import Iterator, Mapping

from partparse.grammar.patterns import (
    NAME_ATTRIBUTES,
    Automaton,
    accepts,
    attribute_of,
    is_negated,
    members,
    stages,
    stems,
    tests_at,
)
from partparse.grammar.rules import NOT, WILDCARD, Condition, Rule, labels_built

# Limits on the search, so that a long or intricate file still loads at once.
_MAX_RIVALS, _MAX_STEPS = 100, 200_000


def hidden_rules(
    rules: list[Rule], classes: Mapping[str, tuple[str, ...]]
) -> Iterator[tuple[Rule, Rule]]:
    """Rules of a cascade, each with an earlier one that certainly hides it."""
    rivals: list[tuple[_Pattern, int]] = []
    search, vetoes = _Search(tuple({name for r in rules for name in labels_built(r)})), False
    for rule, stage in zip(rules, stages(rules), strict=True):
        pattern = _Pattern(rule, classes)
        earlier = (rival for rival, turn in rivals if turn < stage or not rival.rule.structure)
        hiding = (rival for rival in earlier if search.hides(rival, pattern))
        if rule.structure and (found := next(hiding, None)):
            yield rule, found.rule
            continue
        unconditional = all(0 <= test.position < len(rule.substring) for test in rule.conditions)
        # A rule below a null rule might be forbidden, and then takes nothing.
        if unconditional and len(rivals) < _MAX_RIVALS and not (vetoes and rule.structure):
            rivals.append((pattern, stage))
        vetoes |= not rule.structure


class _Pattern:
    def __init__(self, rule: Rule, classes: Mapping[str, tuple[str, ...]]) -> None:
        self.rule, self.automaton = rule, Automaton(rule)
        self.tests = [_as_labels(tests_at(rule, at), classes) for at in self.automaton.positions]


def _as_labels(tests: list[Condition], classes: Mapping[str, tuple[str, ...]]) -> list[Condition]:
    def tags(names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(tag for name in names for tag in classes.get(name, (name,)))

    return [Condition(0, "label", tags(t.values)) if t.attribute == "class" else t for t in tests]


class _Search:
    def __init__(self, labels: tuple[str, ...]) -> None:
        self._steps, self._no_phrase = 0, [Condition(0, f"label{NOT}", labels)]

    def hides(self, rival: _Pattern, own: _Pattern) -> bool:
        """Whether every match of `own` contains one of a rival that builds, or is one of a null."""
        if self._steps > _MAX_STEPS:
            return False
        self._steps += len(own.tests) * len(rival.tests)
        theirs, built = rival.automaton, rival.rule.structure
        readers = [
            sum(_narrower(tests, wide) << state for state, wide in enumerate(rival.tests))
            for tests in own.tests
        ]
        waiting = [(state, 0 if built else theirs.first) for state in members(own.automaton.first)]
        seen = set(waiting)
        while waiting and self._steps <= _MAX_STEPS:
            state, allowed = waiting.pop()
            self._steps += 1
            states = allowed & readers[state]
            if built:
                fresh = theirs.first & readers[state]
                # A rule does not put its label over a lone phrase that may have it already.
                alone = _narrower(own.tests[state], self._no_phrase)
                if (states | fresh * alone) & theirs.last:
                    continue
                states |= fresh
            if own.automaton.last >> state & 1 and (built or not states & theirs.last):
                return False
            following = {(s, theirs.after(states)) for s in members(own.automaton.follow[state])}
            waiting += following - seen
            seen |= following
        return not waiting


def _narrower(tests: list[Condition], wide: list[Condition]) -> bool:
    """Whether an element that passes `tests` is sure to pass the `wide` ones."""
    return all(any(_within(test, other) for test in tests) for other in wide)


def _within(test: Condition, wide: Condition) -> bool:
    if attribute_of(test) != attribute_of(wide):
        return False
    if is_negated(test):
        return is_negated(wide) and set(wide.values) <= set(test.values)
    barred = is_negated(wide) and any(v.startswith(stems(test)) for v in wide.values)
    wild = test.attribute in NAME_ATTRIBUTES and not is_negated(wide)
    return not barred and all(
        value.removesuffix(WILDCARD).startswith(stems(wide))
        if wild and value.endswith(WILDCARD)
        else accepts(wide, value)
        for value in test.values
    )
