"""What a treebank's counts say about its tags, so that nothing is tied to one language."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import cache

from partparse.formats.punctuation import find_punctuation
from partparse.grammar.features import symbol_key
from partparse.tree import Token, Tree

Production = tuple[str, tuple[str, ...]]

_ALIKE = 0.75  # the Bhattacharyya coefficient above which two tags share a class
_RARE = 20  # occurrences of a tag


class Survey:
    """Tags and labels are spelled as in rules. `heads` counts productions by their marked head."""

    def __init__(self, trees: Sequence[Tree]) -> None:
        self.tokens, self.productions, self.heads = _count(trees)
        self.tags: Counter[str] = Counter()
        once: Counter[str] = Counter()
        for (_, tag), count in self.tokens.items():
            tag = symbol_key(tag)
            self.tags[tag] += count
            once[tag] += count == 1
        self.labels: Counter[str] = Counter()
        for (label, _), count in self.productions.items():
            self.labels[label] += count
        self.punctuation = set(map(symbol_key, find_punctuation(self.tokens)))
        self.closed_tags = {tag for tag, n in self.tags.items() if once[tag] < 0.03 * n}
        self.as_child = self.count_children(lambda children, index: True)

    def count_children(self, where: Callable[[tuple[str, ...], int], bool]) -> Counter[str]:
        """How often each tag or label is a child, at an index among its siblings that fits."""
        counts: Counter[str] = Counter()
        for (_, children), count in self.productions.items():
            for index, child in enumerate(children):
                if where(children, index):
                    counts[child] += count
        return counts

    def joiners(self) -> set[str]:
        """Punctuation, and conjunctions: tags that stand inside a phrase, between likes."""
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
        """Tags that are used alike, such as NN and NNS, named after the commonest: `NN+`.

        They share their groups, which gives rare tags rules and every tree more examples.
        """
        uses: dict[str, Counter[object]] = defaultdict(Counter)
        for (label, children), count in self.productions.items():
            for index, child in enumerate(children):
                if child not in self.labels:
                    uses[child][label, index == 0] += count
                    uses[child][label, children[index + 1 : index + 2]] += count
        classes: dict[str, list[str]] = {}
        for tag in sorted(uses, key=lambda tag: (-self.tags[tag], tag)):
            likeness = {first: _likeness(uses[tag], uses[first]) for first in classes}
            best = max(likeness, key=likeness.__getitem__, default=tag)
            # A poor class serves a rare tag better than none.
            needed = _ALIKE * self.tags[tag] / (self.tags[tag] + _RARE)
            classes.setdefault(best if likeness.get(best, 0) > needed else tag, []).append(tag)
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
        waiting = [tree]
        while waiting:
            phrase = waiting.pop()
            labels = []
            for child in phrase.children:
                if isinstance(child, Tree):
                    waiting.append(child)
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


def _likeness(one: Counter[object], other: Counter[object]) -> float:
    shared = sum((count * other[use]) ** 0.5 for use, count in one.items())
    return float(shared / (one.total() * other.total()) ** 0.5)
