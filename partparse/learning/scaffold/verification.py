"""Training the verifier, on parses of folds that the rules have not seen."""

from typing import NamedTuple

import numpy as np

from partparse.grammar.content import VerifierWeights
from partparse.grammar.features import WORD_ATTRIBUTES
from partparse.grammar.model import Grammar
from partparse.learning.corpus import Array, Corpus
from partparse.learning.scaffold.examples import FOLDS
from partparse.learning.scaffold.held_out import Features, parse_held_out
from partparse.learning.scaffold.mlp import VerifierMLP, calibrate, train_mlp
from partparse.parallel.workers import Workers
from partparse.parsing.kernel import layout
from partparse.parsing.kernel.layout import CERTAIN

# For each place around a bracket, the attributes that the verifier sees.
_FEATURES = {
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
# A guide has read the words already, so beside it the verifier looks only at the finished parse.
_GUIDED_FEATURES = {
    "self": "label tag length first_child last_child doubt own_doubt inner_doubt use_doubt "
    "step_doubt phrase_doubt tag_doubt",
    "parent": "label doubt phrase_doubt",
    "first": "phrase_doubt",
    "last": "phrase_doubt",
    "left": "class",
    "right": "class phrase_doubt",
}
# How often a value must occur to get weights. Words need more, to keep the file small.
_MIN_COUNT, _MIN_WORD_COUNT, _MIN_WORD_SHARE = 5, 25, 1 / 4000
# With fewer right or wrong brackets to train on there is no verifier, and confidences stay as the
# parser gave them.
_MIN_CASES = 50


_Value = tuple[tuple[str, str], int]  # a feature and a symbol


class HeldOut(NamedTuple):
    """The scored brackets in the parses of all held-out folds."""

    confidence: Array  # [bracket] in hundredths of a percent
    right: Array  # [bracket] whether the gold tree has it
    parts: Array  # [bracket] the number of its part of the corpus
    gold: int  # the number of gold brackets
    optimism: float = 1.0  # new text is expected to have this many times the errors

    def aim(self, precision: float) -> float:
        """Return the precision that the folds must show, for new text to have this one.

        With an optimism of 2, 90 needs 95.
        """
        return 100 - (100 - precision) / self.optimism


def fit_verifier(
    corpus: Corpus, grammars: list[Grammar], seed: int, workers: Workers
) -> tuple[VerifierWeights | None, list[HeldOut]]:
    """Train the verifier on held-out parses, where grammar n has not seen fold n.

    Return it with the held-out results: with gold tags and then, if the guide tags, with its tags.
    """
    attributes = _GUIDED_FEATURES if grammars[0].guide else _FEATURES
    features = [(place, name) for place, names in attributes.items() for name in names.split()]
    parses = parse_held_out(corpus, grammars, features, workers)
    symbols = np.concatenate([parse.symbols for parse in parses])
    # A guide may predict a tag that only the silver trees have, and the corpus has no name for.
    symbols[symbols >= len(corpus.names)] = layout.UNKNOWN
    odds = np.concatenate([parse.odds for parse in parses])
    confidence = np.concatenate([parse.confidence for parse in parses])
    right = np.concatenate([parse.right for parse in parses])
    sizes = [len(parse.right) for parse in parses]
    parts = np.repeat([parse.part for parse in parses], sizes)
    tagging = np.repeat([parse.tagging for parse in parses], sizes)
    # The verifier is cross-validated too. Only some parts were parsed, so they get new folds.
    folds = np.unique(parts, return_inverse=True)[1] % FOLDS
    training_masks = [folds != fold for fold in np.unique(folds)]
    rarer_class = [np.bincount(right[mask], minlength=2).min() for mask in training_masks]
    verifier = None
    if min(rarer_class, default=0) >= _MIN_CASES:
        inputs, values = _number_values(symbols, features)
        mlp, guide_weight, confidence = _train(inputs, odds, right, training_masks, seed, workers)
        verifier = _to_weights(mlp, values, corpus.names)._replace(lean=round(guide_weight, 5))
    return verifier, [
        HeldOut(
            confidence=confidence[tagging == mode],
            right=right[tagging == mode],
            parts=parts[tagging == mode],
            gold=sum(parse.gold for parse in parses if parse.tagging == mode),
        )
        for mode in dict.fromkeys(parse.tagging for parse in parses)
    ]


def _train(
    inputs: Array, odds: Array, right: Array, masks: list[Array], seed: int, workers: Workers
) -> tuple[VerifierMLP, float, Array]:
    """Train a network on all brackets, and calibrate it by one trained on each mask's.

    Return it, the weight of the guide's odds beside it, and each bracket's out-of-fold confidence.
    """
    size = int(inputs.max()) + 1
    everything = np.ones(len(right), bool)
    tasks = ((inputs[mask], right[mask], size, seed) for mask in [everything, *masks])
    mlp, *by_fold = workers.map("training the verifier", train_mlp, tasks, len(masks) + 1)
    # A network is overconfident on new text. Those that missed a fold show by how much.
    scores = np.zeros(len(right))
    for mask, fold_mlp in zip(masks, by_fold, strict=True):
        scores[~mask] = fold_mlp.scores(inputs[~mask])
    slope, guide_weight, shift = calibrate(right, scores, odds)
    probability = 1 / (1 + np.exp(-np.clip(slope * scores + guide_weight * odds + shift, -20, 20)))
    confidence = np.minimum(np.rint(CERTAIN * probability), CERTAIN - 1).astype(np.intc)
    return mlp.rescaled(slope, shift), guide_weight, confidence


def _number_values(symbols: Array, features: Features) -> tuple[Array, list[_Value]]:
    """Number the frequent (feature, symbol) pairs from 1, and give the rest 0.

    Return `symbols` [bracket, feature] as those numbers, and the pairs in order.
    """
    inputs = np.zeros(symbols.shape, np.intc)
    values: list[_Value] = []
    min_word_count = max(_MIN_WORD_COUNT, _MIN_WORD_SHARE * len(symbols))
    for feature, (_, name) in enumerate(features):
        counts = np.bincount(symbols[:, feature])
        counts[layout.UNKNOWN] = 0
        frequent = np.flatnonzero(
            counts >= (min_word_count if name in WORD_ATTRIBUTES else _MIN_COUNT)
        )
        numbers = np.zeros(len(counts), np.intc)
        numbers[frequent] = np.arange(len(frequent)) + len(values) + 1
        inputs[:, feature] = numbers[symbols[:, feature]]
        values += [(features[feature], symbol) for symbol in frequent.tolist()]
    return inputs, values


def _to_weights(mlp: VerifierMLP, values: list[_Value], names: list[str]) -> VerifierWeights:
    rows, bias, output, scale = mlp.in_integers()
    weights: dict[tuple[str, str], dict[str, bytes]] = {}
    for (feature, symbol), row in zip(values, rows[1:], strict=True):
        weights.setdefault(feature, {})[names[symbol]] = row.tobytes()
    return VerifierWeights(weights, bias, output, float(f"{scale:.6g}"), round(mlp.offset, 5))
