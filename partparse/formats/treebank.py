"""Reading a treebank to learn from: which files of a UD folder, and which of its two tag sets."""

import logging
import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from partparse.errors import PartparseError
from partparse.formats.annotation import UPOS, AnnotatedTree, AnnotatedWord, projection_of, use_upos
from partparse.formats.in_memory import check_trees
from partparse.formats.options import DEFAULTS, ReadOptions
from partparse.tree import Tree

_log = logging.getLogger(__name__)
_TRAINING_FILE = re.compile(r"(.*[-_.])?train([-_]\w{1,3})?\.conllu(\.gz)?")
_OTHER_UD_FILE = re.compile(r".+-ud-(dev|test)\.conllu(\.gz)?")

_MAX_XPOS = 100  # more tags than this spell out morphology, and most are too rare for a rule
_MIN_XPOS_COVERAGE = 0.99
_MIN_XPOS_PURITY = 0.9  # the share of words that have the commonest UPOS of their XPOS


class TrainingTreebank(NamedTuple):
    """The trees to learn from, and what a grammar records of them.

    `options` reads further files with the same projection and tags. `projection` is `None` unless
    the trees were dependencies. `upos` has each tag's commonest universal part of speech.
    """

    trees: list[Tree]
    options: ReadOptions
    projection: str | None
    upos: dict[str, str]


def read_training_treebank(
    treebank: Any, options: ReadOptions = DEFAULTS, needs_words: bool = False
) -> TrainingTreebank:
    """Read what `check_trees` does, but of a UD folder only the training file, and choose the tags.

    With `needs_words`, as for a tagger, a treebank whose words are blanked out is an error.
    """
    if isinstance(treebank, str | os.PathLike) and os.path.isdir(treebank):
        treebank = [treebank]
    has_trees = not isinstance(treebank, str | os.PathLike)
    if isinstance(treebank, list | tuple | Iterator):
        treebank = [file for item in treebank for file in _training_files(item)]
        has_trees = not all(isinstance(item, str | os.PathLike) for item in treebank)
    trees = list(check_trees(treebank, options))
    annotated = [tree for tree in trees if isinstance(tree, AnnotatedTree)]
    words = Counter(word for tree in annotated for word in tree.annotation.words)
    if needs_words and 2 * sum(n for word, n in words.items() if word.form == "_") > words.total():
        raise PartparseError(
            "the treebank's words are blanked out, so only rules for tagged text can be learned "
            "from it; its README should say how to restore them"
        )
    projection = projection_of(annotated)
    # Morphemes have no UPOS of their own, and flat trees keep the tags that they always had.
    is_open = options.tags is None and projection == "relations" and not options.split_morphemes
    # A program that passes trees will go on to parse with the tags that they have.
    if is_open and not has_trees and (fault := _fault_of_xpos(words)) is not None:
        options = options._replace(tags="upos")
        if fault:
            _log.info("the tags are UPOS, since %s (see --tags)", fault)
    if options.tags == "upos":
        for tree in annotated:
            use_upos(tree)
    tagged = (
        (token.tag, word.upos)
        for tree in annotated
        for token, word in zip(tree.tokens(), tree.annotation.words, strict=True)
    )
    upos = _commonest_upos(Counter(tagged))
    options = options._replace(projection=projection or options.projection)
    return TrainingTreebank(trees, options, projection, upos)


def _training_files(item: Any) -> Iterable[Any]:
    """Return the files to learn from if the item is a folder of UD's, and else the item itself."""
    if not isinstance(item, str | os.PathLike) or not os.path.isdir(item):
        return [item]
    names = sorted(name for name in os.listdir(item) if not name.startswith("."))
    if chosen := list(filter(_TRAINING_FILE.fullmatch, names)):
        _log.info("%s: taking %s, and passing over the rest", os.fspath(item), ", ".join(chosen))
    elif chosen := list(filter(_OTHER_UD_FILE.fullmatch, names)):
        cause = "%s has no training file, so taking %s; do not score the grammar on that"
        _log.warning(cause, os.fspath(item), ", ".join(chosen))
    return [os.path.join(item, name) for name in chosen] or [item]


def _fault_of_xpos(words: Counter[AnnotatedWord]) -> str | None:
    """Say why UPOS is the better tag set: "" if there is no other, and `None` if it is not."""
    pairs: Counter[tuple[str, str]] = Counter()
    for word, count in words.items():
        if word.upos in UPOS:
            pairs[word.xpos, word.upos] += count
    if pairs.total() < _MIN_XPOS_COVERAGE * words.total():
        return None
    commonest = _commonest_upos(pairs)
    missing = sum(count for (xpos, _), count in pairs.items() if not xpos)
    if all(xpos in ("", upos) for xpos, upos in pairs):
        return ""
    if len(commonest) > _MAX_XPOS:
        return f"XPOS has {len(commonest):,} different tags"
    if missing > (1 - _MIN_XPOS_COVERAGE) * pairs.total():
        return f"{missing / pairs.total():.0%} of the words have no XPOS"
    if sum(pairs[pair] for pair in commonest.items()) < _MIN_XPOS_PURITY * pairs.total():
        return "XPOS merges parts of speech that UPOS tells apart"
    return None


def _commonest_upos(pairs: Counter[tuple[str, str]]) -> dict[str, str]:
    """Map each tag to its commonest UPOS, given the counts of (tag, UPOS)."""
    by_count = sorted(pairs, key=lambda pair: (pairs[pair], pair))
    return dict(sorted({tag: upos for tag, upos in by_count if upos in UPOS}.items()))
