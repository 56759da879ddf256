# cython: boundscheck=True, wraparound=True
"""Parsed sentences as flat lists, from which chunks and clauses are read."""

from collections.abc import Iterable

from partparse.phrases.lemmas import english_lemma
from partparse.phrases.model import Bracket, SourceText
from partparse.phrases.word_classes import TagSet

# Of two brackets over the same words, the one whose label comes first here is the outer one. A tree
# does not tell where its dissolved brackets stood, so every parse is put into this order.
_OUTER_FIRST = ("SBARQ", "SBAR", "FRAG", "SQ", "S", "PP", "VP", "ADVP", "NP")
_DEPTHS = {label: depth - len(_OUTER_FIRST) for depth, label in enumerate(_OUTER_FIRST)}
_MODIFIED = ("NOUN", "PROPN", "ADJ")


def _confidence(bracket: Bracket) -> float | None:
    _, _, _, confidence, _ = bracket
    return confidence


class FlatParse:
    """One or more sentences, with every bracket that the parser built, dissolved or not.

    By token position: `words` (normalised), `tags`, `classes`, `tag_confidences`, and `owners`, the
    lowest bracket around each. By bracket, in the order of opening: `labels`, `starts`, `ends`,
    `confidences` and `parents`. Bracket 0 has the label "", and stands for "none".
    Before and after each sentence is a position with the word "", so neighbours always exist.
    `source` says where each sentence begins and ends, and how it was typed. `forbidden` has the
    start and end of each noun phrase that a user's final rule removed.
    """

    def __init__(
        self,
        words: list[str],
        tags: list[str],
        tag_confidences: list[float],
        brackets: list[Bracket],
        source: SourceText,
        tag_set: TagSet,
        forbidden: Iterable[tuple[int, int]] = (),
    ) -> None:
        self.forbidden = frozenset(forbidden)
        self.words, self.tags, self.tag_confidences = words, tags, tag_confidences
        self.source, self.tag_set, self.is_english = source, tag_set, tag_set.name == "penn"
        self._text, self._char_starts, self._char_ends = source.text, source.starts, source.ends
        self.labels, self.starts, self.ends = [""], [0], [len(words)]
        self.confidences, self.parents, self.owners = [1.0], [0], [0] * len(words)
        self._add_brackets(brackets)
        # A treebank's brackets have no confidence, and so neither has what is read from them.
        self.has_confidences = not brackets or _confidence(brackets[0]) is not None
        classes = tag_set.classes
        self.classes = [classes.get(tag, "X") for tag in tags]
        if tag_set.counts_as:
            self._use_known_labels()
        if not classes:
            self._guess_classes()

    def word(self, position: int) -> str:
        """The word in lower case."""
        return self.words[position].lower()

    def lemma(self, position: int) -> str:
        """The word's dictionary form, or the word in lower case if that is not known."""
        if self.is_english:
            return english_lemma(self.word(position), self.tags[position])
        look_up, word = self.tag_set.lemma, self.words[position]
        return ((look_up and look_up(word, self.tags[position])) or word).lower()

    def text(self, start: int, end: int) -> str:
        """The tokens from `start` to `end`, as typed."""
        return self._text[self._char_starts[start] : self._char_ends[end - 1]]

    def is_attached(self, position: int) -> bool:
        """Whether a token was typed with no space before it."""
        if not self.words[position - 1] or not self.words[position]:
            return False
        return self._char_starts[position] <= self._char_ends[position - 1]

    def highest_from(self, position: int) -> int:
        """The highest bracket that starts at a position, or 0."""
        found, bracket = 0, self.owners[position]
        while bracket and self.starts[bracket] == position:
            found, bracket = bracket, self.parents[bracket]
        return found

    def highest_to(self, end: int) -> int:
        """The highest bracket that ends at a position, or 0."""
        found, bracket = 0, self.owners[end - 1]
        while bracket and self.ends[bracket] == end:
            found, bracket = bracket, self.parents[bracket]
        return found

    def _add_brackets(self, brackets: list[Bracket]) -> None:
        for label, start, end, confidence, _ in brackets:
            index = len(self.labels)
            self.starts.append(start)
            self.ends.append(end)
            while self._is_inside(index - 1, label, start, end):
                index -= 1
            self.labels.insert(index, label)
            self.confidences.insert(index, 1.0 if confidence is None else confidence)
        current = position = 0
        for bracket in range(1, len(self.labels) + 1):
            start = self.starts[bracket] if bracket < len(self.labels) else len(self.words)
            while position < start:
                self.owners[position] = current
                position += 1
                while current and self.ends[current] <= position:
                    current = self.parents[current]
            self.parents.append(current)
            current = bracket

    def _is_inside(self, bracket: int, label: str, start: int, end: int) -> bool:
        """Whether a bracket has these same words, and belongs below this label."""
        if not bracket or self.starts[bracket] != start or self.ends[bracket] != end:
            return False
        other = self.labels[bracket]
        return (_DEPTHS.get(label, 0), label) < (_DEPTHS.get(other, 0), other)

    def _use_known_labels(self) -> None:
        """Read `MONEY=NP` as NP, or as NML where it modifies a noun: "the [$5] ticket"."""
        for bracket, label in enumerate(self.labels):
            if known := self.tag_set.counts_as.get(label):
                end, parent = self.ends[bracket], self.parents[bracket]
                modifies = self.owners[end] == parent and self.classes[end] in _MODIFIED
                is_nml = self.is_english and known == self.labels[parent] == "NP" and modifies
                self.labels[bracket] = "NML" if is_nml else known

    def _guess_classes(self) -> None:
        """With unknown tags, take every word of a noun phrase's own for a noun."""
        for position in range(len(self.words)):
            if self.words[position] and not any(map(str.isalnum, self.words[position])):
                self.classes[position] = "PUNCT"
            elif self.labels[self.owners[position]].startswith("NP"):
                self.classes[position] = "NOUN"
