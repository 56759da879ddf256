"""Teaching the verifier, on parses of folds that the rules have not seen."""

from typing import NamedTuple

import numpy as np

from partparse.grammar.content import VerifierWeights
from partparse.grammar.features import WORD_ATTRIBUTES
from partparse.grammar.model import Grammar
from partparse.learning.corpus import Array, Corpus
from partparse.learning.scaffold.examples import FOLDS
from partparse.learning.scaffold.held_out import Features, run_trials
from partparse.learning.scaffold.mlp import Network, calibrate, train
from partparse.parallel.workers import Workers
from partparse.parsing.kernel import layout
from partparse.parsing.kernel.layout import CERTAIN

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
# A guide has read the words. What it cannot know is the parse that came of its scores.
_SEEN_BESIDE_GUIDE = {
    "self": "label tag length first_child last_child doubt own_doubt inner_doubt use_doubt "
    "step_doubt phrase_doubt tag_doubt",
    "parent": "label doubt phrase_doubt",
    "first": "phrase_doubt",
    "last": "phrase_doubt",
    "left": "class",
    "right": "class phrase_doubt",
}
# For a value to get weights. A word also needs a share of the brackets, to keep the file small.
_MIN_COUNT, _MIN_WORD_COUNT, _MIN_WORD_SHARE = 5, 25, 1 / 4000
# Right and wrong brackets outside each fold; with fewer, the rules speak for themselves.
_MIN_CASES = 50


_Value = tuple[tuple[str, str], int]  # a feature and a symbol


class HeldOut(NamedTuple):
    """Each scored bracket in the parses of held-out folds."""

    confidence: Array  # in hundredths of a percent
    right: Array
    parts: Array  # of the corpus
    gold: int  # brackets
    optimism: float = 1.0  # new text has so many times the errors

    def aim(self, precision: float) -> float:
        """What the folds must show, for new text to have this precision."""
        return 100 - (100 - precision) / self.optimism


def fit_verifier(
    corpus: Corpus, grammars: list[Grammar], seed: int, workers: Workers
) -> tuple[VerifierWeights | None, list[HeldOut]]:
    """Grammar n has not seen fold n. The results are with gold tags, then with any of its own."""
    seen = _SEEN_BESIDE_GUIDE if grammars[0].guide else _SEEN
    features = [(place, name) for place, names in seen.items() for name in names.split()]
    trials = run_trials(corpus, grammars, features, workers)
    symbols, odds, confidence, right = map(
        np.concatenate, zip(*(t[2:6] for t in trials), strict=True)
    )
    sizes = [len(trial.right) for trial in trials]
    parts, tagging = (np.repeat(own, sizes) for own in zip(*(t[:2] for t in trials), strict=True))
    # The verifier is tested in folds of its own, which are made of the parts that there are.
    folds = np.unique(parts, return_inverse=True)[1] % FOLDS
    others = [folds != fold for fold in np.unique(folds)]
    verifier = None
    if (
        min((np.bincount(right[rows], minlength=2).min() for rows in others), default=0)
        >= _MIN_CASES
    ):
        inputs, values = _number_values(symbols, features)
        network, lean, confidence = _train(inputs, odds, right, others, seed, workers)
        verifier = _store(network, values, corpus.names)._replace(lean=round(lean, 5))
    return verifier, [
        HeldOut(
            confidence[tagging == way],
            right[tagging == way],
            parts[tagging == way],
            sum(trial.gold for trial in trials if trial.tagging == way),
        )
        for way in dict.fromkeys(trial.tagging for trial in trials)
    ]


def _train(
    inputs: Array, odds: Array, right: Array, others: list[Array], seed: int, workers: Workers
) -> tuple[Network, float, Array]:
    """The network, how far it leans on the guide's odds, and each bracket's unseen confidence."""
    size = int(inputs.max()) + 1
    tasks = (
        (inputs[rows], right[rows], size, seed) for rows in [np.ones(len(right), bool), *others]
    )
    network, *partial = workers.map("training the verifier", train, tasks, len(others) + 1)
    # A network is too sure of itself on new text. Those that missed a fold show by how much.
    scores = np.zeros(len(right))
    for rows, own in zip(others, partial, strict=True):
        scores[~rows] = own.scores(inputs[~rows])
    slope, lean, shift = calibrate(right, scores, odds)
    chance = 1 / (1 + np.exp(-np.clip(slope * scores + lean * odds + shift, -20, 20)))
    confidence = np.minimum(np.rint(CERTAIN * chance), CERTAIN - 1).astype(np.intc)
    return network.rescaled(slope, shift), lean, confidence


def _number_values(symbols: Array, features: Features) -> tuple[Array, list[_Value]]:
    """Give each frequent (feature, symbol) an input of the network, from 1. The rest get 0."""
    inputs = np.zeros(symbols.shape, np.intc)
    values: list[_Value] = []
    for_words = max(_MIN_WORD_COUNT, _MIN_WORD_SHARE * len(symbols))
    for feature, (_, name) in enumerate(features):
        counts = np.bincount(symbols[:, feature])
        counts[layout.UNKNOWN] = 0
        frequent = np.flatnonzero(counts >= (for_words if name in WORD_ATTRIBUTES else _MIN_COUNT))
        numbers = np.zeros(len(counts), np.intc)
        numbers[frequent] = np.arange(len(frequent)) + len(values) + 1
        inputs[:, feature] = numbers[symbols[:, feature]]
        values += [(features[feature], symbol) for symbol in frequent.tolist()]
    return inputs, values


def _store(network: Network, values: list[_Value], names: list[str]) -> VerifierWeights:
    rows, bias, output, scale = network.in_integers()
    weights: dict[tuple[str, str], dict[str, bytes]] = {}
    for (feature, symbol), row in zip(values, rows[1:], strict=True):
        weights.setdefault(feature, {})[names[symbol]] = row.tobytes()
    return VerifierWeights(weights, bias, output, float(f"{scale:.6g}"), round(network.offset, 5))
