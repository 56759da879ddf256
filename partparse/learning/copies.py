"""Finding sentences that are copies of each other, or nearly, so that no split parts them."""

from collections import Counter
from collections.abc import Iterable, Sequence

from partparse.tree import Tree

_ALIKE = 0.7  # the share of their words that near copies have in common
_SHORT = range(4, 9)  # words; one change can leave such a sentence no three in a row
_CANDIDATES = 3


class Originals:
    """Sentences, indexed by their runs of three words. Case and punctuation do not count."""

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
        return self._find(_words(tree)) is not None

    def _find(self, words: tuple[str, ...]) -> int | None:
        votes = Counter(map(self._first_with.get, _keys(words)))
        del votes[None]
        numbers = [self._first_with.get(("", *words)), *dict(votes.most_common(_CANDIDATES))]
        return next((n for n in numbers if n is not None and _alike(words, self._words[n])), None)


def families(trees: Sequence[Tree], originals: Originals) -> list[list[Tree]]:
    """Each tree that is no copy, in order, with the trees that copy it."""
    family_of: list[list[Tree]] = []
    found = []
    for tree in trees:
        original = originals.add(tree)
        if original is None:
            found.append(family := list[Tree]())
        else:
            family = family_of[original]
        family.append(tree)
        family_of.append(family)
    return found


def _words(tree: Tree) -> tuple[str, ...]:
    words = [word.lower() for word, _ in tree.tokens()]
    return tuple([word for word in words if word.isalnum() or len(word) > 3] or words)


def _keys(words: tuple[str, ...]) -> Iterable[tuple[str, ...]]:
    yield "", *words
    yield from zip(words, words[1:], words[2:], strict=False)
    if len(words) in _SHORT:
        yield from (("", *words[:gap], *words[gap + 1 :]) for gap in range(len(words)))


def _alike(one: tuple[str, ...], other: tuple[str, ...]) -> bool:
    shared = sum(map(set(other).__contains__, one)) + sum(map(set(one).__contains__, other))
    return shared >= _ALIKE * (len(one) + len(other))
