"""Deciding whether there is to be a guide, and reading what it learns from besides the treebank."""

import logging
import os
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple

from partparse.errors import PartparseError
from partparse.formats import ReadOptions, check_sentence, check_trees, read_sentences
from partparse.formats.option_hints import hints_for_other_files
from partparse.formats.options import for_other_files
from partparse.grammar.content import GUIDES
from partparse.grammar.features import symbol_key
from partparse.learning.copies import CopyIndex
from partparse.learning.corpus import Corpus, CorpusPart, count_tokens
from partparse.learning.guide.jax_process import find_jax_problem
from partparse.learning.options import GUIDE_CONFIGS, GuideConfig, LearnOptions, PathsOrItems
from partparse.text.tagging.training import check_tags, tokenizer_metadata
from partparse.tree import ROOT, Tree

_log = logging.getLogger(__name__)
MIN_TOKENS = 5_000  # for a guide; with fewer it finds no more sure phrases (docs/benchmarks.md)
_MIN_PARTS = 8


class GuideData(NamedTuple):
    """What a guide is trained from, besides the gold trees."""

    config: GuideConfig
    silver: Sequence[CorpusPart]
    tagged: Sequence[CorpusPart]  # sentences without phrases
    text: dict[str, Any] | None  # for `Guide.text`; None unless the guide is to tag


def read_guide_data(
    options: LearnOptions,
    trees: Sequence[Tree],
    corpus: Corpus,
    gold: CopyIndex,
    summary: dict[str, str],
) -> GuideData | None:
    """Read the silver trees and tagged text, whose tokens join the lexicon of the corpus.

    Return None if no guide is wanted, or if there is too little text to train one.
    """
    summary["guide"] = size = options.guide or GUIDES[0]
    if size == "none":
        return None
    if options.tagger:
        check_tags([tree.tokens() for tree in trees])
    read_options = for_other_files(options.read_options)
    silver, tagged = [], []
    with hints_for_other_files():
        if options.silver:
            silver_trees = check_trees(options.silver, read_options)
            silver = _encode("silver", silver_trees, corpus, gold, summary)
        if options.tagged:
            flat_trees = _read_tagged(options.tagged, read_options)
            tagged = _encode("tagged", flat_trees, corpus, gold, summary)
    if count_tokens(corpus.parts + silver) < MIN_TOKENS or len(corpus.parts) < _MIN_PARTS:
        summary["guide"] = "none (the treebank is too small)"
        _log.info(
            "the treebank is too small for a guide, which needs %s tokens in different "
            "sentences, so the rules go without",
            f"{MIN_TOKENS:,}",
        )
        return None
    if problem := find_jax_problem():
        extra = " and ".join(f"--{name}" for name in ("silver", "tagged") if name in summary)
        raise PartparseError(
            f"cannot train a guide, as {problem}; learn rules alone with --guide none"
            + (f", and without {extra}" if extra else "")
            + ", or see docs/installing.md"
        )
    text = tokenizer_metadata(trees) if options.tagger else None
    return GuideData(options.guide_config or GUIDE_CONFIGS[size], silver, tagged, text)


def _read_tagged(source: PathsOrItems, options: ReadOptions) -> Iterator[Tree]:
    """Read tagged sentences as trees without phrases."""
    items: Iterable[Any] = [source] if isinstance(source, str | os.PathLike) else source
    sentences = chain.from_iterable(
        read_sentences(item, options)
        if isinstance(item, str | os.PathLike)
        else [check_sentence(item)]
        for item in items
    )
    return (Tree(ROOT, tokens) for tokens in sentences if tokens)


def _encode(
    name: str, trees: Iterable[Tree], corpus: Corpus, gold: CopyIndex, summary: dict[str, str]
) -> list[CorpusPart]:
    """Encode the trees, except for copies of gold ones, which would leak the held-out folds."""
    is_copy: list[bool] = []

    def is_new(tree: Tree) -> bool:
        is_copy.append(gold.has(tree))
        return not is_copy[-1]

    parts = corpus.encode(filter(is_new, trees))
    summary[name] = f"{is_copy.count(False):,} sentences ({count_tokens(parts):,} tokens)"
    if any(is_copy):
        summary[name] += f", without {sum(is_copy):,} that the treebank has too"
    has_known_tag = [True, *(symbol_key(tag) in corpus.frame.tags for _, tag in corpus.tokens)]
    unknown = sum(not has_known_tag[row] for part in parts for row in part.types.tolist())
    if unknown > count_tokens(parts) / 2:
        raise PartparseError(f"most tags of the {name} sentences are not those of the treebank")
    return parts
