"""What one pass of a final rule does to a sentence: the brackets that it builds and removes."""

from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

from partparse.grammar.rules import Rule, Structure
from partparse.parsing.final.matching import FinalMatch
from partparse.parsing.final.sentence import FinishedNode, FinishedSentence
from partparse.parsing.kernel.layout import CERTAIN

HeadFinder = Callable[[str, Sequence[FinishedNode]], FinishedNode]  # from a label and its children


class BuiltBracket(NamedTuple):
    node: FinishedNode
    step: int  # its row of `Tables.steps`
    children: list[FinishedNode]  # before any splice


class Edit(NamedTuple):
    """One use of a final rule."""

    rule: Rule
    match: FinalMatch
    built: list[BuiltBracket]  # inner ones first
    removed: list[FinishedNode]


class Revision:
    """Collects a rule's edits, and makes them all at once, so that none sees another's result.

    `first_step` is that of the rule. Brackets below `min_confidence` are guesses, which give way to
    those that it builds.
    """

    def __init__(
        self,
        sentence: FinishedSentence,
        rule: Rule,
        first_step: int,
        min_confidence: int,
        find_head: HeadFinder,
    ) -> None:
        self._sentence, self._rule, self._first_step = sentence, rule, first_step
        self._min_confidence, self._find_head = min_confidence, find_head
        self._edits: list[Edit] = []
        self._standing: dict[tuple[str | None, int, int], FinishedNode] = {}
        self._widest: dict[int, FinishedNode] = {}  # by the place of its head word
        self._serials = count(1)

    def remove(self, match: FinalMatch, bracket: FinishedNode) -> None:
        self._edits.append(Edit(self._rule, match, [], [bracket]))

    def build(self, match: FinalMatch) -> None:
        assert self._rule.structure
        if not (self._edits or self._standing):
            self._widest = {node.head: node for node in self._sentence.brackets[::-1]}
            self._standing = {_key(node): node for node in self._sentence.brackets[::-1]}
        edit = Edit(self._rule, match, [], [])
        self._add_phrase(edit, self._rule.structure, 0, count(self._first_step))
        if edit.built or edit.removed:
            self._edits.append(edit)

    def apply(self) -> list[Edit]:
        """Change the sentence, and return the edits."""
        if self._edits:
            self._remove_crossing_guesses()
            self._sentence.update(
                (built.node for edit in self._edits for built in edit.built),
                (node for edit in self._edits for node in edit.removed),
            )
        return self._edits

    def _add_phrase(
        self, edit: Edit, phrase: Structure, position: int, steps: Iterator[int]
    ) -> list[FinishedNode]:
        """Add the phrase that begins at a position of the substring. Return it, or [] if empty."""
        elements, children, spliced = edit.match.elements, [], []
        for child in phrase.children:
            if isinstance(child, Structure):
                children += self._add_phrase(edit, child, position, steps)
            else:
                pairs = zip(edit.match.positions, elements, strict=True)
                nodes = [node for at, node in pairs if at == position]
                children += nodes
                spliced += [node for node in nodes if child.spliced and node.is_phrase]
            position += child.width()
        step = next(steps)
        if not children:
            return []
        key = phrase.label, children[0].start, children[-1].end
        # A new label for the words of one phrase is no surer than that phrase.
        wraps = len(children) == 1 and children[0].is_phrase
        confidence = children[0].confidence if wraps else CERTAIN
        existing = self._standing.get(key)
        if existing and existing.confidence < self._min_confidence <= confidence:
            edit.removed.append(existing)
            existing = None
        for node in spliced:
            if node is not existing:
                edit.removed.append(node)
                self._standing.pop(_key(node), None)
        if existing:
            return [existing]
        # The phrases around it keep their head word, so it must be its own too if it lies here.
        outer = (self._widest.get(child.head) for child in children)
        heads = [node for node in outer if node and node.start <= key[1] and key[2] <= node.end]
        head = next(iter(heads + spliced), None) or self._find_head(phrase.label, children)
        below, _ = children[0].depth if wraps else (len(self._sentence.brackets), 0)
        node = self._standing[key] = FinishedNode(
            0,  # it has no place in the chart yet
            phrase.label,
            *key,
            head.head,
            confidence,
            is_phrase=True,
            depth=(below, -next(self._serials)),
        )
        edit.built.append(BuiltBracket(node, step, children))
        return [node]

    def _remove_crossing_guesses(self) -> None:
        built = [(built.node, edit) for edit in self._edits for built in edit.built]
        # For each gap between two tokens, the innermost new bracket around it.
        around: list[tuple[FinishedNode, Edit] | None] = [None] * (len(self._sentence.tokens) + 1)
        for node, edit in sorted(built, key=lambda pair: pair[0].start - pair[0].end):
            around[node.start + 1 : node.end] = [(node, edit)] * (node.end - node.start - 1)
        gone = {node for edit in self._edits for node in edit.removed}
        for guess in self._sentence.brackets:
            if guess.confidence >= self._min_confidence or guess in gone:
                continue
            rivals = [
                edit
                for node, edit in filter(None, (around[guess.start], around[guess.end]))
                if guess.start < node.start or node.end < guess.end
            ]
            if rivals:
                rivals[0].removed.append(guess)


def _key(node: FinishedNode) -> tuple[str | None, int, int]:
    return node.label, node.start, node.end
