"""People's rules, from a rule file and from files of extra rules, checked and put to work.

They need only the `outline` of the grammar below them, which its cached tables carry.
"""

import logging
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from partparse.errors import printable
from partparse.grammar.checks.mistakes import mistakes
from partparse.grammar.file.rule_lines import read_added
from partparse.grammar.model import Grammar
from partparse.grammar.rules import Rule, labels_built
from partparse.heads import HeadRule, HeadTable
from partparse.parsing.compiling.overlay import overlay
from partparse.parsing.kernel.tables import Tables

_log = logging.getLogger(__name__)
_MOST_WARNINGS = 50


def outline(grammar: Grammar, text: str) -> dict[str, Any]:
    """As JSON data. `text` is the rule file, whose patterns are compiled with any extra rules."""
    indexed = [rule for rule in grammar.rules if not grammar.in_cascade(rule)]
    lines = text.split("\n") if len(indexed) < len(grammar.rules) else []
    learned = {label for rule in indexed if rule.evidence for label in labels_built(rule)}
    added = replace(grammar, rules=[rule for rule in indexed if not rule.evidence])
    return {
        "tags": grammar.tags,
        "classes": grammar.classes,
        "heads": grammar.heads.rules,
        "labels": sorted({label for rule in indexed for label in labels_built(rule)}),
        "patterns": [(r.line, lines[r.line - 1]) for r in grammar.rules if grammar.in_cascade(r)],
        "warnings": [(rule.line, cause) for rule, cause in mistakes(added, learned)],
    }


def read_extra(texts: Mapping[str, str], classes: Mapping[str, Iterable[str]]) -> list[Rule]:
    """The rules in the texts of extra files, by their paths."""
    known = {name: tuple(tags) for name, tags in classes.items()}
    return [
        rule._replace(file=path)
        for path, text in texts.items()
        for rule in read_added(enumerate(text.split("\n"), 1), path, known)
    ]


def add_rules(tables: Tables, path: str, texts: Mapping[str, str]) -> Tables:
    """The tables of the rule file at `path`, with its patterns and the extra rules."""
    assert tables.outline
    added = _frame(tables.outline)
    added.rules = read_extra(texts, added.classes)
    added.rules += read_added(tables.outline["patterns"], path, added.classes)
    built = set(tables.outline["labels"])
    warnings = [(rule.file or path, rule.line, cause) for rule, cause in mistakes(added, built)]
    warnings += [(path, line, cause) for line, cause in tables.outline["warnings"]]
    for file, line, cause in warnings[:_MOST_WARNINGS]:
        _log.warning("%s:%d: %s", file, line, printable(cause))
    if len(warnings) > _MOST_WARNINGS:
        _log.warning("and %d more such warnings", len(warnings) - _MOST_WARNINGS)
    return overlay(tables, added, built) if added.rules else tables


def _frame(outline: dict[str, Any]) -> Grammar:
    heads = {
        label: tuple(HeadRule(mode, tuple(labels)) for mode, labels in rules)
        for label, rules in outline["heads"].items()
    }
    classes = {name: tuple(tags) for name, tags in outline["classes"].items()}
    return Grammar([], HeadTable("", heads), classes=classes, tags=(*outline["tags"],), version=2)
