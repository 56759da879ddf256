"""Whether the earlier rules of a group together match every case that a later rule matches.

A rule's conditions are a box in feature space, so the question is whether some boxes cover another.
"""

from collections import defaultdict
from typing import NamedTuple

from partparse.grammar.rules import Rule

Feature = tuple[int, str]  # a position and an attribute
Box = dict[Feature, frozenset[str]]  # the values that a rule allows; any, where it has no entry

_MAX_CASES = 2_000  # parts of a box to try before giving up the proof


class _BoxedRule(NamedTuple):
    rule: Rule
    box: Box


class EarlierRules:
    """The rules of a group so far, indexed by the values that they allow."""

    def __init__(self) -> None:
        self._by_value: dict[tuple[Feature, str], list[_BoxedRule]] = defaultdict(list)

    def add(self, rule: Rule, box: Box) -> None:
        # A rule can cover only boxes that test all its features, so it is enough to index it
        # under one. The least crowded one keeps the lookups short.
        def crowding(feature: Feature) -> int:
            return sum(len(self._by_value[feature, value]) for value in box[feature])

        feature, entry = min(box, key=crowding), _BoxedRule(rule, box)
        for value in box[feature]:
            self._by_value[feature, value].append(entry)

    def covering(self, box: Box) -> list[Rule]:
        """Return rules that together take every case of a box, or [] if none are found."""
        keys = ((feature, value) for feature, values in box.items() for value in values)
        candidates = {id(entry): entry for key in keys for entry in self._by_value.get(key, ())}
        rivals = [rival for rival in candidates.values() if rival.box.keys() <= box.keys()]
        rivals.sort(key=lambda rival: rival.rule.line)
        used: set[Rule] = set()
        uncovered = [box]
        for _ in range(_MAX_CASES):
            if not uncovered:
                return sorted(used, key=lambda rule: rule.location)
            case = uncovered.pop()
            overlapping = (
                r for r in rivals if all(case[f] & values for f, values in r.box.items())
            )
            if not (rival := next(overlapping, None)):
                break
            used.add(rival.rule)
            for feature, values in rival.box.items():  # cut off the parts that the rival leaves
                if rest := case[feature] - values:
                    uncovered.append({**case, feature: rest})
                    case = {**case, feature: case[feature] & values}
        return []
