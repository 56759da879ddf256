"""Users' patterns that never get their turn, since an earlier one takes their elements."""

from collections.abc import Iterator

from partparse.grammar.patterns import (
    NAME_ATTRIBUTES,
    Automaton,
    accepts,
    attribute_of,
    bit_indices,
    conditions_at,
    is_negated,
    rule_turns,
    wildcard_prefixes,
)
from partparse.grammar.rules import (
    NOT,
    WILDCARD,
    Condition,
    Rule,
    TagClasses,
    expand_classes,
    labels_built,
)

# Limits on the search, so that a long or intricate file still loads at once.
_MAX_RIVALS, _MAX_STEPS = 100, 200_000


def hidden_rules(rules: list[Rule], classes: TagClasses) -> Iterator[tuple[Rule, Rule]]:
    """Yield each hidden rule with an earlier one that hides it, as `NN{+}` hides `DT NN`."""
    rivals: list[tuple[_Pattern, int]] = []  # the earlier rules that could hide one, with turns
    search = _InclusionSearch(tuple({label for rule in rules for label in labels_built(rule)}))
    below_null = False
    for rule, turn in zip(rules, rule_turns(rules), strict=True):
        pattern = _Pattern(rule, classes)
        earlier = (rival for rival, when in rivals if when < turn or not rival.rule.structure)
        hiding = (rival for rival in earlier if search.hides(rival, pattern))
        if rule.structure and (hider := next(hiding, None)):
            yield rule, hider.rule
            continue
        context_free = all(0 <= test.position < len(rule.substring) for test in rule.conditions)
        # A rule below a null rule might be forbidden, and then takes nothing.
        if context_free and len(rivals) < _MAX_RIVALS and not (below_null and rule.structure):
            rivals.append((pattern, turn))
        below_null |= not rule.structure


class _Pattern:
    """A rule with its automaton, and the conditions of each state."""

    def __init__(self, rule: Rule, classes: TagClasses) -> None:
        self.rule, self.automaton = rule, Automaton(rule)
        self.tests = [
            _as_labels(conditions_at(rule, at), classes) for at in self.automaton.positions
        ]


def _as_labels(tests: list[Condition], classes: TagClasses) -> list[Condition]:
    """Rewrite conditions on `class` as conditions on `label`, so that the two can be compared."""
    return [
        Condition(0, "label", expand_classes(t.values, classes)) if t.attribute == "class" else t
        for t in tests
    ]


class _InclusionSearch:
    """Compares patterns, within one budget of steps. `labels` are all that the rules build."""

    def __init__(self, labels: tuple[str, ...]) -> None:
        self._steps = 0
        self._not_a_built_phrase = [Condition(0, f"label{NOT}", labels)]

    def hides(self, rival: _Pattern, pattern: _Pattern) -> bool:
        """Return whether every match of `pattern` contains a match of `rival`.

        A null rival forbids only its exact elements, so it must match the whole. The search runs
        both automata side by side, and looks for a match of `pattern` that escapes the rival.
        """
        if self._steps > _MAX_STEPS:
            return False
        self._steps += len(pattern.tests) * len(rival.tests)
        ours, theirs, builds = pattern.automaton, rival.automaton, rival.rule.structure
        # For each of our states, the rival's states that accept every element that it accepts.
        accepting = [
            sum(_narrower(tests, wide) << state for state, wide in enumerate(rival.tests))
            for tests in pattern.tests
        ]
        # Each item is our next state, and the states that the rival can enter at the same time.
        stack = [(state, 0 if builds else theirs.first) for state in bit_indices(ours.first)]
        seen = set(stack)
        while stack and self._steps <= _MAX_STEPS:
            state, allowed = stack.pop()
            self._steps += 1
            states = allowed & accepting[state]
            if builds:
                starting = theirs.first & accepting[state]  # its match can begin at any element
                # A rule does not put its label over a lone phrase that may have it already.
                can_wrap = _narrower(pattern.tests[state], self._not_a_built_phrase)
                if (states | starting if can_wrap else states) & theirs.last:
                    continue
                states |= starting
            if ours.last >> state & 1 and (builds or not states & theirs.last):
                return False
            following = {(s, theirs.after(states)) for s in bit_indices(ours.follow[state])}
            stack += following - seen
            seen |= following
        return not stack


def _narrower(tests: list[Condition], wide: list[Condition]) -> bool:
    """Return whether every element that passes `tests` also passes the `wide` ones."""
    return all(any(_within(test, other) for test in tests) for other in wide)


def _within(test: Condition, wide: Condition) -> bool:
    """Return whether `wide` accepts every value that `test` accepts."""
    if attribute_of(test) != attribute_of(wide):
        return False
    if is_negated(test):
        return is_negated(wide) and set(wide.values) <= set(test.values)
    wildcard_is_excluded = is_negated(wide) and any(
        v.startswith(wildcard_prefixes(test)) for v in wide.values
    )
    has_wildcards = test.attribute in NAME_ATTRIBUTES and not is_negated(wide)
    return not wildcard_is_excluded and all(
        value.removesuffix(WILDCARD).startswith(wildcard_prefixes(wide))
        if has_wildcards and value.endswith(WILDCARD)
        else accepts(wide, value)
        for value in test.values
    )
