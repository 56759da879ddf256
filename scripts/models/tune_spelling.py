"""Fit the weights in partparse/spelling/voters.py, on generated errors in a treebank.

Usage: python scripts/models/tune_spelling.py GUM_TRAIN

Needs the extra partparse[spell-data].
"""

import argparse
import random
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from misspellings import by_ear, random_typo, with_errors
from scipy.optimize import minimize

from partparse import Tree, learn, read_trees
from partparse.spelling.corrector import Corrector, count_folded_words
from partparse.spelling.speller import Speller, load_speller
from partparse.spelling.syntax import SyntaxScorer
from partparse.spelling.voters import KEEP_WEIGHTS, VOTER_WEIGHTS, CorrectionVotes, FloatArray
from partparse.spelling.words import fold, match_case
from partparse.text.pipeline import load_pipeline
from partparse.text.tagging.training import learn_tagger

Misspell = Callable[[str, random.Random], str]

DOCUMENT_SIZES = (3, 30, 100)  # sentences, in turn


def syntax_from(trees: list[Tree]) -> SyntaxScorer:
    """Learn a tagger and a grammar from the trees.

    The bundled ones will not do: they have seen the whole treebank, but never a user's text.
    """
    with tempfile.TemporaryDirectory() as folder:
        learn_tagger(trees, tagger := Path(folder, "half.tagger"))
        return SyntaxScorer(load_pipeline(learn(trees, 11, guide="none"), tagger=tagger))


def examples(
    corrector: Corrector, trees: list[Tree], misspell: Misspell, seed: int
) -> Iterator[tuple[CorrectionVotes, int]]:
    """Yield the votes on each unknown word, with the index of the right choice in `chances()`."""
    sentences = with_errors(trees, misspell, share=1, seed=seed)
    size = DOCUMENT_SIZES[seed % len(DOCUMENT_SIZES)]
    for start in range(0, len(trees), size):
        document = sentences[start : start + size]
        counts = count_folded_words(word.text for sentence in document for word in sentence.words)
        for sentence, tree in zip(document, trees[start:], strict=False):
            for unknown, votes in corrector.vote(sentence, counts):
                right = fold(tree.tokens()[unknown.token_index].word)
                choices = [*map(fold, votes.candidates), right]
                yield votes, choices.index(right)


def features(votes: CorrectionVotes) -> FloatArray:
    """Return a matrix (candidates + 1, weights), whose last row is for keeping the word."""
    rows = np.zeros((len(votes.candidates) + 1, len(VOTER_WEIGHTS) + len(KEEP_WEIGHTS)))
    for column, name in enumerate(VOTER_WEIGHTS):
        rows[:-1, column] = votes.scores.get(name, 0)
    rows[-1, len(VOTER_WEIGHTS) :] = [votes.keep_features[name] for name in KEEP_WEIGHTS]
    return rows


def fit(data: list[tuple[CorrectionVotes, int]]) -> list[float]:
    """Fit a conditional logistic regression with an L2 penalty, and return its weights."""
    rows = np.concatenate([features(votes) for votes, _ in data])
    sizes = np.array([len(votes.candidates) + 1 for votes, _ in data])
    starts = sizes.cumsum() - sizes
    right = starts + [choice for _, choice in data]

    def loss(weights: FloatArray) -> tuple[float, FloatArray]:
        scores = rows @ weights
        chances = np.exp(scores - np.logaddexp.reduceat(scores, starts).repeat(sizes))
        value = weights @ weights / 2 - np.log(chances[right] + 1e-300).sum()
        return value, weights + chances @ rows - rows[right].sum(axis=0)

    return list(minimize(loss, np.zeros(rows.shape[1]), jac=True).x)


def misspellers(speller: Speller) -> list[Misspell]:
    """Simulate writers who make typos, who always spell some words by ear, and who never err."""
    heard = {word: typed for typed, word in by_ear(speller.lexicon, 60_000, seed=1)}

    def hasty(word: str, rng: random.Random) -> str:
        return random_typo(word, rng) if rng.random() < 1 / 20 else word

    def with_habits(habits: set[str]) -> Misspell:
        return lambda w, _: match_case(heard[w.lower()], w) if w.lower() in habits else w

    habits = [with_habits(set(sorted(heard)[start::20])) for start in range(3)]
    return [hasty, hasty, hasty, *habits, with_habits(set()), with_habits(set())]


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("treebank")
    trees = list(read_trees(arguments.parse_args().treebank))
    halves = trees[: len(trees) // 2], trees[len(trees) // 2 :]
    speller = load_speller()
    writers, data = misspellers(speller), list[tuple[CorrectionVotes, int]]()
    for seen, unseen in halves, halves[::-1]:
        corrector = Corrector(speller, syntax_from(seen))
        for seed, misspell in enumerate(writers):
            data += examples(corrector, unseen, misspell, seed)
    for name, weight in zip([*VOTER_WEIGHTS, *KEEP_WEIGHTS], fit(data), strict=True):
        print(f'    "{name}": {weight:.2f},')


if __name__ == "__main__":
    main()
