"""The warnings about users' rules that are given when a grammar is loaded."""

from collections.abc import Collection, Iterator, Mapping

from partparse.grammar.checks.dead import dead_rules
from partparse.grammar.checks.mistyped import KnownNames
from partparse.grammar.checks.typos import typing_mistakes
from partparse.grammar.file.notation import FINALLY, quote
from partparse.grammar.model import Grammar
from partparse.grammar.patterns import NAME_ATTRIBUTES, attribute_of
from partparse.grammar.rules import Rule, RuleLocation, Structure, labels_built, phrases_built


def rule_warnings(
    added: Grammar, built: Collection[str], lines: Mapping[RuleLocation, str]
) -> Iterator[tuple[Rule, str]]:
    """Yield each suspect rule with a warning.

    `added` has the user's rules, with the tags and classes of the grammar that they are added to.
    `built` are the labels which that grammar builds, and `lines` the rules as they were typed.
    """
    dead = {rule.location: reason for rule, reason in dead_rules(added, built)}
    all_names = KnownNames(
        added, {*built, *(name for rule in added.rules for name in labels_built(rule))}
    )
    learned_names = KnownNames(added, built)
    late = set(_labels_built_too_late(added, built))
    for rule in added.rules:
        # A typing mistake is the real cause of whatever else is wrong with its rule.
        if slips := list(dict.fromkeys(typing_mistakes(rule, lines[rule.location], added, built))):
            yield from ((rule, slip) for slip in slips)
            continue
        if rule.location in dead:
            yield rule, f"this rule can never fire: {dead[rule.location]}"
            continue
        tests = (test for test in rule.conditions if attribute_of(test) in NAME_ATTRIBUTES)
        used = dict.fromkeys((*rule.substring, *(name for test in tests for name in test.values)))
        for name in filter(None, used):
            if all_names.is_suspect(name):
                yield rule, f"a part of this rule matches nothing: {all_names.describe([name])}"
            elif (rule.location, name) in late:
                cause = f"{quote(name)} is built only after this rule has had its turn"
                yield rule, f"{cause}; end it with `{FINALLY}`, and put it below that one"
        for phrase in phrases_built(rule) if built else ():
            yield from ((rule, cause) for cause in _label_warnings(phrase, learned_names, built))


def _labels_built_too_late(
    added: Grammar, built: Collection[str]
) -> Iterator[tuple[RuleLocation, str]]:
    """Pair each rule with the labels that only final rules build, after it has had its turn."""
    final = [rule for rule in added.rules if rule.final]
    others = [rule for rule in added.rules if not rule.final]
    pending = {label for rule in final for label in labels_built(rule)} - {*built, *added.tags}
    pending.difference_update(*map(labels_built, others))
    for rule in (*others, *final) if added.tags else ():  # without tags, any name could be one
        yield from ((rule.location, label) for label in pending)
        pending.difference_update(labels_built(rule))


def _label_warnings(phrase: Structure, known: KnownNames, built: Collection[str]) -> Iterator[str]:
    """Warn if a phrase counts as an unknown label, or has a known one in another letter case."""
    label, counts_as = phrase.label, phrase.counts_as
    if counts_as and counts_as != label and known.is_suspect(counts_as):
        is_swapped = label in built and counts_as.upper() not in built
        hint = f"; the new label comes first: {counts_as}={label}" * is_swapped
        hint = hint or known.hint(counts_as)
        yield f"{quote(label)} counts as {quote(counts_as)}, which no learned rule knows{hint}"
    elif not counts_as and label not in built:
        for similar in (name for name in sorted(built) if name.lower() == label.lower()):
            yield f"this rule builds the new label {quote(label)}; did you mean {quote(similar)}?"
