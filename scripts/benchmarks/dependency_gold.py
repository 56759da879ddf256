"""Gold chunks, verb groups, subjects and objects from a file of Universal Dependencies.

Each is given by a record, which is a paragraph's number from 1, and by offsets in that paragraph.
"""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

Key = tuple[int, int, int]  # a record, and a span or the offsets of a verb and its dependent
AnswerKey = dict[Key, Key]  # each right answer -> the one thing that it is an answer for

_PREMODIFIERS = {"det", "det:predet", "amod", "compound", "nmod:poss", "nmod:desc", "clf"}
_NUMERALS = {"nummod", "nummod:gov"}
_NAME_PARTS = {"flat", "flat:name", "flat:foreign", "goeswith", "nummod"}
SUBJECTS, OBJECTS = {"nsubj", "nsubj:pass", "expl"}, {"obj"}


@dataclass(eq=False)
class GoldWord:
    record: int
    index: int  # in its sentence
    upos: str
    relation: str
    start: int
    end: int
    previous: "GoldWord | None"
    dependents: list["GoldWord"] = field(default_factory=list)

    def subtree(self) -> Iterator["GoldWord"]:
        yield self
        for dependent in self.dependents:
            yield from dependent.subtree()

    def under(self, relations: Collection[str]) -> list["GoldWord"]:
        """The subtrees of its dependents by these relations."""
        chosen = (word for word in self.dependents if word.relation in relations)
        return [word for dependent in chosen for word in dependent.subtree()]


class DependencyGold:
    """`texts` has the paragraphs as typed, or the sentences if the file marks no paragraphs."""

    def __init__(self, path: Path) -> None:
        content = path.read_text("utf-8")
        self.texts: list[str] = []
        self.sentences: list[list[GoldWord]] = []
        has_paragraphs = "# newpar" in content
        for block in content.strip().split("\n\n"):
            if not (has_paragraphs and self.texts) or re.search("^# new(par|doc)", block, re.M):
                self.texts.append("")
            self._add_sentence(block.split("\n"))
        self.words = [word for sentence in self.sentences for word in sentence]

    def _add_sentence(self, lines: list[str]) -> None:
        [typed] = (line.removeprefix("# text = ") for line in lines if line.startswith("# text = "))
        token_end = len(self.texts[-1])
        text = self.texts[-1] = f"{self.texts[-1]} {typed}".lstrip(" ")
        words: list[GoldWord] = []
        heads, token_start, cursor, last_in_token = [], 0, 0, 0
        for number, form, _, upos, _, _, head, relation, *_ in (
            line.split("\t") for line in lines if re.match(r"[\d-]+\t", line)
        ):
            if len(words) >= last_in_token:  # a token as typed, of one word or several
                token_start = cursor = max(text.find(form, token_end), token_end)
                token_end, last_in_token = token_start + len(form), int(number.split("-")[-1])
            if "-" in number:
                continue
            start, end = token_start, token_end
            if text[cursor:token_end].startswith(form):
                start, end = cursor, cursor + len(form)
                cursor = end
            previous = words[-1] if words else None
            words.append(
                GoldWord(len(self.texts), len(words), upos, relation, start, end, previous)
            )
            heads.append(int(head))
        for word, head_number in zip(words, heads, strict=True):
            if head_number:
                words[head_number - 1].dependents.append(word)
        self.sentences.append(words)

    def offsets(self, *upos: str) -> set[tuple[int, int]]:
        """The record and start of each word with one of these parts of speech."""
        return {(word.record, word.start) for word in self.words if word.upos in upos}

    def chunks(self) -> AnswerKey:
        """Each noun with the modifiers before it, and the rest of its name."""
        key: AnswerKey = {}
        inner = _PREMODIFIERS | _NUMERALS | _NAME_PARTS | {"fixed"}
        for sentence in self.sentences:
            nouns = [w for w in sentence if w.upos in ("NOUN", "PROPN") and w.relation not in inner]
            answers = {spans[0]: spans for spans in map(_chunk_spans, nouns)}
            for chunk, spans in answers.items():
                _, start, end = chunk
                if sum(left <= start and end <= right for _, left, right in answers) == 1:
                    key |= dict.fromkeys(spans, chunk)
        return key

    def verb_groups(self) -> AnswerKey:
        """Each verb or auxiliary that ends a group, as its record and its offset twice."""
        ends = (
            w
            for w in self.words
            if w.upos == "VERB"
            or w.relation == "cop"
            or (w.upos == "AUX" and "aux" not in w.relation)
        )
        return {
            (key := (w.record, w.start, w.start)): key
            for w in ends
            if w.relation not in ("amod", "case")
        }

    def links(self, relations: Collection[str]) -> AnswerKey:
        """Verbs with their dependents. Any word of a name or of a list counts for the whole."""
        return {
            (verb.record, verb.start, word.start): (verb.record, verb.start, dependent.start)
            for verb in self.words
            if verb.upos == "VERB"
            for dependent in verb.dependents
            if dependent.relation in relations
            for word in (dependent, *dependent.under(_NAME_PARTS | {"conj"}))
        }


def _chunk_spans(noun: GoldWord) -> list[Key]:
    """The right spans of a chunk. Adjectives after it, and a contracted article, are optional."""
    before = [w for w in noun.under(_PREMODIFIERS | _NUMERALS) if w.index < noun.index]
    after = [w for w in noun.under(_NAME_PARTS) if w.index > noun.index]
    words = sorted((w for w in (*before, noun, *after) if w.upos != "PUNCT"), key=lambda w: w.index)
    first, previous = words[0], words[0].previous
    starts, ends = [first.start], [words[-1].end]
    if first.upos == "DET" and len(words) > 1 and previous and previous.upos == "ADP":
        starts += [words[1].start, previous.start] if previous.end >= first.start else []
    ends += [w.end for w in noun.dependents if w.relation == "amod" and w.index > noun.index]
    return [(noun.record, start, end) for start in starts for end in ends]


def score(key: AnswerKey, answers: Iterable[Key]) -> tuple[float, float, float]:
    """Precision, recall and F1, in percent."""
    distinct, wanted = set(answers), len(set(key.values()))
    right = len({key[answer] for answer in distinct if answer in key})
    given = right + len(distinct - key.keys())
    return 100 * right / max(given, 1), 100 * right / wanted, 200 * right / (given + wanted)
