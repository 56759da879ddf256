"""From what a user asks of the default method to what it does: which guide, taught from what."""

import logging
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

from partparse.errors import PartparseError
from partparse.formats import ReadOptions, check_sentence, check_trees, read_sentences
from partparse.formats.advice import advising_on_other_files
from partparse.formats.options import DEFAULTS, for_other_files
from partparse.grammar.content import GUIDES
from partparse.grammar.features import symbol_key
from partparse.learning.copies import Originals
from partparse.learning.corpus import Corpus, Part, count_tokens
from partparse.learning.guide.training import RECIPES, Recipe, Syllabus
from partparse.learning.scaffold.method import Plan
from partparse.text.tagging.training import check_tags, describe_text
from partparse.tree import ROOT, Tree

_log = logging.getLogger(__name__)
_Source = str | os.PathLike[str] | Iterable[Any]
MIN_TOKENS = 15_000  # for a guide, which has some 200,000 weights to learn
_MIN_PARTS = 8


class Wishes(NamedTuple):
    """The first six are as in `learn`. The `lexicon` and the `recipe` go into the `Syllabus`."""

    guide: str | None = None
    max_rules: int | None = None
    silver: _Source = ()
    tagged: _Source = ()
    tagger: bool = False
    options: ReadOptions = DEFAULTS
    lexicon: Mapping[str, list[str]] = {}
    recipe: Recipe | None = None


def check_wishes(wishes: Wishes, method: str) -> None:
    guide, max_rules, silver, tagged, tagger = wishes[:5]
    if guide not in (None, *GUIDES):
        raise PartparseError(f"unknown guide {guide!r}; choose from {', '.join(GUIDES)}")
    if max_rules is not None and (not isinstance(max_rules, int) or max_rules < 1):
        raise PartparseError(f"the most rules is a number from 1, not {max_rules!r}")
    if method == "classic" and (guide in RECIPES or max_rules):
        raise PartparseError("a guide and a limit on rules belong to the scaffold method")
    if (method == "classic" or guide == "none") and (silver or tagged):
        raise PartparseError("silver trees and tagged text need a guide, and there is none")
    if tagged and not tagger:
        raise PartparseError("tagged text teaches the guide to tag, so it needs --tagger")


def make_plan(
    wishes: Wishes, trees: Sequence[Tree], corpus: Corpus, gold: Originals, facts: dict[str, str]
) -> Plan:
    """Read the extra text into the corpus, and add to the facts what was decided."""
    facts["guide"] = size = wishes.guide or GUIDES[0]
    if size == "none":
        return Plan(max_rules=wishes.max_rules)
    text = None
    if wishes.tagger:
        sentences = [tree.tokens() for tree in trees]
        check_tags(sentences)
        text = describe_text(sentences)
    with advising_on_other_files():
        silver = _read("silver", _silver(wishes), corpus, gold, facts) if wishes.silver else []
        tagged = _read("tagged", _tagged(wishes), corpus, gold, facts) if wishes.tagged else []
    if count_tokens(corpus.parts + silver) < MIN_TOKENS or len(corpus.parts) < _MIN_PARTS:
        facts["guide"] = "none (the treebank is too small)"
        _log.info(
            "the treebank is too small for a guide, which needs %s tokens in different "
            "sentences, so the rules go without",
            f"{MIN_TOKENS:,}",
        )
        return Plan(max_rules=wishes.max_rules)
    syllabus = Syllabus(wishes.recipe or RECIPES[size], text, wishes.lexicon)
    return Plan(syllabus, silver, wishes.max_rules, tagged)


def _silver(wishes: Wishes) -> Iterable[Tree]:
    return check_trees(wishes.silver, for_other_files(wishes.options))


def _tagged(wishes: Wishes) -> Iterator[Tree]:
    options = for_other_files(wishes.options)
    single = isinstance(wishes.tagged, str | os.PathLike)
    items: Iterable[Any] = [wishes.tagged] if single else wishes.tagged  # type: ignore[assignment]
    sentences = chain.from_iterable(
        read_sentences(item, options)
        if isinstance(item, str | os.PathLike)
        else [check_sentence(item)]
        for item in items
    )
    return (Tree(ROOT, tokens) for tokens in sentences if tokens)


def _read(
    name: str, trees: Iterable[Tree], corpus: Corpus, gold: Originals, facts: dict[str, str]
) -> list[Part]:
    """A copy of a gold sentence would show the guide what the promise is measured on."""
    copies: list[bool] = []

    def is_new(tree: Tree) -> bool:
        copies.append(gold.has(tree))
        return not copies[-1]

    parts = corpus.encode(filter(is_new, trees))
    facts[name] = f"{copies.count(False):,} sentences ({count_tokens(parts):,} tokens)"
    facts[name] += f", without {sum(copies):,} that the treebank has too" * any(copies)
    known = [True, *(symbol_key(tag) in corpus.frame.tags for _, tag in corpus.tokens)]
    strange = sum(not known[row] for part in parts for row in part.types.tolist())
    if strange > count_tokens(parts) / 2:
        raise PartparseError(f"most tags of the {name} sentences are not those of the treebank")
    return parts
