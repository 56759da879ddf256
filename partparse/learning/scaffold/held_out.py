"""Parsing the folds that a grammar has not seen, and noting which of its brackets are right."""

from typing import NamedTuple

import numpy as np

from partparse.grammar.features import PLACES
from partparse.grammar.model import Grammar
from partparse.learning.corpus import Array, Corpus, Part
from partparse.learning.scaffold.examples import FOLDS
from partparse.parallel.workers import Workers
from partparse.parsing.compiling.compiler import compile_grammar
from partparse.parsing.kernel import layout, verifier
from partparse.parsing.kernel.chart import Chart
from partparse.parsing.kernel.matcher import Matcher
from partparse.parsing.kernel.tables import Tables
from partparse.parsing.token_encoder import TokenEncoder
from partparse.scoring import DEFAULT_PARAMS
from partparse.scoring.brackets import match, to_brackets

Features = list[tuple[str, str]]  # a place and an attribute


class Trial(NamedTuple):
    """The scored brackets in the parse of one part."""

    part: int
    tagging: bool  # whether the guide gave the tags
    symbols: Array  # [bracket, feature]
    odds: Array  # the guide's log odds
    confidence: Array  # of the guide, or else of the rule
    right: Array
    gold: int


def run_trials(
    corpus: Corpus, grammars: list[Grammar], features: Features, workers: Workers
) -> list[Trial]:
    """Grammar n has not seen fold n. One that can tag parses it with the gold tags and without."""
    scored = np.array([False, *map(corpus.params.scores, corpus.tokens)])
    tasks = []
    for fold, grammar in enumerate(grammars):
        tables = compile_grammar(grammar, corpus.symbols)
        for tagging in (False, True)[: 2 if grammar.guide and grammar.guide.tags else 1]:
            tokens = [(word, "" if tagging else tag) for word, tag in corpus.tokens]
            rows = np.array(TokenEncoder(tables).rows(tokens)) if grammar.guide else corpus.lexicon
            tasks += [
                (tables, rows, number, corpus.parts[number], tagging, scored, features)
                for number in range(fold, len(corpus.parts), FOLDS)
            ]
    trials = workers.map("parsing held-out folds", _parse, tasks, len(tasks))
    return sorted(trials, key=lambda trial: (trial.tagging, trial.part))


def _parse(
    tables: Tables,
    lexicon: Array,
    number: int,
    part: Part,
    tagging: bool,
    scored: Array,
    features: Features,
) -> Trial:
    chart = Chart()
    Matcher(tables, chart).parse(part.types.data, len(part.types), lexicon.data, tagging=tagging)
    count, values = chart.bracket_count, np.asarray(chart.values)
    nodes = np.asarray(chart.brackets)[:count]
    links = np.asarray(chart.links)[nodes]

    def brackets(labels: Array, spans: Array) -> list[tuple[str, int, int] | None]:
        names = [tables.symbols[label - 1] for label in labels.tolist()]
        rows = zip(names, *spans.T.tolist(), strict=True)
        return to_brackets(rows, scored[part.types].tolist(), DEFAULT_PARAMS)

    gold = brackets(part.gold[1:, layout.GOLD_LABEL], part.gold[1:, : layout.GOLD_END + 1])
    verdicts = match(brackets(values[nodes, layout.LABEL], links[:, : layout.END + 1]), gold)
    counted = np.array([verdict is not None for verdict in verdicts], bool)
    around = np.asarray(verifier.Verifier(tables, chart).surroundings())[:count][counted]
    places = [PLACES.index(place) for place, _ in features]
    columns = [layout.COLUMNS.index(name) for _, name in features]
    return Trial(
        number,
        tagging,
        values[around[:, places], columns],
        links[counted, layout.ODDS] / layout.ODDS_ONE * bool(tables.guide),
        np.asarray(chart.confidence)[nodes[counted]],
        np.array(verdicts, bool)[counted],
        len(gold) - gold.count(None),
    )
