"""`learn`: from a treebank to a grammar, by either method."""

import logging
import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from partparse.errors import PartparseError
from partparse.formats import ReadOptions, check_trees
from partparse.formats.options import DEFAULTS
from partparse.grammar.content import METHODS, check_percent
from partparse.grammar.model import Grammar
from partparse.learning.classic import method as classic
from partparse.learning.corpus import Corpus
from partparse.learning.heads import choose_heads
from partparse.learning.scaffold import method as scaffold
from partparse.learning.scaffold.promise import Expectation, choose_theta, expect
from partparse.learning.survey import Survey
from partparse.learning.work import Workers
from partparse.memory import collector_paused
from partparse.parsing.runner import notice_if_slow
from partparse.tree import Tree

_log = logging.getLogger(__name__)
_Path = str | os.PathLike[str]
DEFAULT_PRECISION = 95.0


def learn(
    treebank: _Path | Iterable[Any],
    theta: float | None = None,
    *,
    precision: float | None = None,
    method: str = "scaffold",
    heads: _Path = "auto",
    most_frequent: bool = False,
    depth_one: bool = False,
    underspecify: bool = True,
    options: ReadOptions = DEFAULTS,
    seed: int = 0,
    jobs: int = 1,
    progress: bool = False,
) -> Grammar:
    """Learn a grammar from a path, a list of paths, or an iterable of `Tree` or `nltk.Tree`.

    theta: the highest error rate, in percent, of a bracket (scaffold) or a group (classic).
    precision: choose θ to reach this on held-out folds. 95 if neither is given; scaffold only.
    heads: `auto`, `penn`, `final`, `learned`, or the path of a head table.
    most_frequent, depth_one, underspecify: the ablations of the classic method.
    options: how to read and clean the trees.
    jobs: how many cores to use, or -1 for all. The grammar does not depend on it.
    """
    ablations = classic.Ablations(most_frequent, depth_one, underspecify)
    _check_settings(theta, precision, method, ablations, seed, jobs)
    notice_if_slow()
    workers = Workers(jobs, progress)
    with collector_paused():
        trees = list(check_trees(treebank, options))
        corpus, survey = prepare(trees, method, heads)
        facts = {
            "sentences": f"{len(trees):,} ({survey.tags.total():,} tokens)",
            "method": method,
            "heads": corpus.frame.heads.name + " (chosen automatically)" * (heads == "auto"),
        }
        del trees
    if method == "classic":
        grammar = _learn_classic(corpus, theta, ablations, seed, workers, facts)
    else:
        grammar = _learn_scaffold(corpus, survey, theta, precision, seed, workers, facts)
    if not grammar.rules:
        _log.warning("no rules were learned; the treebank is too small, or θ too low")
    grammar.rules.sort(key=lambda rule: rule.substring)  # stable, so groups keep their order
    return replace(grammar, notes=tuple(f"{name:<10} {fact}" for name, fact in facts.items()))


def prepare(trees: Sequence[Tree], method: str, heads: _Path) -> tuple[Corpus, Survey]:
    """The treebank as the learners need it."""
    survey = Survey(trees)
    if not survey.labels:
        raise PartparseError("the treebank has no phrases to learn from, only tagged words")
    frame = Grammar([], choose_heads(heads, survey), method, tags=tuple(sorted(survey.tags)))
    if method == "classic":
        return Corpus(trees, survey, frame, classic.MIN_WORD_COUNT), survey
    frame = replace(frame, tiers=scaffold.TIERS, classes=survey.classes())
    return Corpus(trees, survey, frame, scaffold.MIN_WORD_COUNT), survey


def _check_settings(
    theta: float | None,
    precision: float | None,
    method: str,
    ablations: classic.Ablations,
    seed: int,
    jobs: int,
) -> None:
    for name, value in (("θ", theta), ("precision", precision)):
        if value is not None:
            check_percent(value, name)
    if method not in METHODS:
        raise PartparseError(f"unknown method {method!r}; choose from {', '.join(METHODS)}")
    if theta is not None and precision is not None:
        raise PartparseError("give θ or a precision, not both: the precision chooses θ")
    if method == "classic" and precision is not None:
        raise PartparseError("the classic method cannot promise a precision; give it a θ")
    if method != "classic" and ablations != classic.Ablations():
        raise PartparseError("the ablations belong to the classic method")
    if seed < 0 or jobs == 0:
        raise PartparseError("the seed cannot be negative, and jobs cannot be 0")


def _learn_classic(
    corpus: Corpus,
    theta: float | None,
    ablations: classic.Ablations,
    seed: int,
    workers: Workers,
    facts: dict[str, str],
) -> Grammar:
    theta = classic.DEFAULT_THETA if theta is None else float(theta)
    rules, *groups = classic.select(
        classic.try_groups(corpus, [theta], ablations, seed, workers), theta
    )
    facts["groups"] = "{:,} kept, {:,} underspecified, {:,} dropped".format(*groups)
    facts["rules"], facts["θ"] = f"{len(rules):,}", f"{theta:g}"
    return replace(corpus.frame, rules=rules, theta=theta)


def _learn_scaffold(
    corpus: Corpus,
    survey: Survey,
    theta: float | None,
    precision: float | None,
    seed: int,
    workers: Workers,
    facts: dict[str, str],
) -> Grammar:
    grammar, held_out, tried = scaffold.learn_scaffold(corpus, survey.joiners(), seed, workers)
    if theta is None:
        precision = DEFAULT_PRECISION if precision is None else precision
        expected = choose_theta(held_out, precision)
        _qualify_promise(expected, precision)
    else:
        expected = expect(held_out, float(theta))
    kept, counts = len({rule.substring for rule in grammar.rules}), expected.counts
    facts["groups"] = (
        f"{kept:,} kept, {tried - kept:,} dropped; phrases are underspecified in parsing"
    )
    facts["rules"] = f"{len(grammar.rules):,}"
    facts["θ"] = f"{expected.theta:g}" + (
        f" (for {precision:g}% precision)" if theta is None else ""
    )
    facts["expect"] = (
        f"precision {counts.precision:.1f} ± {expected.margin:.1f}, recall {counts.recall:.1f}, "
        "as on held-out folds" + "; too few brackets to rely on" * (not expected.reliable)
    )
    return replace(grammar, theta=expected.theta)


def _qualify_promise(expected: Expectation, precision: float) -> None:
    if expected.counts.precision < precision:
        _log.warning(
            "cannot promise %g%% precision: the treebank is too small or too hard for it, "
            "so θ = %g favours precision and still finds phrases",
            precision,
            expected.theta,
        )
    elif not expected.reliable:
        _log.warning(
            "the treebank is too small to promise %g%% precision; θ = %g is a best guess",
            precision,
            expected.theta,
        )
