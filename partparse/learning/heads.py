"""Choosing a head table for a treebank."""

import os
from collections import Counter, defaultdict

from partparse.errors import PartparseError
from partparse.formats import read_text
from partparse.grammar.file.reader import parse_heads
from partparse.heads import ANY_LABEL, PENN, PENN_NAMES, HeadRule, HeadTable
from partparse.learning.survey import Survey

# A phrase's children, the index of its head among them, and how often it occurs.
_MarkedPhrase = tuple[tuple[str, ...], int, int]

_MIN_MARKED_SHARE = 0.2  # of all phrases; Negra and Tiger mark none in noun phrases


def names_a_table(choice: str) -> bool:
    """Say whether a value of `--heads` is the name of a table, and not a path."""
    return choice == "auto" or choice in _TABLES


def choose_heads(choice: str | os.PathLike[str], survey: Survey) -> HeadTable:
    """Make the table of this name or read it from this file. `auto` picks one that fits."""
    if choice == "marked" and not survey.heads:
        raise PartparseError("this treebank marks no heads; choose another head table")
    if choice == "auto" and survey.heads.total() > _MIN_MARKED_SHARE * survey.labels.total():
        choice = "marked"
    elif choice == "auto":
        choice = "penn" if _is_penn(survey) else "final" if _is_final(survey) else "learned"
    if choice in _TABLES:
        return HeadTable(str(choice), _TABLES[str(choice)](survey))
    path = os.fspath(choice)
    if not os.path.exists(path):
        raise PartparseError(f"heads must be auto, {', '.join(_TABLES)} or a file, not {path!r}")
    return parse_heads(read_text(path), path, os.path.basename(path))


def _is_penn(survey: Survey) -> bool:
    counts = survey.tags + survey.labels
    return sum(counts[name] for name in PENN_NAMES) > 0.85 * counts.total()


def _is_final(survey: Survey) -> bool:
    """Say whether the language is head-final: function words mostly end their phrases."""
    first = survey.count_children(lambda children, index: index == 0 and len(children) > 1)
    last = survey.count_children(lambda children, index: 0 < index == len(children) - 1)
    tags = survey.closed_tags - survey.punctuation
    return sum(last[tag] for tag in tags) > 3 * sum(first[tag] for tag in tags)


def _penn(_: Survey) -> dict[str, tuple[HeadRule, ...]]:
    return dict(PENN.rules)


def _final(survey: Survey) -> dict[str, tuple[HeadRule, ...]]:
    """Take the last child that is not punctuation, a parenthesis or a trailing function word."""
    first = survey.count_children(lambda _, index: index == 0)
    trailing = {tag for tag in survey.closed_tags if first[tag] < 0.05 * survey.as_child[tag]}
    enclosed: Counter[str] = Counter()
    for (label, children), count in survey.productions.items():
        enclosed[label] += count * (children[0] in survey.punctuation)
    skipped = survey.punctuation | {x for x, n in survey.labels.items() if enclosed[x] > 0.6 * n}
    choices = dict.fromkeys(tuple(sorted(tags)) for tags in (skipped | trailing, skipped))
    return {ANY_LABEL: tuple(HeadRule("last-except", tags) for tags in choices)}


def _learned(survey: Survey) -> dict[str, tuple[HeadRule, ...]]:
    """Take the child that is most typical of the phrase, searching from its usual side."""
    children_of: dict[str, Counter[str]] = defaultdict(Counter)
    last_minus_first: Counter[tuple[str, str]] = Counter()
    for (label, children), count in survey.productions.items():
        children_of[label].update(dict.fromkeys(set(children) - survey.punctuation, count))
        last_minus_first[label, children[-1]] += count
        last_minus_first[label, children[0]] -= count
    rules = {}
    for label, counts in sorted(children_of.items()):
        # Typical: often in this phrase and seldom elsewhere. A token beats a phrase.
        ranking = sorted(
            (-(count**1.5) / survey.as_child[child] * (1 if child in survey.tags else 0.1), child)
            for child, count in counts.items()
            if count >= 0.002 * survey.labels[label]
        )
        rules[label] = tuple(
            HeadRule("last" if last_minus_first[label, child] > 0 else "first", (child,))
            for _, child in ranking
        )
    return {label: label_rules for label, label_rules in rules.items() if label_rules}


def _marked(survey: Survey) -> dict[str, tuple[HeadRule, ...]]:
    """Find the rules that best repeat the treebank's marks. Unmarked labels get `_learned`'s."""
    examples: dict[str, list[_MarkedPhrase]] = defaultdict(list)
    for ((label, children), head), count in sorted(survey.heads.items()):
        examples[label].append((children, head, count))
    rules = _learned(survey)
    for label, marked in examples.items():
        if 2 * sum(count for *_, count in marked) >= survey.labels[label]:
            rules[label] = _decision_list(marked)
    if survey.punctuation:
        rules[ANY_LABEL] = (HeadRule("last-except", tuple(sorted(survey.punctuation))),)
    return rules


def _decision_list(examples: list[_MarkedPhrase]) -> tuple[HeadRule, ...]:
    """Greedily add the rule that is most often right on the examples that none has settled."""
    examples_with: dict[str, list[int]] = defaultdict(list)
    tried: Counter[str] = Counter()
    right: Counter[tuple[str, str]] = Counter()

    def tally(children: tuple[str, ...], head: int, count: int) -> None:
        tried.update(dict.fromkeys(children, count))
        child = children[head]
        right["first", child] += count * (child not in children[:head])
        right["last", child] += count * (child not in children[head + 1 :])

    for number, (children, head, count) in enumerate(examples):
        tally(children, head, count)
        for child in set(children):
            examples_with[child].append(number)
    rules: list[HeadRule] = []
    settled: set[int] = set()
    while right := +right:  # unary plus drops the counts that have fallen to zero
        mode, child = max(right, key=lambda rule: right[rule] / (tried[rule[1]] + 1))
        rules.append(HeadRule(mode, (child,)))
        for number in set(examples_with[child]) - settled:
            children, head, count = examples[number]
            tally(children, head, -count)
            settled.add(number)
    return tuple(rules)


_TABLES = {"penn": _penn, "final": _final, "learned": _learned, "marked": _marked}
