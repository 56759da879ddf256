"""What a treebank's counts say about its tags, so that nothing is tied to one language."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from os.path import commonprefix

from partparse.formats.punctuation import find_punctuation
from partparse.grammar.features import symbol_key
from partparse.tree import Token, Tree

Production = tuple[str, tuple[str, ...]]  # such as ("NP", ("DT", "NN"))

_MIN_SIMILARITY = 0.75  # the Bhattacharyya coefficient above which two tags share a class
_MIN_SIMILARITY_ACROSS_STEMS = 0.85
_STEM = 2  # tags that begin with the same two characters, as NN and NNS do, have one stem
_MAX_NAME_PARTS, _NEARLY_ALL = 3, 0.97
_FEW_WORDS, _MANY_WORDS = 5, 50  # different words of a tag
_RARE, _VERY_RARE = 20, 4  # a tag with fewer occurrences is rare, or very rare


class Survey:
    """The counts of a treebank, with tags and labels spelled as in rules.

    `heads` counts (production, index of its marked head). `closed_tags` are the tags of function
    words: those whose words hardly ever occur only once.
    """

    def __init__(self, trees: Sequence[Tree]) -> None:
        self.tokens, self.productions, self.heads = _count(trees)
        self.tags: Counter[str] = Counter()
        singletons: Counter[str] = Counter()
        self._spellings: Counter[str] = Counter()
        for (_, tag), count in self.tokens.items():
            tag = symbol_key(tag)
            self.tags[tag] += count
            self._spellings[tag] += 1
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

        They share their groups, which gives rare tags rules and every group more examples.
        Punctuation never shares a class with words.
        """
        contexts: dict[str, Counter[object]] = defaultdict(Counter)
        for (label, children), count in self.productions.items():
            for index, child in enumerate(children):
                if child not in self.labels:
                    contexts[child][label, index == 0] += count
                    contexts[child][label, children[index + 1 : index + 2]] += count
        classes: dict[str, list[str]] = {}
        for tag in sorted(contexts, key=lambda tag: (-self.tags[tag], tag)):
            margins = {
                first: _similarity(contexts[tag], contexts[first]) - self._needed(tag, first)
                for first in classes
                if (first in self.punctuation) == (tag in self.punctuation)
            }
            best = max(margins, key=margins.__getitem__, default=tag)
            classes.setdefault(best if margins.get(best, 0) > 0 else tag, []).append(tag)
        named: dict[str, tuple[str, ...]] = {}
        for tags in classes.values():
            if len(tags) > 1:
                name = self._class_name(tags)
                while name in self.tags or name in self.labels or name in named:
                    name += "+"
                named[name] = tuple(tags)
        return named

    def _needed(self, tag: str, first: str) -> float:
        """Return the similarity to the `first` tag of a class that lets a tag join it."""
        count = self.tags[tag]
        # A poor class serves a rare tag better than none.
        if tag[:_STEM] == first[:_STEM]:
            return _MIN_SIMILARITY * count / (count + _RARE)
        # A tag such as TO or POS has a job of its own, however like a verb or a noun it stands.
        if (
            self._spellings[tag] <= min(_FEW_WORDS, count / 4)
            and self._spellings[first] > _MANY_WORDS
        ):
            return 1.0
        return _MIN_SIMILARITY_ACROSS_STEMS * count / (count + _VERY_RARE)

    def _class_name(self, tags: list[str]) -> str:
        """Name a class after its tags, the commonest first: `IN+TO`, `VB+MD`, `DT+JJ+CD+`.

        Tags with one stem are named once: by the stem, such as `VB`, if the class has nearly all
        of them, and else by the commonest. A final `+` says that there is more.
        """
        if tags[0] in self.punctuation:
            return f"{tags[0]}+"  # a row of marks would be hard to read
        parts: Counter[str] = Counter()
        for tag in tags:
            kin = [other for other in tags if other[:_STEM] == tag[:_STEM]]
            stem = commonprefix(kin)  # noqa: RUF071 - these are tags, not paths
            in_all = sum(count for other, count in self.tags.items() if other.startswith(stem))
            has_all = sum(self.tags[other] for other in kin) >= _NEARLY_ALL * in_all
            parts[stem if has_all else kin[0]] += self.tags[tag]
        names: list[str] = []
        for name, _ in parts.most_common(_MAX_NAME_PARTS):
            if sum(parts[named] for named in names) < _NEARLY_ALL * parts.total():
                names.append(name)
        return "+".join(names) + "+" * (len(names) == 1 or len(names) < len(parts))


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
