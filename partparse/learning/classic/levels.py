"""The classic method's candidates: every substring of every level, and the subtree over it."""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from partparse.grammar.file.notation import MAX_DEPTH
from partparse.grammar.rules import Element, Structure, Substring
from partparse.learning.candidates import Collector, Examples, Feature, Group, Grouping
from partparse.learning.classic.refinement import FOLDS
from partparse.learning.corpus import Array, Corpus, CorpusPart
from partparse.learning.gold_steps import GOLD_STEP_COLUMNS, GOLD_STEP_LEVEL, GOLD_STEP_START
from partparse.parsing.kernel import layout

MAX_ELEMENTS = 10
MIN_PHRASES = 2  # times that a substring must be a phrase, to get a group

_Cover = tuple[Substring, Structure | Element]  # a node's elements at one level, and its subtree
_ELEMENT = Element()
_Child = tuple[int, int, str, dict[int, _Cover]]  # start, height, label, and cover by level
_FILLED_COLUMNS = [
    GOLD_STEP_START,
    layout.STEP_WIDTH,
    layout.STEP_LABEL,
    layout.STEP_HEAD,
    GOLD_STEP_LEVEL,
]


class LevelExamples(NamedTuple):
    """What `Levels` finds in a treebank."""

    substrings: list[Substring]
    structures: list[Structure | None]  # by outcome
    examples: list[Examples]  # by part

    def group(self, grouping: Grouping, number: int) -> tuple[Group, list[Structure | None]]:
        """Return a group and its structures, of which its outcomes are indices. Null is first."""
        group = grouping.group(number, _features(len(self.substrings[number])))
        used, outcomes = np.unique(np.append(0, group.outcomes), return_inverse=True)
        return group._replace(outcomes=outcomes[1:]), [self.structures[n] for n in used]


class Levels:
    """Makes the examples. Level n of a tree is the row of its highest nodes of height n or less.

    (S (NP d n) (VP v (NP n))) has the levels `d n v n`, `NP v NP`, `NP VP` and `S`. `substrings`
    are those that get a group, and `structures` has what each outcome builds.

    With `children_only`, a substring gets a group only for being the children of a phrase, as
    `v NP` is and `v n` is not. Its outcomes can still have any depth.
    """

    def __init__(self, corpus: Corpus, depth_one: bool, children_only: bool = False) -> None:
        self._corpus, self._depth_one, self._children_only = corpus, depth_one, children_only
        self._outcome_of: dict[Structure | None, int] = {None: 0}
        self._phrase_counts: Counter[Substring] = Counter()
        self._parts = [self._read(part) for part in corpus.parts]
        self.structures = list(self._outcome_of)  # by outcome
        self.substrings = sorted(key for key, n in self._phrase_counts.items() if n >= MIN_PHRASES)

    def collect(self, seed: int) -> LevelExamples:
        """Return all examples. Unlike the corpus, they can be sent to a worker."""
        examples = list(self.examples(seed)) if self.substrings else []
        return LevelExamples(self.substrings, self.structures, examples)

    def examples(self, seed: int) -> Iterator[Examples]:
        """Yield each part's examples. A span in the same context counts once across levels."""
        collector = Collector(self._corpus, self.substrings, [])
        random = np.random.default_rng(seed)
        for part, (steps, keys, outcomes) in zip(self._corpus.parts, self._parts, strict=True):
            candidates = collector.collect(part, steps)
            around = [
                candidates.nodes(at) for at in (-1, 0, candidates.widths - 1, candidates.widths)
            ]
            # Five 32-bit numbers as one value, which `unique` sorts much faster than rows.
            rows = np.stack([candidates.groups, *around], 1).view("V20")[:, 0]
            candidates = candidates.select(np.sort(np.unique(rows, return_index=True)[1]))
            links = np.asarray(candidates.chart.links)
            starts = links[candidates.nodes(0), layout.START]
            ends = links[candidates.nodes(candidates.widths - 1), layout.END]
            wanted = _key(candidates.records[:, layout.RECORD_TIME].astype(np.int64), starts, ends)
            at = np.searchsorted(keys, wanted)
            sentences = part.sentence_at()
            folds = (random.permutation(sentences[-1]) + random.integers(FOLDS)) % FOLDS
            yield candidates.examples(
                np.where(keys[at] == wanted, outcomes[at], 0), folds[sentences[starts]]
            )

    def _read(self, part: CorpusPart) -> tuple[Array, Array, Array]:
        """Return the gold steps of a part, its sorted `_key`s, and the outcome of each key."""
        names, gold = self._corpus.names, part.gold.tolist()
        tags = self._corpus.lexicon[part.types, layout.LABEL].tolist()
        children: list[list[_Child]] = [[] for _ in gold]
        for position, phrase in enumerate(part.lowest.tolist()):
            children[phrase].append((position, 0, names[tags[position]], {}))
        step_rows = []
        outcomes: dict[tuple[int, int, int], int] = {}
        for phrase in range(len(gold) - 1, 0, -1):  # children first, so the top of a chain wins
            start, end, label, parent, head = gold[phrase]
            in_order = sorted(children[phrase])  # by start
            height = 1 + max(child_height for _, child_height, _, _ in in_order)
            covers = dict(self._covers(names[label], height, in_order))
            for level, (_, structure) in covers.items():
                assert isinstance(structure, Structure)
                outcomes[level, start, end] = self._outcome_of.setdefault(
                    structure, len(self._outcome_of)
                )
            counted = list(covers.values())[: 1 if self._children_only else None]
            self._phrase_counts.update({substring for substring, _ in counted})
            children[parent].append((start, height, names[label], covers))
            children[phrase] = []
            head_index = sum(child_start <= head for child_start, _, _, _ in in_order) - 1
            step_rows.append((start, len(in_order), label, head_index, height))
        steps = np.zeros((len(step_rows), GOLD_STEP_COLUMNS), np.intc)
        steps[::-1, _FILLED_COLUMNS] = np.reshape(step_rows, (-1, len(_FILLED_COLUMNS)))
        keys = _key(*np.array(list(outcomes), np.int64).reshape(-1, 3).T)
        order = np.argsort(keys)
        numbers = np.array([*outcomes.values()], np.intc)[order]
        # A last key above all others lets `searchsorted` always find one.
        return steps, np.append(keys[order], np.iinfo(np.int64).max), np.append(numbers, 0)

    def _covers(
        self, label: str, height: int, children: list[_Child]
    ) -> Iterator[tuple[int, _Cover]]:
        """Yield a phrase's cover at each level below it, from the top, until one is too long."""
        for level in range(height - 1, -1, -1)[: 1 if self._depth_one else MAX_DEPTH]:
            child_covers = [
                ((name,), _ELEMENT) if child_height <= level else covers.get(level)
                for _, child_height, name, covers in children
            ]
            known = [cover for cover in child_covers if cover]
            substring = tuple(name for names, _ in known for name in names)
            if len(known) < len(child_covers) or len(substring) > MAX_ELEMENTS:
                return
            yield level, (substring, Structure(label, tuple(below for _, below in known)))


@cache
def _features(width: int) -> list[Feature]:
    context = [(position, "label") for position in (-1, width)]
    return context + [(at, name) for name in ("tag", "word") for at in range(-1, width + 1)]


def _key(level: Array, start: Array, end: Array) -> Array:
    """Pack a level and a span into one sortable number."""
    key: Array = level << 46 | start.astype(np.int64) << 16 | end - start
    return key
