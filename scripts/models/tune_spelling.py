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
from misspellings import by_ear, slip, with_errors
from scipy.optimize import minimize

from partparse import Tree, learn, read_trees
from partparse.spelling.corrector import Corrector, count_document
from partparse.spelling.speller import Speller, load_speller
from partparse.spelling.syntax import Syntax
from partparse.spelling.voters import DOUBTS, VOTERS, Ballot, Scores
from partparse.spelling.words import fold, match_case
from partparse.text.pipeline import load_pipeline
from partparse.text.tagging.training import learn_tagger

Misspell = Callable[[str, random.Random], str]

DOCUMENT_SIZES = (3, 30, 100)  # sentences, in turn


def syntax_from(trees: list[Tree]) -> Syntax:
    """The bundled tagger and grammar have seen the treebank, as they have not a user's text."""
    with tempfile.TemporaryDirectory() as folder:
        learn_tagger(trees, tagger := Path(folder, "half.tagger"))
        return Syntax(load_pipeline(learn(trees, 11, guide="none"), tagger=tagger))


def examples(
    corrector: Corrector, trees: list[Tree], misspell: Misspell, seed: int
) -> Iterator[tuple[Ballot, int]]:
    """Each ballot with the right choice: a candidate, or else the word as it stands."""
    sentences, size = with_errors(trees, misspell, 1, seed), DOCUMENT_SIZES[seed % 3]
    for start in range(0, len(trees), size):
        document = sentences[start : start + size]
        counts = count_document(word.text for sentence in document for word in sentence.words)
        for sentence, tree in zip(document, trees[start:], strict=False):
            for suspect, ballot in corrector.ballots(sentence, counts):
                right = fold(tree.tokens()[suspect.token].word)
                choices = [*map(fold, ballot.candidates), right]
                yield ballot, choices.index(right)


def features(ballot: Ballot) -> Scores:
    rows = np.zeros((len(ballot.candidates) + 1, len(VOTERS) + len(DOUBTS)))
    for column, name in enumerate(VOTERS):
        rows[:-1, column] = ballot.votes.get(name, 0)
    rows[-1, len(VOTERS) :] = [ballot.doubts[name] for name in DOUBTS]
    return rows


def fit(data: list[tuple[Ballot, int]]) -> list[float]:
    """A conditional logistic regression."""
    rows = np.concatenate([features(ballot) for ballot, _ in data])
    sizes = np.array([len(ballot.candidates) + 1 for ballot, _ in data])
    starts = sizes.cumsum() - sizes
    right = starts + [choice for _, choice in data]

    def loss(weights: Scores) -> tuple[float, Scores]:
        scores = rows @ weights
        chances = np.exp(scores - np.logaddexp.reduceat(scores, starts).repeat(sizes))
        value = weights @ weights / 2 - np.log(chances[right] + 1e-300).sum()
        return value, weights + chances @ rows - rows[right].sum(axis=0)

    return list(minimize(loss, np.zeros(rows.shape[1]), jac=True).x)


def misspellers(speller: Speller) -> list[Misspell]:
    """Writers who slip now and then, who spell some words by ear every time, and who never err."""
    heard = {word: typed for typed, word in by_ear(speller.lexicon, 60_000, seed=1)}

    def hasty(word: str, chance: random.Random) -> str:
        return slip(word, chance) if chance.random() < 1 / 20 else word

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
    writers, data = misspellers(speller), list[tuple[Ballot, int]]()
    for seen, unseen in halves, halves[::-1]:
        corrector = Corrector(speller, syntax_from(seen))
        for seed, misspell in enumerate(writers):
            data += examples(corrector, unseen, misspell, seed)
    for name, weight in zip([*VOTERS, *DOUBTS], fit(data), strict=True):
        print(f'    "{name}": {weight:.2f},')


if __name__ == "__main__":
    main()
