"""The classic method for a wanted precision: rules are judged one by one, in held-out parses.

The trees are grown without one fold of the treebank, and that fold judges their rules. What it
says of the rules that it let pass is too good. So to choose θ, half of a fold judges and the other
half is scored, and every half of every fold has its turn.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from partparse.grammar.model import Grammar
from partparse.grammar.rules import Rule, Structure
from partparse.learning.candidates import Group, Grouping
from partparse.learning.classic.counting import BracketCounter
from partparse.learning.classic.judging import ROUND_THETAS, CompiledRules, RuleJudge, compile_rules
from partparse.learning.classic.levels import MIN_PHRASES, LevelExamples, Levels
from partparse.learning.classic.refinement import grow_tree_in_kernel, most_frequent
from partparse.learning.classic.underspecification import underspecify_group
from partparse.learning.corpus import Corpus
from partparse.learning.options import Ablations
from partparse.learning.promise import LEAST_USEFUL_RECALL, Expectation, warn_if_doubtful
from partparse.learning.trees import DecisionNode, list_rules
from partparse.parallel.workers import Workers
from partparse.scoring import Counts

_FOLDS = 4
_JUDGING_FOLD = _FOLDS - 1  # of the final grammar; the last is empty if there are very few trees
_MIN_EXAMPLES = 4  # of a rule with conditions
_MIN_AGREEMENT = 0.9  # a group is underspecified unless so many of its phrases have one structure


def learn_for_precision(
    corpus: Corpus,
    precision: float,
    ablations: Ablations,
    workers: Workers,
    summary: dict[str, str],
) -> Grammar:
    """Learn a grammar whose brackets have this precision, and describe it in `summary`."""
    levels = Levels(corpus, ablations.depth_one, children_only=True).collect(seed=0)
    folds = [(levels, fold, corpus.names, ablations) for fold in range(_FOLDS)]
    rule_sets = workers.map("growing the rules", _grow_rules, folds, _FOLDS)
    compiled = [compile_rules(corpus, rules) for rules in rule_sets]
    whole = BracketCounter(corpus)
    halves = [(compiled[half % _FOLDS], whole, half) for half in range(2 * _FOLDS)]
    scores = workers.map("parsing held-out folds", _score_half, halves, len(halves))

    expected = choose_round(scores, precision)
    judge = _judge(compiled[_JUDGING_FOLD], whole, _JUDGING_FOLD, _FOLDS)
    for theta in judge.rounds():
        if theta == expected.theta:
            break
    rules = sorted(judge.rules(), key=lambda rule: rule.substring)
    kept = len({rule.substring for rule in rules})
    summary["groups"] = f"{kept:,} kept, {len(levels.substrings) - kept:,} dropped"
    summary["rules"] = f"{len(rules):,}"
    summary["θ"] = f"{theta:g} (for {precision:g}% precision)"
    summary["expect"] = str(expected)
    return replace(corpus.frame, rules=rules, theta=float(theta))


def choose_round(scores: Sequence[Sequence[Counts]], precision: float) -> Expectation:
    """Return what to expect of the first round with the precision and a useful recall.

    If there is none, take the round with the best F0.4. `scores` is [block of text][round].
    """
    rounds = list(map(_expect, ROUND_THETAS, zip(*scores, strict=True)))
    useful = [each for each in rounds if each.counts.recall >= LEAST_USEFUL_RECALL]
    best = max(useful, key=lambda each: each.counts.f(), default=rounds[0])
    chosen = next((each for each in useful if each.counts.precision >= precision), best)
    warn_if_doubtful(chosen, precision, aim=precision)
    return chosen


def _expect(theta: float, blocks: Sequence[Counts]) -> Expectation:
    total = Counts(*map(sum, zip(*((c.matched, c.gold, c.test) for c in blocks), strict=True)))
    # Errors cluster in documents, so the spread is taken over blocks, not over brackets.
    residuals = (c.matched - c.test * total.precision / 100 for c in blocks)
    return Expectation(theta, total, 200 * math.hypot(*residuals) / max(total.test, 1))


def _grow_rules(
    levels: LevelExamples, fold: int, names: list[str], ablations: Ablations
) -> list[Rule]:
    """List every group's rules without a fold. They will be judged, so no group is filtered."""
    examples = [part for number, part in enumerate(levels.examples) if number % _FOLDS != fold]
    if not examples:
        return []
    grouping = Grouping(levels.substrings, examples)
    rules = []
    for number in range(len(levels.substrings)):
        group, structures = levels.group(grouping, number)
        if np.count_nonzero(group.outcomes) >= MIN_PHRASES:
            rules += _group_rules(group, structures, names, ablations)
    return rules


def _group_rules(
    group: Group, structures: list[Structure | None], names: list[str], ablations: Ablations
) -> list[Rule]:
    phrases = np.bincount(group.outcomes)[1:]
    if ablations.most_frequent:
        tree = [DecisionNode(np.bincount(group.outcomes).tolist())]
    else:
        if ablations.underspecify and phrases.max() < _MIN_AGREEMENT * phrases.sum():
            group, structures = underspecify_group(group, structures)
        tree = grow_tree_in_kernel(group, names)
    # A rule for two or three examples cannot be judged, and would end as a null in others' way.
    return [
        rule
        for rule in list_rules(tree, group.substring, structures, most_frequent)
        if not rule.conditions or (rule.evidence and rule.evidence.seen >= _MIN_EXAMPLES)
    ]


def _judge(compiled: CompiledRules, whole: BracketCounter, first: int, stride: int) -> RuleJudge:
    """Return a judge that holds out every `stride`th part from `first` on, all of one fold."""
    training = whole.select(lambda part: part % _FOLDS != first % _FOLDS)
    return RuleJudge(compiled, training, whole.select(lambda part: part % stride == first))


def _score_half(compiled: CompiledRules, whole: BracketCounter, half: int) -> list[Counts]:
    """Score half of a fold after each round, while its other half judges the rules."""
    halves = 2 * _FOLDS
    judge = _judge(compiled, whole, (half + _FOLDS) % halves, halves)
    scored = whole.select(lambda part: part % halves == half)
    counts = (scored.count(judge.tables) for _ in judge.rounds())
    return [Counts(int(right.sum()), scored.gold, int(built.sum())) for right, built in counts]
