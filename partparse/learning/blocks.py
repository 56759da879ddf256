"""Cutting a treebank into the blocks of which its folds are made.

A fold must be a fair sample of the treebank, which takes many blocks. It must also be new to what
was learned from the other folds, which takes whole documents. Treebanks seldom mark their
documents, so a cut goes where the text on its two sides has the fewest rare words in common.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count

import numpy as np

from partparse.tree import Tree

LARGE_TREEBANK = 140_000  # tokens; beside a guide, only one of its folds is held out
_BLOCKS, _MANY_BLOCKS = 24, 48  # the second is for a large treebank, so that one fold is enough
_LEEWAY = 0.45  # how far a cut may move, as a share of a block


def even_cuts(sentences: int) -> list[int]:
    """Return the edges of blocks with equal numbers of sentences, from 0 to `sentences`."""
    return [*dict.fromkeys(sentences * block // _BLOCKS for block in range(_BLOCKS + 1))]


def cuts_between_documents(trees: Sequence[Tree]) -> list[int]:
    """Return the edges of blocks with about equal numbers of tokens, from 0 to `len(trees)`."""
    numbers: dict[str, int] = defaultdict(count().__next__)
    sentences = [[numbers[word] for word, _ in tree.tokens()] for tree in trees]
    starts = np.cumsum([0, *map(len, sentences)])
    words = np.array([word for sentence in sentences for word in sentence], int)
    blocks = _MANY_BLOCKS if len(words) > LARGE_TREEBANK else _BLOCKS
    size = len(words) / blocks

    # A link joins two successive uses of a word that is too rare to recur in a block by chance.
    rare = np.flatnonzero(np.bincount(words)[words] <= blocks)
    rare = rare[np.argsort(words[rare], kind="stable")]
    first, second = rare[:-1], rare[1:]
    linked = (words[first] == words[second]) & (second - first < size / 2)
    opened, closed = (np.searchsorted(np.sort(ends[linked]), starts) for ends in (first, second))
    broken = opened - closed  # [sentence] the links that a cut before it would break

    cuts = [0]
    for block in range(1, blocks):
        distances = np.abs(starts - block * size)
        near = np.flatnonzero(distances <= max(_LEEWAY * size, distances.min()))
        cuts.append(int(near[np.lexsort((distances[near], broken[near]))[0]]))
    return sorted({*cuts, len(trees)})
