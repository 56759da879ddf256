"""`learn`: from a treebank to a grammar, by either method."""

import logging
from collections.abc import Sequence
from dataclasses import replace

from partparse.errors import PartparseError
from partparse.formats import ReadOptions
from partparse.formats.options import DEFAULTS
from partparse.formats.treebank import read_training_treebank
from partparse.grammar.model import Grammar
from partparse.learning.classic import method as classic
from partparse.learning.copies import CopyIndex, group_copies
from partparse.learning.corpus import Corpus, check_names
from partparse.learning.guide.data import read_guide_data
from partparse.learning.heads import choose_heads
from partparse.learning.options import Ablations, LearnOptions, PathName, PathsOrItems, TagClasses
from partparse.learning.scaffold import method as scaffold
from partparse.learning.survey import Survey
from partparse.parallel.workers import Workers
from partparse.parsing.runner import notice_if_slow
from partparse.support.memory import collector_paused
from partparse.tree import Tree

_log = logging.getLogger(__name__)
_MIN_DISTINCT = 0.9  # with a smaller share of distinct trees, copies distort the counts


def learn(
    treebank: PathsOrItems,
    theta: float | None = None,
    *,
    precision: float | None = None,
    method: str = "scaffold",
    guide: str | None = None,
    max_rules: int | None = None,
    silver: PathsOrItems = (),
    tagged: PathsOrItems = (),
    tagger: bool = False,
    heads: PathName = "auto",
    examples: bool = True,
    most_frequent: bool = False,
    depth_one: bool = False,
    underspecify: bool = True,
    options: ReadOptions = DEFAULTS,
    seed: int = 0,
    jobs: int = 1,
    progress: bool = False,
) -> Grammar:
    """Learn a grammar from a treebank.

    treebank: a path, a list of paths, or an iterable of `Tree` or `nltk.Tree`.
    theta: the highest error rate, in percent, of a bracket (scaffold) or a group (classic).
    precision: choose θ to reach this on held-out folds. Scaffold takes 95 if neither is given.
    method: `scaffold`, or `classic` for that of Choi, Lim and Choi (2005).
    guide: `small` (the default), `large`, or `none` for rules alone.
    max_rules: keep only this many rules, the most useful ones.
    silver: trees that a model labelled, given like the treebank. Precision is not measured on them.
    tagged: sentences of `(word, tag)` pairs without trees, or their paths. It needs `tagger`.
    tagger: let the guide also read words without tags, so that `TextParser` needs no tagger file.
    heads: `auto`, `marked`, `penn`, `final`, `learned`, or the path of a head table.
    examples: quote a few words of the treebank beside each rule.
    most_frequent: classic only; give each group one rule, for its commonest outcome.
    depth_one: classic only; let a rule build only one phrase.
    underspecify: classic only; try a failed group again with what its structures have in common.
    options: how to read and clean the trees.
    seed: the random seed.
    jobs: how many cores to use, or -1 for all. The grammar does not depend on it.
    progress: report the stages, with progress bars if standard error is a terminal.
    """
    learn_options = LearnOptions(
        theta=theta,
        precision=precision,
        method=method,
        guide=guide,
        max_rules=max_rules,
        silver=silver,
        tagged=tagged,
        tagger=tagger,
        heads=heads,
        examples=examples,
        ablations=Ablations(most_frequent, depth_one, underspecify),
        read_options=options,
        seed=seed,
    )
    return learn_grammar(treebank, learn_options, Workers(jobs, progress))


def learn_grammar(treebank: PathsOrItems, options: LearnOptions, workers: Workers) -> Grammar:
    """Read the treebank and run the chosen method on it.

    Each stage adds lines to `summary`. They become the grammar's notes, which the command prints.
    """
    options.check(workers.jobs)
    notice_if_slow()
    is_classic = options.method == "classic"
    with collector_paused():
        trees, read_options, projection, upos = read_training_treebank(
            treebank, options.read_options, needs_words=options.tagger
        )
        options, originals = options._replace(read_options=read_options), CopyIndex()
        corpus, survey = prepare_corpus(
            trees, options.method, options.heads, originals, options.classes
        )
        chosen = " (chosen automatically)" if options.heads == "auto" else ""
        summary = {
            "sentences": f"{len(trees):,} ({survey.tags.total():,} tokens)",
            "method": options.method,
            "heads": corpus.frame.heads.name + chosen,
        }
        if projection:
            summary["projection"] = projection
        guide_data = (
            None if is_classic else read_guide_data(options, trees, corpus, originals, summary)
        )
        del trees, originals  # the corpus holds the same in far less memory
    if is_classic:
        grammar = classic.learn_classic(corpus, options, workers, summary)
    else:
        joiners = survey.joiners()
        grammar = scaffold.learn_scaffold(corpus, joiners, guide_data, options, workers, summary)
    if not grammar.rules:
        _log.warning("no rules were learned; the treebank is too small, or θ too low")
    notes = tuple(f"{name:<10} {text}" for name, text in summary.items())
    return replace(grammar, notes=notes, projection=projection, upos=upos)


def prepare_corpus(
    trees: Sequence[Tree],
    method: str,
    heads: PathName,
    originals: CopyIndex | None = None,
    classes: TagClasses | None = None,
) -> tuple[Corpus, Survey]:
    """Count the treebank, choose its head table, and encode it as arrays.

    The scaffold method keeps copies of a sentence together, and adds each sentence to `originals`.
    """
    survey = Survey(trees)
    if not survey.labels:
        raise PartparseError("the treebank has no phrases to learn from, only tagged words")
    check_names(survey)
    tags = tuple(sorted(survey.tags))
    if method == "classic":
        frame = Grammar([], choose_heads(heads, survey), method, tags=tags)
        return Corpus([[tree] for tree in trees], survey, frame, classic.MIN_WORD_COUNT), survey
    tree_families = group_copies(trees, originals or CopyIndex())
    # Function words are told by how few of them occur only once, which copies would hide.
    many_copies = len(tree_families) < _MIN_DISTINCT * len(trees)
    distinct = Survey([family[0] for family in tree_families]) if many_copies else survey
    table = choose_heads(heads, distinct if distinct.labels else survey)
    classes = classes or survey.classes()
    frame = Grammar([], table, method, tiers=scaffold.TIERS, classes=classes, tags=tags)
    return Corpus(tree_families, survey, frame, scaffold.MIN_WORD_COUNT), survey
