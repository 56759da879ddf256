"""Parsing the treebank to see how often each rule is used and right, and to find it an example."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from partparse.grammar.model import Grammar
from partparse.grammar.patterns import attribute_of, is_negated
from partparse.grammar.rules import Rule, groups_of
from partparse.learning.candidates import Collector, Examples, Feature, Grouping
from partparse.learning.corpus import Array, CorpusPart
from partparse.learning.gold_steps import GOLD_STEP_END, GOLD_STEP_START
from partparse.learning.scaffold.examples import ExampleBuilder, judge, one_of_each, span_keys
from partparse.learning.scaffold.held_out import judge_brackets, scored_types
from partparse.learning.scaffold.quoting import Quoter
from partparse.parsing.kernel import layout
from partparse.parsing.kernel.chart import Chart
from partparse.parsing.kernel.tables import Tables

_UNFINISHED_AWKWARDNESS = 3  # a finished phrase is the better example


class _Uses(NamedTuple):
    """Arrays with an entry for each time that a rule was applied."""

    rules: Array  # its index in the grammar, or -1 for none
    right: Array
    starts: Array
    ends: Array
    grew: Array  # whether its phrase was spliced into a longer one


def with_usage(
    builder: ExampleBuilder, grammar: Grammar, parts: Sequence[int], examples: bool = False
) -> list[Rule]:
    """Parse some of the builder's parts, and return the rules with their counts as evidence.

    With `examples`, each rule quotes one of its right uses in the gold trees.
    """
    if not grammar.rules or not parts:
        return grammar.rules
    uses = _find_uses(builder, grammar, parts)
    used, right = (
        np.bincount(rules, minlength=len(grammar.rules)).tolist()
        for rules in (uses.rules, uses.rules[uses.right])
    )
    quotes = _choose_examples(uses, Quoter(builder.corpus)) if examples else {}
    return [
        rule._replace(
            evidence=rule.evidence
            and rule.evidence._replace(right=right[n], seen=used[n], example=quotes.get(n, ""))
        )
        for n, rule in enumerate(grammar.rules)
    ]


def _choose_examples(uses: _Uses, quoter: Quoter) -> dict[int, str]:
    """Map the index of each rule to the clearest of its right uses that may be quoted."""
    rows = np.flatnonzero(uses.right & (uses.ends < len(quoter)))
    awkwardness = quoter.awkwardness(uses.starts[rows], uses.ends[rows])
    awkwardness += _UNFINISHED_AWKWARDNESS * uses.grew[rows]
    rows = rows[np.lexsort((awkwardness, uses.rules[rows]))]
    rules, firsts = np.unique(uses.rules[rows], return_index=True)
    return {
        rule: next(filter(None, map(quoter.quote, uses.starts[own], uses.ends[own])), "")
        for rule, own in zip(rules.tolist(), np.split(rows, firsts)[1:], strict=True)
    }


def _find_uses(builder: ExampleBuilder, grammar: Grammar, parts: Sequence[int]) -> _Uses:
    """Parse the parts. Positions in the result count through all of the builder's parts."""
    # The kernel notes the line of the rule that built each phrase, so the line holds the index.
    rules = [rule._replace(line=index) for index, rule in enumerate(grammar.rules)]
    groups = {
        substring: group
        for substring, group in groups_of(rules)
        if any(not rule.structure for rule in group)
    }
    substrings = [*dict.fromkeys([*groups, *(rule.substring for rule in rules)])]
    collector = Collector(builder.corpus, substrings, rules, grammar)
    shared = collector, len(groups), builder.is_joiner, scored_types(builder.corpus)
    offsets = np.cumsum([0, *(len(part.types) for part in builder.parts)]).tolist()
    tasks = ((*shared, builder.parts[n], builder.steps[n], offsets[n]) for n in parts)
    built, met, candidates = zip(*builder.workers.map(None, _parse, tasks, len(parts)), strict=True)

    # The kernel does not note null rules, so their groups are run again on the candidates.
    nulls, grouping = _concatenate(met), Grouping(substrings, candidates)
    for number, group in enumerate(groups.values()):
        for rule, rows in _decisions(group, grouping, number, builder.corpus.symbols):
            nulls.rules[rows] = -1 if rule.structure else rule.line
    return _concatenate([*built, _Uses(*(column[nulls.rules >= 0] for column in nulls))])


def _concatenate(uses: Sequence[_Uses]) -> _Uses:
    return _Uses(*map(np.concatenate, zip(*uses, strict=True)))


def _parse(
    collector: Collector,
    null_groups: int,
    is_joiner: Array,
    scored: Array,
    part: CorpusPart,
    steps: Array,
    offset: int,
) -> tuple[_Uses, _Uses, Examples]:
    """Parse one part, and return the uses that built something.

    Return also the candidates of the first `null_groups` groups: as uses of no rule yet, which are
    right if nothing was to be built, and as examples.
    """
    candidates = collector.collect(part)
    built = _phrases_built(candidates.chart, collector.tables, part, steps, scored)
    candidates = candidates.select(np.flatnonzero(candidates.groups < null_groups))
    candidates = one_of_each(candidates, np.arange(len(candidates.groups)))
    outcomes, links = judge(candidates, part, is_joiner), np.asarray(candidates.chart.links)
    met = _Uses(
        rules=np.full(len(outcomes), -1, np.intc),
        right=outcomes == 0,
        starts=links[candidates.nodes(0), layout.START] + offset,
        ends=links[candidates.nodes(candidates.widths - 1), layout.END] + offset,
        grew=np.zeros(len(outcomes), bool),
    )
    built = built._replace(starts=built.starts + offset, ends=built.ends + offset)
    return built, met, candidates.examples(outcomes, np.zeros(len(outcomes), np.uint8))


def _phrases_built(
    chart: Chart, tables: Tables, part: CorpusPart, steps: Array, scored: Array
) -> _Uses:
    """Judge each phrase of a chart. A bracket is right if scoring says so.

    A phrase that grew further is right if it is one of the gold `steps`, or grew into a right one.
    """
    links, nodes = np.asarray(chart.links), np.arange(chart.positions, chart.nodes)
    verdicts, _ = judge_brackets(chart, tables, part, scored)
    right = np.zeros(chart.nodes, bool)
    right[np.asarray(chart.brackets)[: chart.bracket_count]] = [v is not False for v in verdicts]
    starts, ends = links[nodes, layout.START], links[nodes, layout.END]
    built = span_keys(np.asarray(chart.values)[nodes, layout.LABEL], starts, ends)
    gold = span_keys(*steps[:, [layout.STEP_LABEL, GOLD_STEP_START, GOLD_STEP_END]].T)
    grew = links[nodes, layout.FATE] == layout.SPLICED
    on_track = np.isin(built, gold) | right[links[nodes, layout.OWNER]]
    rules = np.asarray(tables.steps)[links[nodes, layout.STEP], layout.STEP_LINE]
    return _Uses(rules, np.where(grew, on_track, right[nodes]), starts, ends, grew)


def _decisions(
    group: list[Rule], grouping: Grouping, number: int, symbols: Mapping[str, int]
) -> Iterator[tuple[Rule, Array]]:
    """Yield each rule of a group with the candidates for which it is the first to match."""
    rows = grouping.rows(number)
    columns: dict[Feature, Array] = {}
    undecided = np.ones(len(rows), bool)
    for rule in group:
        passing = np.flatnonzero(undecided)
        for condition in rule.conditions:
            feature = condition.position, attribute_of(condition)
            if feature not in columns:
                columns[feature] = grouping.column(rows, feature)
            listed = np.zeros(len(symbols) + 1, bool)
            listed[[symbols[value] for value in condition.values]] = True
            passing = passing[listed[columns[feature][passing]] != is_negated(condition)]
        undecided[passing] = False
        yield rule, rows[passing]
