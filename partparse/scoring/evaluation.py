"""Scores one parse, or a treebank of parses, against gold trees."""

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
    mismatch_error,
    read_both,
)
from partparse.scoring.brackets import Bracket, GoldBrackets, count_crossing, match, to_brackets
from partparse.scoring.params import DEFAULT_PARAMS, Params, read_params
from partparse.scoring.score import Counts, Score
from partparse.scoring.tagsets import fit_punctuation_to_trees
from partparse.tree import Token, Tree

_Path = str | os.PathLike[str]


def evaluate(
    gold: _Path | Iterable[Any],
    test: _Path | Iterable[Any],
    params: Params | _Path = DEFAULT_PARAMS,
) -> Score:
    """Score test trees against gold trees, sentence by sentence.

    gold: the correct trees, as a path, a list of paths, or an iterable of `Tree` or `nltk.Tree`
        with any root.
    test: a parse for each gold tree, in the same order and in any of those forms. A tree without
        words is a failed parse, which costs recall.
    params: the path of an evalb parameter file, or a `Params`. By default, punctuation is ignored
        and ADVP equals PRT.

    Trees that differ in their number or their words raise `PartparseError`.
    """
    score, _ = score_treebank(gold, test, read_params(params), DEFAULTS)
    return score


def score_treebank(
    gold: Any, test: Any, params: Params, options: ReadOptions
) -> tuple[Score, Params]:
    """Score as `evaluate` does, reading with `options`. Also return the `Params` that were used."""
    gold_trees, test_trees = read_both(gold, test, options)
    params = fit_punctuation_to_trees(params, (located.tree for located in gold_trees))
    total = Score()
    for number, (gold_tree, test_tree) in enumerate(zip(gold_trees, test_trees, strict=False), 1):
        try:
            total += score_sentence(gold_tree.tree, test_tree.tree, params)
        except MismatchError as error:
            raise mismatch_error(number, str(error), gold_tree, test_tree) from None
    # This comes last, since a missing sentence is best reported where the words first differ.
    check_lengths(gold_trees, test_trees)
    return total, params


def score_sentence(gold_tree: Tree, test_tree: Tree, params: Params = DEFAULT_PARAMS) -> Score:
    """Score one parse. Both trees are under `TOP`, as the readers and the parser give them."""
    gold, tokens = GoldBrackets(gold_tree, params), test_tree.tokens()
    if not tokens and not gold.tokens:
        return Score()
    if tokens:
        score = _score_parse(gold, tokens, test_tree)
    else:
        score = Score(
            gold=len(gold.brackets),
            words=sum(gold.scored),
            sentences=1,
            failed=1,
            labels=_counts_by_label(matched=[], gold=gold.brackets, test=[]),
        )
    length = sum(token.tag not in params.delete_for_length for token in gold.tokens)
    return replace(score, short=score) if length <= params.cutoff_length else score


def _score_parse(gold: GoldBrackets, tokens: list[Token], tree: Tree) -> Score:
    scored = align_tokens(gold, tokens)
    words = sum(scored)
    test = [bracket for bracket in to_brackets(tree.spans(), scored, gold.params) if bracket]
    matched = list(compress(test, match(test, gold.brackets)))
    crossing = count_crossing(test, gold.brackets, words)
    canonical = gold.params.label
    token_pairs = zip(compress(gold.tokens, gold.scored), compress(tokens, scored), strict=True)
    return Score(
        matched=len(matched),
        gold=len(gold.brackets),
        test=len(test),
        unlabelled_matched=match(_unlabelled(test), _unlabelled(gold.brackets)).count(True),
        crossing=crossing,
        words=words,
        correct_tags=sum(canonical(a.tag) == canonical(b.tag) for a, b in token_pairs),
        sentences=1,
        exact=int(len(matched) == len(test) == len(gold.brackets)),
        complete=int(any(end - start == words for _, start, end in test)),
        uncrossed=int(not crossing),
        labels=_counts_by_label(matched, gold.brackets, test),
    )


def _unlabelled(brackets: list[Bracket]) -> list[Bracket]:
    return [("", start, end) for _, start, end in brackets]


def _counts_by_label(
    matched: list[Bracket], gold: list[Bracket], test: list[Bracket]
) -> dict[str, Counts]:
    in_both, in_gold, in_test = (
        Counter(label for label, _, _ in brackets if label) for brackets in (matched, gold, test)
    )
    return {
        label: Counts(in_both[label], in_gold[label], in_test[label])
        for label in {**in_gold, **in_test}
    }
