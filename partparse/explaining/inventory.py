"""Summarising a grammar, and searching its rules, for `partparse rules`."""

from collections import Counter
from collections.abc import Iterator, Sequence

from partparse.drawing.text import table_lines, visible
from partparse.explaining.roles import RuleRoles
from partparse.grammar.features import WORD_ATTRIBUTES, symbol_key, word_key
from partparse.grammar.file.notation import ANY
from partparse.grammar.guide import Guide
from partparse.grammar.model import Grammar
from partparse.grammar.rules import Rule, class_by_tag, labels_built, phrases_built

_LARGEST_GROUPS = 5  # how many the summary names


def find_rules(
    grammar: Grammar, label: str | None, word: str | None, substring: Sequence[str]
) -> list[Rule]:
    """Return the rules that build `label`, test `word` and have `substring`. Any may be empty."""
    rules = grammar.rules
    if label:
        rules = [rule for rule in rules if _builds(rule, symbol_key(label))]
    if word:
        rules = [rule for rule in rules if _tests_word(rule, word_key(word))]
    if substring:
        classes = class_by_tag(grammar.classes)
        wanted = tuple(classes.get(name, name) for name in map(symbol_key, substring))
        rules = [rule for rule in rules if rule.substring == wanted]
    return rules


def _builds(rule: Rule, label: str) -> bool:
    return any(label in (phrase.label, phrase.counts_as) for phrase in phrases_built(rule))


def _tests_word(rule: Rule, key: str) -> bool:
    return any(
        attribute in WORD_ATTRIBUTES and attribute != "suffix" and key in values
        for _, attribute, values in rule.conditions
    )


def summary(roles: RuleRoles) -> Iterator[str]:
    """Yield the lines on a grammar's settings and size, and a table of the labels it builds."""
    grammar, rules = roles.grammar, roles.grammar.rules
    groups = Counter(rule.substring for rule in rules)
    nulls, trusted = sum(not r.structure for r in rules), sum(r.trusted for r in rules)
    judge = "with a verifier" if grammar.verifier else "without a verifier"
    open_rules = sum(not roles.decides(rule) for rule in rules)
    largest = (
        f"{' '.join(n or ANY for n in names)} ({size:,})"
        for names, size in groups.most_common(_LARGEST_GROUPS)
    )
    facts = {
        "method": f"{grammar.method}, {judge}",
        "guide": _describe_guide(grammar.guide) if grammar.guide else "",
        "θ": f"{grammar.theta:g}",
        "rules": f"{len(rules):,}, of which {nulls:,} null and {trusted:,} added or trusted",
        "open": f"{open_rules:,} of them only allow a phrase" if open_rules else "",
        "groups": f"{len(groups):,}",
        "largest": ", ".join(largest),
        "tags": f"{len(grammar.tags):,}" if grammar.tags else "",
        "classes": "  ".join(f"{n}={'/'.join(tags)}" for n, tags in grammar.classes.items()),
        "heads": grammar.heads.name,
    }
    yield from (f"{name:<9}{visible(text)}" for name, text in facts.items() if text)
    builders: dict[str, list[Rule]] = {}
    for rule in rules:
        for label in set(labels_built(rule)):
            builders.setdefault(label, []).append(rule)
    if builders:
        ranked = sorted(builders.items(), key=lambda item: (-len(item[1]), item[0]))
        yield ""
        yield from table_lines(
            [("label", "rules", "open", "groups"), *(_label_row(roles, *item) for item in ranked)],
            "<>>>",
        )


def _describe_guide(guide: Guide) -> str:
    layers, words = guide.sizes.layers, len(guide.inputs.get("word", ()))
    tags = f"gives {len(guide.tags):,} tags to raw text" if guide.tags else "needs tagged input"
    return (
        f"{layers} layer{'s' * (layers > 1)} of {guide.sizes.hidden} units, "
        f"{sum(guide.counts()):,} weights; knows {words:,} words and {len(guide.labels):,} labels; "
        f"{tags}"
    )


def _label_row(roles: RuleRoles, label: str, rules: list[Rule]) -> tuple[str, ...]:
    open_rules = sum(not roles.decides(rule) for rule in rules)
    groups = {rule.substring for rule in rules}
    return visible(label), f"{len(rules):,}", f"{open_rules:,}", f"{len(groups):,}"
