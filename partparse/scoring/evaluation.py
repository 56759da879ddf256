"""Scoring a sentence, and a treebank."""

import os
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import compress
from typing import Any

from partparse.formats import ReadOptions
from partparse.formats.options import DEFAULTS
from partparse.scoring.alignment import (
    MismatchError,
    align_tokens,
    check_lengths,
    mismatch,
    read_both,
)
from partparse.scoring.brackets import Bracket, Gold, count_crossing, match, to_brackets
from partparse.scoring.params import DEFAULT_PARAMS, Params, read_params
from partparse.scoring.score import Counts, Score
from partparse.scoring.tagsets import fit_to_trees
from partparse.tree import Token, Tree

_Path = str | os.PathLike[str]


def evaluate(
    gold: _Path | Iterable[Any],
    test: _Path | Iterable[Any],
    params: Params | _Path = DEFAULT_PARAMS,
) -> Score:
    """Score test trees against gold trees, sentence by sentence.

    Each is a path, a list of paths, or an iterable of `Tree` or `nltk.Tree` with any root.
    `params` may be the path of an evalb parameter file. A test tree without words is a failed
    parse, which costs recall. Trees that do not line up raise `PartparseError`.
    """
    settings = read_params(params)
    return score_treebank(gold, test, settings, DEFAULTS)[0]


def score_treebank(
    gold: Any, test: Any, params: Params, options: ReadOptions
) -> tuple[Score, Params]:
    """As `evaluate`, with a choice of how both sides are read. Also gives the settings it used."""
    golds, tests = read_both(gold, test, options)
    params = fit_to_trees(params, (located.tree for located in golds))
    total = Score()
    for number, (expected, found) in enumerate(zip(golds, tests, strict=False), 1):
        try:
            total += score_sentence(expected.tree, found.tree, params)
        except MismatchError as error:
            raise mismatch(number, str(error), expected, found) from None
    check_lengths(golds, tests)  # last, since a lost sentence is best shown where it was lost
    return total, params


def score_sentence(gold_tree: Tree, test_tree: Tree, params: Params = DEFAULT_PARAMS) -> Score:
    """The score of one parse. Both trees are under `TOP`, as readers and parser give them."""
    gold, tokens = Gold(gold_tree, params), test_tree.tokens()
    if not tokens and not gold.tokens:
        return Score()
    if tokens:
        score = _score_parse(gold, tokens, test_tree)
    else:
        missing = Score(gold=len(gold.brackets), words=sum(gold.scored), sentences=1, failed=1)
        score = replace(missing, labels=_by_label([], gold.brackets, []))
    length = sum(token.tag not in params.delete_for_length for token in gold.tokens)
    return replace(score, short=score) if length <= params.cutoff_length else score


def _score_parse(gold: Gold, tokens: list[Token], tree: Tree) -> Score:
    scored = align_tokens(gold, tokens)
    words = sum(scored)
    test = [bracket for bracket in to_brackets(tree.spans(), scored, gold.params) if bracket]
    matched = list(compress(test, match(test, gold.brackets)))
    crossing = count_crossing(test, gold.brackets, words)
    pairs = zip(compress(gold.tokens, gold.scored), compress(tokens, scored), strict=True)
    return Score(
        matched=len(matched),
        gold=len(gold.brackets),
        test=len(test),
        unlabelled_matched=match(_unlabelled(test), _unlabelled(gold.brackets)).count(True),
        crossing=crossing,
        words=words,
        correct_tags=sum(gold.params.label(a.tag) == gold.params.label(b.tag) for a, b in pairs),
        sentences=1,
        exact=int(len(matched) == len(test) == len(gold.brackets)),
        complete=int(any(end - start == words for _, start, end in test)),
        uncrossed=int(not crossing),
        labels=_by_label(matched, gold.brackets, test),
    )


def _unlabelled(brackets: list[Bracket]) -> list[Bracket]:
    return [("", start, end) for _, start, end in brackets]


def _by_label(*sides: list[Bracket]) -> dict[str, Counts]:
    matched, gold, test = (Counter(label for label, _, _ in side if label) for side in sides)
    return {label: Counts(matched[label], gold[label], test[label]) for label in {**gold, **test}}
