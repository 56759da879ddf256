"""Which rules a grammar keeps, and the order in which a person reads them."""

from collections import Counter
from dataclasses import replace
from math import log

from partparse.grammar.checks.dead import dead_rules
from partparse.grammar.model import Grammar
from partparse.grammar.rules import (
    OPEN,
    Rule,
    Substring,
    groups_of,
    implies,
    main_label,
    split_into_alternatives,
)

_MIN_PROBABILITY = 0.002  # stands in for 0, as for a structure that no rule builds


def select_rules(grammar: Grammar, max_rules: int | None) -> list[Rule]:
    """Keep the rules that were ever right and can fire, and of those the most useful."""
    rules = [rule for rule in grammar.rules if _times_right(rule)]
    rules = _without_useless(replace(grammar, rules=rules))
    # Dropping a rule changes what its neighbours are worth, so only a few go at a time.
    while max_rules is not None and len(rules) > max_rules:
        gains = {
            id(rule): gain
            for _, group in groups_of(rules)
            for rule, gain in _gains(group, grammar.guide is not None)
        }
        kept = set(
            sorted(gains, key=lambda rule: -gains[rule])[: max(max_rules, len(rules) * 3 // 4)]
        )
        rules = _without_useless(
            replace(grammar, rules=[rule for rule in rules if id(rule) in kept])
        )
    return rules


def in_reading_order(rules: list[Rule]) -> list[Rule]:
    """Sort the groups by the label that they build, with common labels and groups first."""
    groups = [(main_label(group), _uses(group), group) for _, group in groups_of(rules)]
    totals: Counter[str] = Counter()
    for label, uses, _ in groups:
        totals[label] += uses

    def order(entry: tuple[str, int, list[Rule]]) -> tuple[int, str, int, Substring]:
        label, uses, group = entry
        return -totals[label], label, -uses, group[0].substring

    groups.sort(key=order)
    return [rule for *_, group in groups for rule in group]


def _times_right(rule: Rule) -> int:
    return rule.evidence.right if rule.evidence else 0


def _uses(group: list[Rule]) -> int:
    return sum(_times_right(rule) for rule in group if rule.structure)


def _without_useless(grammar: Grammar) -> list[Rule]:
    """Drop dead rules, and the null rules at the end of a group, which forbid nothing."""
    dead = {id(finding.rule) for finding in dead_rules(grammar)}
    rules = []
    for _, group in groups_of([rule for rule in grammar.rules if id(rule) not in dead]):
        while group and not group[-1].structure:
            group.pop()
        rules += group
    return rules


def _gains(group: list[Rule], guided: bool) -> list[tuple[Rule, float]]:
    """Pair each rule with the log likelihood, in nats, that would be lost without it.

    Its cases would fall to the next rule that matches them all. The loss is their number times the
    Kullback-Leibler divergence between the probabilities of the two rules.
    """
    choices, gains = split_into_alternatives(group, guided), []
    for index, choice in enumerate(choices):
        later = (
            below
            for below in choices[index + 1 :]
            if implies(choice[0].conditions, below[0].conditions)
        )
        fallbacks = {
            rule.structure: _probability(rule) for rule in next(later, []) if rule.structure
        }
        for rule in choice:
            if rule.structure:
                fallback = fallbacks.get(rule.structure, _MIN_PROBABILITY)
            else:
                fallback = 1 - min(sum(fallbacks.values()), 1 - _MIN_PROBABILITY)
            probability, seen = _probability(rule), _cases(rule)
            fallback = min(fallback, 1 - _MIN_PROBABILITY)
            divergence = _divergence(probability, fallback)
            # A guide can judge a match itself, but it cannot supply one that is missing.
            refines = guided and (not rule.structure or rule.structure in fallbacks)
            gains.append((rule, seen * divergence / (10 if refines else 1)))
    return gains


def _cases(rule: Rule) -> float:
    """Return how many cases a rule's probability is about. An open rule is used in few of them."""
    if rule.kind == OPEN:
        return _times_right(rule) / _probability(rule)
    return rule.evidence.seen if rule.evidence else 0


def _divergence(p: float, q: float) -> float:
    return p * log(p / q) + (1 - p) * log((1 - p) / (1 - q))


def _probability(rule: Rule) -> float:
    probability = 1 - rule.evidence.error / 100 if rule.evidence else 1
    return min(max(probability, 2 * _MIN_PROBABILITY), 1 - _MIN_PROBABILITY)
