"""Teaching the verifier, on parses of folds that the rules have not seen."""

from typing import NamedTuple

import numpy as np

from partparse.grammar.content import Verifier
from partparse.grammar.features import PLACES, WORD_ATTRIBUTES
from partparse.grammar.rules import Rule
from partparse.learning.corpus import Array, Corpus, Part
from partparse.learning.scaffold.network import Network, calibrate, train
from partparse.learning.work import Workers
from partparse.parsing.kernel import layout, verifier
from partparse.parsing.kernel.chart import Chart
from partparse.parsing.kernel.layout import CERTAIN
from partparse.parsing.kernel.matcher import Matcher
from partparse.parsing.kernel.tables import Tables
from partparse.scoring import DEFAULT_PARAMS
from partparse.scoring.brackets import match, to_brackets

_SEEN = {
    "self": "label tag word suffix shape first_tag first_word last_tag length first_child "
    "last_child last_child_word doubt own_doubt inner_doubt use_doubt",
    "parent": "label tag word length first_child last_child doubt own_doubt use_doubt",
    "grandparent": "label own_doubt",
    "first": "class length own_doubt",
    "last": "class length last_child own_doubt",
    "left": "class label word length last_child own_doubt",
    "right": "class label tag word length first_child last_child_word own_doubt",
    "left2": "label",
    "right2": "label",
    "before": "class tag word",
    "after": "class tag word",
    "before2": "tag",
    "after2": "tag",
    "last_token": "word shape",
}
_FEATURES = [(place, name) for place, names in _SEEN.items() for name in names.split()]
# For a value to get weights. A word also needs a share of the brackets, to keep the file small.
_MIN_COUNT, _MIN_WORD_COUNT, _MIN_WORD_SHARE = 5, 25, 1 / 4000
# Right and wrong brackets outside each fold; with fewer, the rules speak for themselves.
_MIN_CASES = 50


class HeldOut(NamedTuple):
    """Each scored bracket in the parses of held-out folds."""

    confidence: Array  # in hundredths of a percent
    right: Array
    parts: Array  # of the corpus
    gold: int  # brackets


class _Brackets(NamedTuple):
    symbols: Array  # [bracket, feature]
    confidence: Array  # of the rule
    right: Array
    gold: int


def fit_verifier(
    corpus: Corpus, grammars: list[list[Rule]], seed: int, workers: Workers
) -> tuple[Verifier | None, HeldOut]:
    """Grammar n has not seen the parts whose number leaves the remainder n."""
    folds = len(grammars)
    parsed = _parse_held_out(corpus, [corpus.compile(rules) for rules in grammars], workers)
    right = np.concatenate([brackets.right for brackets in parsed])
    parts = np.repeat(np.arange(len(parsed)), [len(brackets.right) for brackets in parsed])
    confidence = np.concatenate([brackets.confidence for brackets in parsed])
    held_out = HeldOut(confidence, right, parts, sum(brackets.gold for brackets in parsed))
    others = [parts % folds != fold for fold in range(folds)]
    if min(np.bincount(right[rows], minlength=2).min() for rows in others) < _MIN_CASES:
        return None, held_out

    inputs, values = _number_values(np.concatenate([brackets.symbols for brackets in parsed]))
    tasks = ((inputs[rows], right[rows], len(values) + 1, seed) for rows in [slice(None), *others])
    network, *partial = workers.map("training the verifier", train, tasks, folds + 1)
    # A network is too sure of itself on new text. Those that missed a fold show by how much.
    scores = np.zeros(len(right))
    for rows, own in zip(others, partial, strict=True):
        scores[~rows] = own.scores(inputs[~rows])
    slope, shift = calibrate(scores, right)
    chance = 1 / (1 + np.exp(-np.clip(slope * scores + shift, -20, 20)))
    confidence = np.minimum(np.rint(CERTAIN * chance), CERTAIN - 1).astype(np.intc)
    stored = _store(network.rescaled(slope, shift), values, corpus.names)
    return stored, held_out._replace(confidence=confidence)


def _parse_held_out(corpus: Corpus, grammars: list[Tables], workers: Workers) -> list[_Brackets]:
    scored = np.array([False, *map(DEFAULT_PARAMS.scores, corpus.tokens)])
    tasks = (
        (grammars[number % len(grammars)], part, corpus.lexicon, scored)
        for number, part in enumerate(corpus.parts)
    )
    return workers.map("parsing held-out folds", _parse, tasks, len(corpus.parts))


def _parse(tables: Tables, part: Part, lexicon: Array, scored: Array) -> _Brackets:
    chart = Chart()
    Matcher(tables, chart).parse(part.types.data, len(part.types), lexicon.data)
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
    places = [PLACES.index(place) for place, _ in _FEATURES]
    columns = [layout.COLUMNS.index(name) for _, name in _FEATURES]
    return _Brackets(
        values[around[:, places], columns],
        np.asarray(chart.confidence)[nodes[counted]],
        np.array(verdicts, bool)[counted],
        len(gold) - gold.count(None),
    )


def _number_values(symbols: Array) -> tuple[Array, list[tuple[int, int]]]:
    """Give each frequent (feature, symbol) an input of the network, from 1. The rest get 0."""
    inputs = np.zeros(symbols.shape, np.intc)
    values: list[tuple[int, int]] = []
    for_words = max(_MIN_WORD_COUNT, _MIN_WORD_SHARE * len(symbols))
    for feature, (_, name) in enumerate(_FEATURES):
        counts = np.bincount(symbols[:, feature])
        counts[layout.UNKNOWN] = 0
        frequent = np.flatnonzero(counts >= (for_words if name in WORD_ATTRIBUTES else _MIN_COUNT))
        numbers = np.zeros(len(counts), np.intc)
        numbers[frequent] = np.arange(len(frequent)) + len(values) + 1
        inputs[:, feature] = numbers[symbols[:, feature]]
        values += [(feature, symbol) for symbol in frequent.tolist()]
    return inputs, values


def _store(network: Network, values: list[tuple[int, int]], names: list[str]) -> Verifier:
    rows, bias, output, scale = network.in_integers()
    weights: dict[tuple[str, str], dict[str, bytes]] = {}
    for (feature, symbol), row in zip(values, rows[1:], strict=True):
        weights.setdefault(_FEATURES[feature], {})[names[symbol]] = row.tobytes()
    return Verifier(weights, bias, output, float(f"{scale:.6g}"), round(network.offset, 5))
