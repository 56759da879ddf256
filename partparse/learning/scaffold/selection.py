"""Which rules a grammar keeps, and the order in which a person reads them."""

from collections import Counter
from dataclasses import replace
from math import log

from partparse.grammar.checks.dead import dead_rules
from partparse.grammar.model import Grammar
from partparse.grammar.rules import Rule, choices_of, groups_of, implies, main_label

_NO_CHANCE = 0.002  # stands for that of a structure which no rule builds


def select_rules(grammar: Grammar, most: int | None) -> list[Rule]:
    """The rules that were ever right and can fire or, of those, the `most` that pay most."""
    rules = [rule for rule in grammar.rules if _right(rule)]
    rules = _useful(replace(grammar, rules=rules))
    # Dropping a rule changes what its neighbours are worth, so only a few go at a time.
    while most is not None and len(rules) > most:
        pay = {
            id(rule): worth
            for _, group in groups_of(rules)
            for rule, worth in _pay(group, grammar.guide is not None)
        }
        kept = set(sorted(pay, key=lambda rule: -pay[rule])[: max(most, len(rules) * 3 // 4)])
        rules = _useful(replace(grammar, rules=[rule for rule in rules if id(rule) in kept]))
    return rules


def in_reading_order(rules: list[Rule]) -> list[Rule]:
    """Groups by the label that they build; labels, and the groups of each, commonest first."""
    groups = [(main_label(group), _uses(group), group) for _, group in groups_of(rules)]
    totals: Counter[str] = Counter()
    for label, uses, _ in groups:
        totals[label] += uses
    groups.sort(key=lambda own: (-totals[own[0]], own[0], -own[1], own[2][0].substring))
    return [rule for *_, group in groups for rule in group]


def _right(rule: Rule) -> int:
    return rule.evidence.right if rule.evidence else 0


def _uses(group: list[Rule]) -> int:
    return sum(_right(rule) for rule in group if rule.structure)


def _useful(grammar: Grammar) -> list[Rule]:
    """Without dead rules, and without the null rules that forbid nothing."""
    dead = {id(finding.rule) for finding in dead_rules(grammar)}
    rules = []
    for _, group in groups_of([rule for rule in grammar.rules if id(rule) not in dead]):
        while group and not group[-1].structure:
            group.pop()
        rules += group
    return rules


def _pay(group: list[Rule], guided: bool) -> list[tuple[Rule, float]]:
    """How much better, in nats, each rule foresees its cases than those that would take over."""
    choices, worths = choices_of(group, guided), []
    for index, choice in enumerate(choices):
        later = (
            own for own in choices[index + 1 :] if implies(choice[0].conditions, own[0].conditions)
        )
        heirs = {rule.structure: _chance(rule) for rule in next(later, []) if rule.structure}
        for rule in choice:
            if rule.structure:
                other = heirs.get(rule.structure, _NO_CHANCE)
            else:
                other = 1 - min(sum(heirs.values()), 1 - _NO_CHANCE)
            own, seen = _chance(rule), rule.evidence.seen if rule.evidence else 0
            other = min(other, 1 - _NO_CHANCE)
            gain = own * log(own / other) + (1 - own) * log((1 - own) / (1 - other))
            # A guide can judge a match itself, but it cannot supply one that is missing.
            refines = guided and (not rule.structure or rule.structure in heirs)
            worths.append((rule, seen * gain / (10 if refines else 1)))
    return worths


def _chance(rule: Rule) -> float:
    chance = 1 - rule.evidence.error / 100 if rule.evidence else 1
    return min(max(chance, 2 * _NO_CHANCE), 1 - _NO_CHANCE)
