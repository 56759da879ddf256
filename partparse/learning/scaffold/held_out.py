"""Parsing the folds that a grammar has not seen, and noting which of its brackets are right."""

from typing import NamedTuple

import numpy as np

from partparse.grammar.features import VERIFIER_PLACES
from partparse.grammar.model import Grammar
from partparse.learning.corpus import Array, Corpus, CorpusPart
from partparse.learning.scaffold.examples import FOLDS
from partparse.parallel.workers import Workers
from partparse.parsing.kernel import layout, verifier
from partparse.parsing.kernel.chart import Chart
from partparse.parsing.kernel.matcher import Matcher
from partparse.parsing.kernel.tables import Tables
from partparse.scoring import DEFAULT_PARAMS
from partparse.scoring.brackets import match, to_brackets

Features = list[tuple[str, str]]  # each a place around a bracket, and an attribute of it


class HeldOutParse(NamedTuple):
    """The brackets in the parse of one part, except for those that scoring ignores."""

    part: int
    tagging: bool  # whether the guide gave the tags
    symbols: Array  # [bracket, feature]
    odds: Array  # [bracket] the guide's log odds, or 0 without a guide
    confidence: Array  # [bracket] the guide's, or else the rule's
    right: Array  # [bracket] whether the gold tree has it
    gold: int  # the number of gold brackets


def parse_held_out(
    corpus: Corpus, grammars: list[Grammar], features: Features, workers: Workers
) -> list[HeldOutParse]:
    """Parse fold n with grammar n, which has not seen it.

    If the guide can tag, each part is parsed twice: with the gold tags and from its words alone.
    """
    scored, tasks = scored_types(corpus), []
    for fold, grammar in enumerate(grammars):
        tables = corpus.compile(grammar.rules, grammar)
        for tagging in (False, True) if grammar.guide and grammar.guide.tags else (False,):
            rows = corpus.lexicon_for(tables, tagging)
            tasks += [
                (tables, rows, number, corpus.parts[number], tagging, scored, features)
                for number in range(fold, len(corpus.parts), FOLDS)
            ]
    parses = workers.map("parsing held-out folds", _parse, tasks, len(tasks))
    return sorted(parses, key=lambda parse: (parse.tagging, parse.part))


def scored_types(corpus: Corpus) -> Array:
    """Say for each type whether scoring counts such a token."""
    return np.array([False, *map(corpus.params.scores, corpus.tokens)])


def judge_brackets(
    chart: Chart, tables: Tables, part: CorpusPart, scored: Array
) -> tuple[list[bool | None], int]:
    """Say which of a chart's brackets are right, or None if not scored, and count the gold ones."""

    def brackets(labels: Array, spans: Array) -> list[tuple[str, int, int] | None]:
        names = [tables.symbols[label - 1] for label in labels.tolist()]
        rows = zip(names, *spans.T.tolist(), strict=True)
        return to_brackets(rows, scored[part.types].tolist(), DEFAULT_PARAMS)

    phrases, nodes = part.gold[1:], np.asarray(chart.brackets)[: chart.bracket_count]
    gold = brackets(phrases[:, layout.GOLD_LABEL], phrases[:, [layout.GOLD_START, layout.GOLD_END]])
    spans = np.asarray(chart.links)[nodes][:, [layout.START, layout.END]]
    parsed = brackets(np.asarray(chart.values)[nodes, layout.LABEL], spans)
    # Of two equal brackets the surer one gets the credit, since θ dissolves the other first.
    order = np.argsort(-np.asarray(chart.confidence)[nodes], kind="stable").tolist()
    verdicts = dict(zip(order, match([parsed[n] for n in order], gold), strict=True))
    return [verdicts[n] for n in range(len(order))], len(gold) - gold.count(None)


def _parse(
    tables: Tables,
    lexicon: Array,
    number: int,
    part: CorpusPart,
    tagging: bool,
    scored: Array,
    features: Features,
) -> HeldOutParse:
    chart = Chart()
    Matcher(tables, chart).parse(part.types.data, len(part.types), lexicon.data, tagging=tagging)
    count, values = chart.bracket_count, np.asarray(chart.values)
    nodes = np.asarray(chart.brackets)[:count]
    links = np.asarray(chart.links)[nodes]
    verdicts, gold = judge_brackets(chart, tables, part, scored)
    counted = np.array([verdict is not None for verdict in verdicts], bool)
    surroundings = np.asarray(verifier.Verifier(tables, chart).surroundings())[:count][counted]
    places = [VERIFIER_PLACES.index(place) for place, _ in features]
    columns = [layout.COLUMNS.index(name) for _, name in features]
    return HeldOutParse(
        part=number,
        tagging=tagging,
        symbols=values[surroundings[:, places], columns],
        odds=links[counted, layout.ODDS] / layout.ODDS_ONE * bool(tables.guide),
        confidence=np.asarray(chart.confidence)[nodes[counted]],
        right=np.array(verdicts, bool)[counted],
        gold=gold,
    )
