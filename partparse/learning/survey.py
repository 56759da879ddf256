"""What a treebank's counts say about its tags, so that nothing is tied to one language."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import cache

from partparse.formats.punctuation import find_punctuation
from partparse.grammar.features import symbol_key
from partparse.tree import Token, Tree

Production = tuple[str, tuple[str, ...]]  # such as ("NP", ("DT", "NN"))

_MIN_SIMILARITY = 0.75  # the Bhattacharyya coefficient above which two tags share a class
_RARE = 20  # a tag with fewer occurrences is rare


class Survey:
    """The counts of a treebank, with tags and labels spelled as in rules.

    `heads` counts (production, index of its marked head). `closed_tags` are the tags of function
    words: those whose words hardly ever occur only once.
    """

    def __init__(self, trees: Sequence[Tree]) -> None:
        self.tokens, self.productions, self.heads = _count(trees)
        self.tags: Counter[str] = Counter()
        singletons: Counter[str] = Counter()
        for (_, tag), count in self.tokens.items():
            tag = symbol_key(tag)
            self.tags[tag] += count
            singletons[tag] += count == 1
        self.labels: Counter[str] = Counter()
        for (label, _), count in self.productions.items():
            self.labels[label] += count
        self.punctuation = set(map(symbol_key, find_punctuation(self.tokens)))
        self.closed_tags = {tag for tag, n in self.tags.items() if singletons[tag] < 0.03 * n}
        self.as_child = self.count_children(lambda children, index: True)

    def count_children(self, where: Callable[[tuple[str, ...], int], bool]) -> Counter[str]:
        """Count each tag and label as a child, wherever `where(siblings, index)` holds."""
        counts: Counter[str] = Counter()
        for (_, children), count in self.productions.items():
            for index, child in enumerate(children):
                if where(children, index):
                    counts[child] += count
        return counts

    def joiners(self) -> set[str]:
        """Return the tags of punctuation and conjunctions.

        A conjunction stands inside a phrase whose first and last child are alike, as in NP CC NP.
        """
        inside = self.count_children(lambda children, index: 0 < index < len(children) - 1)
        between = self.count_children(
            lambda children, index: 0 < index < len(children) - 1 and children[0] == children[-1]
        )
        return self.punctuation | {
            tag
            for tag, count in self.tags.items()
            if count >= _RARE
            and inside[tag] > 0.8 * self.as_child[tag]
            and between[tag] > 0.3 * self.as_child[tag]
        }

    def classes(self) -> dict[str, tuple[str, ...]]:
        """Cluster the tags that are used alike, as in {"NN+": ("NN", "NNS")}.

        They share their groups, which gives rare tags rules and every tree more examples.
        """
        contexts: dict[str, Counter[object]] = defaultdict(Counter)
        for (label, children), count in self.productions.items():
            for index, child in enumerate(children):
                if child not in self.labels:
                    contexts[child][label, index == 0] += count
                    contexts[child][label, children[index + 1 : index + 2]] += count
        classes: dict[str, list[str]] = {}
        for tag in sorted(contexts, key=lambda tag: (-self.tags[tag], tag)):
            similarity = {first: _similarity(contexts[tag], contexts[first]) for first in classes}
            best = max(similarity, key=similarity.__getitem__, default=tag)
            # A poor class serves a rare tag better than none.
            needed = _MIN_SIMILARITY * self.tags[tag] / (self.tags[tag] + _RARE)
            classes.setdefault(best if similarity.get(best, 0) > needed else tag, []).append(tag)
        taken = {*self.tags, *self.labels}
        return {
            f"{first}+": tuple(tags)
            for first, tags in classes.items()
            if len(tags) > 1 and f"{first}+" not in taken
        }


def _count(
    trees: Sequence[Tree],
) -> tuple[Counter[Token], Counter[Production], Counter[tuple[Production, int]]]:
    tokens: list[Token] = []
    productions: Counter[Production] = Counter()
    heads: Counter[tuple[Production, int]] = Counter()
    key = cache(symbol_key)
    for tree in trees:
        stack = [tree]
        while stack:
            phrase = stack.pop()
            labels = []
            for child in phrase.children:
                if isinstance(child, Tree):
                    stack.append(child)
                    labels.append(key(child.label))
                else:
                    tokens.append(child)
                    labels.append(key(child.tag))
            if phrase is not tree:
                production = key(phrase.label), tuple(labels)
                productions[production] += 1
                if phrase.head_child is not None:
                    heads[production, phrase.head_child] += 1
    return Counter(tokens), productions, heads


def _similarity(one: Counter[object], other: Counter[object]) -> float:
    """Return the Bhattacharyya coefficient of two distributions, from 0 to 1."""
    shared = sum((count * other[context]) ** 0.5 for context, count in one.items())
    return float(shared / (one.total() * other.total()) ** 0.5)
