"""The classic method's candidates: every substring of every level, and the subtree over it."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from partparse.grammar.file.notation import MAX_DEPTH
from partparse.grammar.rules import Element, Structure, Substring
from partparse.learning.candidates import Collector, Examples
from partparse.learning.classic.refinement import FOLDS
from partparse.learning.corpus import Array, Corpus, Part
from partparse.parsing.kernel import layout

MAX_ELEMENTS = 10
MIN_PHRASES = 2  # times that a substring must be a phrase, to get a group

_Cover = tuple[Substring, Structure | Element]
_ELEMENT = Element()


class Levels:
    """Level n of a tree is the row of its highest nodes of height n or less."""

    def __init__(self, corpus: Corpus, depth_one: bool) -> None:
        self._corpus, self._depth_one = corpus, depth_one
        self._numbers: dict[Structure | None, int] = {None: 0}
        self._phrases: Counter[Substring] = Counter()
        self._parts = [self._read(part) for part in corpus.parts]
        self.structures = list(self._numbers)  # by outcome
        self.substrings = sorted(key for key, n in self._phrases.items() if n >= MIN_PHRASES)

    def examples(self, seed: int) -> Iterator[Examples]:
        """Each part's candidates. A span in the same context counts once across levels."""
        collector = Collector(self._corpus, self.substrings, [])
        random = np.random.default_rng(seed)
        for part, (steps, keys, outcomes) in zip(self._corpus.parts, self._parts, strict=True):
            found = collector.collect(part, steps)
            around = [found.nodes(at) for at in (-1, 0, found.widths - 1, found.widths)]
            rows = np.stack([found.groups, *around], 1).view("V20")[:, 0]
            found = found.select(np.sort(np.unique(rows, return_index=True)[1]))
            links = np.asarray(found.chart.links)
            starts = links[found.nodes(0), layout.START]
            ends = links[found.nodes(found.widths - 1), layout.END]
            wanted = _key(found.records[:, layout.RECORD_TIME].astype(np.int64), starts, ends)
            at = np.searchsorted(keys, wanted)
            sentences = part.sentence_at()
            folds = (random.permutation(sentences[-1]) + random.integers(FOLDS)) % FOLDS
            yield found.examples(
                np.where(keys[at] == wanted, outcomes[at], 0), folds[sentences[starts]]
            )

    def _read(self, part: Part) -> tuple[Array, Array, Array]:
        """The steps that build a part's trees, and its outcomes by sorted (level, span) keys."""
        names, gold = self._corpus.names, part.gold.tolist()
        tags = self._corpus.lexicon[part.types, layout.LABEL].tolist()
        # For each child: its start, its height, its label, and what it covers at lower levels.
        children: list[list[tuple[int, int, str, dict[int, _Cover]]]] = [[] for _ in gold]
        for position, phrase in enumerate(part.lowest.tolist()):
            children[phrase].append((position, 0, names[tags[position]], {}))
        steps = np.zeros((len(gold) - 1, layout.STEP_COLUMNS), np.intc)
        outcomes: dict[tuple[int, int, int], int] = {}
        for phrase in range(len(gold) - 1, 0, -1):  # children first, so the top of a chain wins
            start, end, label, parent, head = gold[phrase]
            own = sorted(children[phrase], key=lambda child: child[0])
            height = 1 + max(child[1] for child in own)
            covers = dict(self._covers(names[label], height, own))
            for level, (_, structure) in covers.items():
                assert isinstance(structure, Structure)
                outcomes[level, start, end] = self._numbers.setdefault(
                    structure, len(self._numbers)
                )
            self._phrases.update({substring for substring, _ in covers.values()})
            children[parent].append((start, height, names[label], covers))
            children[phrase] = []
            index = sum(child[0] <= head for child in own) - 1
            steps[phrase - 1, : layout.STEP_HEAD + 1] = start, len(own), label, index
            steps[phrase - 1, layout.STEP_LINE] = height
        keys = _key(*np.array(list(outcomes), np.int64).reshape(-1, 3).T)
        order = np.argsort(keys)
        numbers = np.array([*outcomes.values()], np.intc)[order]
        return steps, np.append(keys[order], np.iinfo(np.int64).max), np.append(numbers, 0)

    def _covers(
        self, label: str, height: int, children: list[tuple[int, int, str, dict[int, _Cover]]]
    ) -> Iterator[tuple[int, _Cover]]:
        """For the levels below a phrase, from the top: its substring there, and its structure."""
        for level in range(height - 1, -1, -1)[: 1 if self._depth_one else MAX_DEPTH]:
            pieces = [
                ((name,), _ELEMENT) if own <= level else covers.get(level)
                for _, own, name, covers in children
            ]
            known = [piece for piece in pieces if piece]
            substring = tuple(name for names, _ in known for name in names)
            if len(known) < len(pieces) or len(substring) > MAX_ELEMENTS:
                return
            yield level, (substring, Structure(label, tuple(below for _, below in known)))


def _key(level: Array, start: Array, end: Array) -> Array:
    key: Array = level << 46 | start.astype(np.int64) << 16 | end - start
    return key
