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
from partparse.learning.copies import Originals, families
from partparse.learning.corpus import Corpus, check_names
from partparse.learning.guide.data import Wishes, check_wishes, make_plan
from partparse.learning.heads import choose_heads
from partparse.learning.scaffold import method as scaffold
from partparse.learning.scaffold.promise import Expectation, choose_theta, expect, theta_table
from partparse.learning.scaffold.verification import HeldOut
from partparse.learning.survey import Survey
from partparse.parallel.workers import Workers
from partparse.parsing.runner import notice_if_slow
from partparse.support.memory import collector_paused
from partparse.tree import Tree

_log = logging.getLogger(__name__)
_Path = str | os.PathLike[str]
DEFAULT_PRECISION = 95.0
_FEW_COPIES = 0.9  # the share of the trees that are none


def learn(
    treebank: _Path | Iterable[Any],
    theta: float | None = None,
    *,
    precision: float | None = None,
    method: str = "scaffold",
    guide: str | None = None,
    max_rules: int | None = None,
    silver: _Path | Iterable[Any] = (),
    tagged: _Path | Iterable[Any] = (),
    tagger: bool = False,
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
    guide: `small` (the default), `large`, or `none` for rules alone.
    max_rules: keep only so many, those that pay most.
    silver: trees that a model labelled, given like the treebank. The promise ignores them.
    tagger: let the guide also read words without tags, so that `TextParser` needs no tagger file.
    tagged: sentences of `(word, tag)` pairs without trees, or their paths, for such a guide.
    heads: `auto`, `marked`, `penn`, `final`, `learned`, or the path of a head table.
    most_frequent, depth_one, underspecify: the ablations of the classic method.
    options: how to read and clean the trees.
    jobs: how many cores to use, or -1 for all. The grammar does not depend on it.
    """
    ablations = classic.Ablations(most_frequent, depth_one, underspecify)
    _check_settings(theta, precision, method, ablations, seed, jobs)
    wishes = Wishes(guide, max_rules, silver, tagged, tagger, options)
    check_wishes(wishes, method)
    workers = Workers(jobs, progress)
    if method == "classic":
        return _learn_classic(treebank, theta, heads, ablations, options, seed, workers)
    return learn_as_wished(treebank, theta, precision, heads, wishes, seed, workers)


def prepare(
    trees: Sequence[Tree], method: str, heads: _Path, originals: Originals | None = None
) -> tuple[Corpus, Survey]:
    """The treebank as the learners need it. `originals` gets to know its sentences."""
    survey = Survey(trees)
    if not survey.labels:
        raise PartparseError("the treebank has no phrases to learn from, only tagged words")
    check_names(survey)
    tags = tuple(sorted(survey.tags))
    if method == "classic":
        frame = Grammar([], choose_heads(heads, survey), method, tags=tags)
        return Corpus([[tree] for tree in trees], survey, frame, classic.MIN_WORD_COUNT), survey
    kin = families(trees, originals or Originals())
    # Function words are told by how few of them occur only once, which copies would hide.
    distinct = Survey([own[0] for own in kin]) if len(kin) < _FEW_COPIES * len(trees) else survey
    table = choose_heads(heads, distinct if distinct.labels else survey)
    frame = Grammar([], table, method, tiers=scaffold.TIERS, classes=survey.classes(), tags=tags)
    return Corpus(kin, survey, frame, scaffold.MIN_WORD_COUNT), survey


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
    treebank: _Path | Iterable[Any],
    theta: float | None,
    heads: _Path,
    ablations: classic.Ablations,
    options: ReadOptions,
    seed: int,
    workers: Workers,
) -> Grammar:
    notice_if_slow()
    with collector_paused():
        trees = list(check_trees(treebank, options))
        corpus, survey = prepare(trees, "classic", heads)
        facts = _first_facts(len(trees), corpus, survey, heads)
        del trees
    theta = classic.DEFAULT_THETA if theta is None else float(theta)
    rules, *groups = classic.select(
        classic.try_groups(corpus, [theta], ablations, seed, workers), theta
    )
    rules.sort(key=lambda rule: rule.substring)  # stable, so groups keep their order
    facts["groups"] = "{:,} kept, {:,} underspecified, {:,} dropped".format(*groups)
    facts["rules"], facts["θ"] = f"{len(rules):,}", f"{theta:g}"
    return _with_notes(replace(corpus.frame, rules=rules, theta=theta), facts)


def learn_as_wished(
    treebank: _Path | Iterable[Any],
    theta: float | None,
    precision: float | None,
    heads: _Path,
    wishes: Wishes,
    seed: int,
    workers: Workers,
) -> Grammar:
    """`learn` by the scaffold method, with wishes that it has no argument for."""
    notice_if_slow()
    with collector_paused():
        trees, originals = list(check_trees(treebank, wishes.options)), Originals()
        corpus, survey = prepare(trees, "scaffold", heads, originals)
        facts = _first_facts(len(trees), corpus, survey, heads)
        plan = make_plan(wishes, trees, corpus, originals, facts)
        del trees, originals
    grammar, ways, tried = scaffold.learn_scaffold(corpus, survey.joiners(), plan, seed, workers)
    kept = len({rule.substring for rule in grammar.rules})
    facts["groups"] = (
        f"{kept:,} kept, {tried - kept:,} dropped; phrases are underspecified in parsing"
    )
    facts["rules"] = f"{len(grammar.rules):,}"
    grammar.theta, grammar.thetas = _promise(ways, theta, precision, facts), theta_table(ways)
    return _with_notes(grammar, facts)


def _first_facts(trees: int, corpus: Corpus, survey: Survey, heads: _Path) -> dict[str, str]:
    return {
        "sentences": f"{trees:,} ({survey.tags.total():,} tokens)",
        "method": corpus.frame.method,
        "heads": corpus.frame.heads.name + " (chosen automatically)" * (heads == "auto"),
    }


def _with_notes(grammar: Grammar, facts: dict[str, str]) -> Grammar:
    if not grammar.rules:
        _log.warning("no rules were learned; the treebank is too small, or θ too low")
    return replace(grammar, notes=tuple(f"{name:<10} {fact}" for name, fact in facts.items()))


def _promise(
    ways: list[HeldOut], theta: float | None, precision: float | None, facts: dict[str, str]
) -> float:
    """The θ. It keeps the promise both with given tags and with those of the guide."""
    if theta is None:
        precision = DEFAULT_PRECISION if precision is None else precision
        strictest = min((choose_theta(way, precision) for way in ways), key=lambda own: own.theta)
        _qualify_promise(strictest, precision, ways[0].aim(precision))
        theta = strictest.theta
    facts["θ"] = f"{theta:g}" + ("" if precision is None else f" (for {precision:g}% precision)")
    for name, way in zip(("expect", "from words"), ways, strict=False):
        expected = expect(way, float(theta))
        counts = expected.counts
        facts[name] = (
            f"precision {counts.precision:.1f} ± {expected.margin:.1f}, "
            f"recall {counts.recall:.1f}, as on held-out folds"
            + "; too few brackets to rely on"
            * (not expected.reliable)
        )
    if ways[0].optimism > 1:
        more = ways[0].optimism - 1
        facts["allow for"] = f"{more:.0%} more errors on new text, since silver flatters the folds"
    return float(theta)


def _qualify_promise(expected: Expectation, precision: float, aim: float) -> None:
    if expected.counts.precision < aim:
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
