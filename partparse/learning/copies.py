"""Finding duplicate and near-duplicate sentences, which must not end up in different folds."""

from collections import Counter
from collections.abc import Iterable, Sequence

from partparse.tree import Tree

_MIN_OVERLAP = 0.7  # the share of their words that near copies have in common
_SHORT = range(4, 9)  # lengths at which one changed word can destroy every trigram
_MAX_COMPARED = 3  # earlier sentences, those that share the most keys


class CopyIndex:
    """The sentences seen so far, indexed by word trigrams. Case and punctuation do not count."""

    def __init__(self) -> None:
        self._words: list[tuple[str, ...]] = []
        self._first_with: dict[tuple[str, ...], int] = {}

    def add(self, tree: Tree) -> int | None:
        """Take the next sentence, and return the number of an earlier one that it copies."""
        words = _words(tree)
        original = self._find(words)
        for key in _keys(words):
            self._first_with.setdefault(key, len(self._words))
        self._words.append(words)
        return original

    def has(self, tree: Tree) -> bool:
        """Say whether a tree copies one of the sentences, without adding it."""
        return self._find(_words(tree)) is not None

    def _find(self, words: tuple[str, ...]) -> int | None:
        votes = Counter(map(self._first_with.get, _keys(words)))
        del votes[None]
        numbers = [self._first_with.get(("", *words)), *dict(votes.most_common(_MAX_COMPARED))]
        return next(
            (n for n in numbers if n is not None and _overlap_enough(words, self._words[n])), None
        )


def group_copies(trees: Sequence[Tree], originals: CopyIndex) -> list[list[Tree]]:
    """Group each tree with its later copies: [a, b, a2] gives [[a, a2], [b]]."""
    family_of: list[list[Tree]] = []
    all_families = []
    for tree in trees:
        original = originals.add(tree)
        if original is None:
            all_families.append(family := list[Tree]())
        else:
            family = family_of[original]
        family.append(tree)
        family_of.append(family)
    return all_families


def _words(tree: Tree) -> tuple[str, ...]:
    words = [word.lower() for word, _ in tree.tokens()]
    return tuple([word for word in words if word.isalnum() or len(word) > 3] or words)


def _keys(words: tuple[str, ...]) -> Iterable[tuple[str, ...]]:
    """Yield the whole sentence, its trigrams and, if it is short, itself without each word."""
    yield "", *words
    yield from zip(words, words[1:], words[2:], strict=False)
    if len(words) in _SHORT:
        yield from (("", *words[:gap], *words[gap + 1 :]) for gap in range(len(words)))


def _overlap_enough(one: tuple[str, ...], other: tuple[str, ...]) -> bool:
    shared = sum(map(set(other).__contains__, one)) + sum(map(set(one).__contains__, other))
    return shared >= _MIN_OVERLAP * (len(one) + len(other))
