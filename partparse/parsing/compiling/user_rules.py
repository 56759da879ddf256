"""Reading, checking and compiling users' rules, from a rule file and from extra files.

This needs only the `outline` of the grammar below them, which its cached tables carry.
"""

import logging
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from partparse.errors import printable
from partparse.grammar.checks.mistakes import rule_warnings
from partparse.grammar.file.rule_lines import read_user_rules
from partparse.grammar.model import Grammar
from partparse.grammar.rules import Rule, RuleLocation, labels_built, phrases_built
from partparse.heads import HeadRule, HeadTable
from partparse.parsing.compiling.overlay import overlay
from partparse.parsing.kernel.tables import Tables

_log = logging.getLogger(__name__)
_MAX_WARNINGS = 50


def outline(grammar: Grammar, text: str) -> dict[str, Any]:
    """Summarize a grammar, as JSON data, for `add_rules`. `text` is that of its rule file.

    The file's patterns are kept as lines of text, since they are compiled together with any extra
    rules.
    """
    indexed = [rule for rule in grammar.rules if not grammar.is_user_pattern(rule)]
    added = [rule for rule in grammar.rules if not rule.evidence]
    lines = text.split("\n") if added else []
    typed = {rule.location: lines[rule.line - 1] for rule in added}
    learned = {label for rule in indexed if rule.evidence for label in labels_built(rule)}
    user_grammar = replace(grammar, rules=[rule for rule in indexed if not rule.evidence])
    return {
        "tags": grammar.tags,
        "classes": grammar.classes,
        "heads": grammar.heads.rules,
        "labels": sorted({label for rule in indexed for label in labels_built(rule)}),
        "patterns": [(r.line, typed[r.location]) for r in added if grammar.is_user_pattern(r)],
        "warnings": [
            (rule.line, cause) for rule, cause in rule_warnings(user_grammar, learned, typed)
        ],
    }


def read_extra(texts: Mapping[str, str], classes: Mapping[str, Iterable[str]]) -> list[Rule]:
    """Read the extra rules in `texts`, which maps paths to contents, with these tag `classes`."""
    known = {name: tuple(tags) for name, tags in classes.items()}
    return [
        rule._replace(file=path)
        for path, text in texts.items()
        for rule in read_user_rules(enumerate(text.split("\n"), 1), path, known)
    ]


def add_rules(tables: Tables, path: str, texts: Mapping[str, str], warn: bool = True) -> Tables:
    """Add the extra rules in `texts`, and the patterns of the rule file at `path`, to its tables.

    With `warn`, likely mistakes in them are logged as warnings.
    """
    assert tables.outline
    user_grammar = empty_grammar(tables.outline)
    user_grammar.rules = read_extra(texts, user_grammar.classes)
    user_grammar.rules += read_user_rules(tables.outline["patterns"], path, user_grammar.classes)
    lines = {("", number): line for number, line in tables.outline["patterns"]}
    for file, text in texts.items():
        lines |= {(file, number): line for number, line in enumerate(text.split("\n"), 1)}
    if warn:
        _warn(tables.outline, path, user_grammar, lines)
    if not user_grammar.rules:
        return tables
    phrases = [phrase for rule in user_grammar.rules for phrase in phrases_built(rule)]
    extended, first_steps = overlay(tables, user_grammar, set(tables.outline["labels"]))
    additions = {
        "counts_as": {p.label: p.counts_as for p in reversed(phrases) if p.counts_as},
        "final": [
            (*rule.location, lines[rule.location], step)
            for rule, step in zip(user_grammar.rules, first_steps, strict=True)
            if rule.final
        ],
    }
    return extended._replace(outline=tables.outline | additions)


def final_rules(tables: Tables) -> Iterator[tuple[Rule, int]]:
    """Yield each final rule that `add_rules` added, with its first step."""
    assert tables.outline
    classes = empty_grammar(tables.outline).classes
    for file, number, line, step in tables.outline["final"]:
        [rule] = read_user_rules([(number, line)], file, classes)
        yield rule._replace(file=file), step


def _warn(
    outline: dict[str, Any], path: str, user_grammar: Grammar, lines: Mapping[RuleLocation, str]
) -> None:
    warnings = [
        (rule.file or path, rule.line, cause)
        for rule, cause in rule_warnings(user_grammar, set(outline["labels"]), lines)
    ]
    warnings += [(path, line, cause) for line, cause in outline["warnings"]]
    for file, line, cause in warnings[:_MAX_WARNINGS]:
        _log.warning("%s:%d: %s", file, line, printable(cause))
    if len(warnings) > _MAX_WARNINGS:
        _log.warning("and %d more such warnings", len(warnings) - _MAX_WARNINGS)


def empty_grammar(outline: dict[str, Any]) -> Grammar:
    """Return a grammar with the tags, classes and head rules of an outline, and no rules."""
    heads = {
        label: tuple(HeadRule(mode, tuple(labels)) for mode, labels in rules)
        for label, rules in outline["heads"].items()
    }
    classes = {name: tuple(tags) for name, tags in outline["classes"].items()}
    return Grammar([], HeadTable("", heads), classes=classes, tags=(*outline["tags"],), version=2)
