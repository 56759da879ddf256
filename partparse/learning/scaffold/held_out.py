"""Parsing the folds that a grammar has not seen, and noting which of its brackets are right."""

from typing import NamedTuple

import numpy as np

from partparse.grammar.features import VERIFIER_PLACES
from partparse.grammar.model import Grammar
from partparse.learning.corpus import Array, Corpus, CorpusPart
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
    scored = np.array([False, *map(corpus.params.scores, corpus.tokens)])
    tasks = []
    for fold, grammar in enumerate(grammars):
        tables = compile_grammar(grammar, corpus.symbols)
        for tagging in (False, True) if grammar.guide and grammar.guide.tags else (False,):
            tokens = [(word, "" if tagging else tag) for word, tag in corpus.tokens]
            rows = np.array(TokenEncoder(tables).rows(tokens)) if grammar.guide else corpus.lexicon
            tasks += [
                (tables, rows, number, corpus.parts[number], tagging, scored, features)
                for number in range(fold, len(corpus.parts), FOLDS)
            ]
    parses = workers.map("parsing held-out folds", _parse, tasks, len(tasks))
    return sorted(parses, key=lambda parse: (parse.tagging, parse.part))


def _parse(
    tables: Tables,
    lexicon: Array,
    number: int,
    part: CorpusPart,
    tagging: bool,
    scored: Array,
    features: Features,
) -> HeldOutParse:
    """Parse one part. `scored` says for each type whether scoring counts such a token."""
    chart = Chart()
    Matcher(tables, chart).parse(part.types.data, len(part.types), lexicon.data, tagging=tagging)
    count, values = chart.bracket_count, np.asarray(chart.values)
    nodes = np.asarray(chart.brackets)[:count]
    links = np.asarray(chart.links)[nodes]

    def brackets(labels: Array, spans: Array) -> list[tuple[str, int, int] | None]:
        names = [tables.symbols[label - 1] for label in labels.tolist()]
        rows = zip(names, *spans.T.tolist(), strict=True)
        return to_brackets(rows, scored[part.types].tolist(), DEFAULT_PARAMS)

    phrases = part.gold[1:]
    gold = brackets(phrases[:, layout.GOLD_LABEL], phrases[:, [layout.GOLD_START, layout.GOLD_END]])
    parsed = brackets(values[nodes, layout.LABEL], links[:, [layout.START, layout.END]])
    verdicts = match(parsed, gold)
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
        gold=len(gold) - gold.count(None),
    )
