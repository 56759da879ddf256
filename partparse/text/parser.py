"""The public parser of raw text."""

import os
import reprlib
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, starmap

from partparse.errors import PartparseError
from partparse.grammar.model import Grammar
from partparse.parsing.loading import ExtraRules, Rules
from partparse.phrases.model import Clause, Labels, Phrase, read_labels
from partparse.text.batch import Batch, Passage
from partparse.text.pipeline import TextParse, load_pipeline
from partparse.text.records import NO_TEXT, TextRecord
from partparse.text.tokens.abbreviations import Abbreviations
from partparse.text.tokens.grouping import group_records, number_sentences, record_batches
from partparse.text.tokens.sentences import SentenceSplitter
from partparse.text.tokens.tokenizer import Tokenizer


class Document(list[TextParse]):
    """The parse of a text: a list with the tree of each sentence."""

    def phrases(
        self,
        label: Labels = None,
        *,
        base: bool = False,
        outermost: bool = False,
        match: str | None = None,
    ) -> list[Phrase]:
        """The phrases of all its sentences. `Tree.phrases` explains the arguments."""
        labels = read_labels(label)
        found = (
            parse.phrases(labels, base=base, outermost=outermost, match=match) for parse in self
        )
        return list(chain.from_iterable(found))

    def chunks(self, *, verbs: bool = False, theta: float | None = None) -> list[Phrase]:
        """The chunks of all its sentences. `Tree.chunks` explains the arguments."""
        return [chunk for parse in self for chunk in parse.chunks(verbs=verbs, theta=theta)]

    def clauses(self, *, theta: float | None = None) -> list[Clause]:
        """The clauses of all its sentences. `Tree.clauses` explains the argument."""
        return [clause for parse in self for clause in parse.clauses(theta=theta)]


class TextParser:
    """Splits, tokenises, tags and parses raw text. It can be shared between threads, and pickled.

    tagger: the path of a tagger file, or the name of a bundled grammar. The default is the tagger
        beside the rules, or else their guide.
    abbreviations: more words whose full stop ends no sentence, as a list or as the path of a file
        with one on each line.

    `Parser` explains the other arguments.
    """

    def __init__(
        self,
        rules: Rules | Grammar = "english",
        theta: float | None = None,
        *,
        tagger: str | os.PathLike[str] | None = None,
        extra_rules: ExtraRules = None,
        precision: float | None = None,
        encoding: str | None = None,
        abbreviations: Abbreviations | None = None,
    ) -> None:
        self._pipeline = load_pipeline(
            rules,
            theta,
            tagger,
            abbreviations,
            extra_rules=extra_rules,
            precision=precision,
            encoding=encoding,
        )

    @property
    def theta(self) -> float:
        """The θ in use, also if `precision` chose it."""
        return self._pipeline.runner.theta

    def parse(self, text: str) -> Document:
        """The tree of each sentence of a text."""
        batches = SentenceSplitter(self._pipeline.tagger.tokenizer, Passage("")).finish(
            _checked(text)
        )
        return Document(
            chain.from_iterable(map(self._pipeline.parse_batch, number_sentences(batches)))
        )

    def parse_many(self, texts: Iterable[str | None]) -> Iterator[Document]:
        """What `parse` gives for each text, in order. It reads some 30,000 characters ahead.

        Each text's number, from 1, is its `record`. A missing value, such as NaN, is an empty text.
        """
        groups = text_batches(self._pipeline.tagger.tokenizer, texts)
        return chain.from_iterable(starmap(self._documents, groups))

    def _documents(self, group: list[TextRecord], batches: Iterable[Batch]) -> Iterable[Document]:
        documents = {name: Document() for name, _, _ in group}
        for parse in chain.from_iterable(map(self._pipeline.parse_batch, batches)):
            documents[parse.record].append(parse)
        return documents.values()

    def parse_words(self, words: Iterable[str]) -> TextParse:
        """The tree of one tokenised sentence. Offsets count as if spaces joined the words."""
        return self._pipeline.parse_words(words)


def text_batches(
    tokenizer: Tokenizer, texts: Iterable[str | None]
) -> Iterator[tuple[list[TextRecord], Iterable[Batch]]]:
    """Number some texts from 1, and give a few of these records at a time with their sentences."""
    if isinstance(texts, str | bytes | Mapping) or hasattr(texts, "columns"):
        raise PartparseError(f"expected a list or column of texts, got {type(texts).__name__}")
    splitter = SentenceSplitter(tokenizer, Passage(""))
    groups = group_records(_records(texts))
    return ((group, record_batches(group, splitter, tokenizer, None)) for group in groups)


def _checked(text: object, place: str = "") -> str:
    if not isinstance(text, str):
        raise PartparseError(f"{place}expected text as one string, got {reprlib.repr(text)}")
    if found := NO_TEXT.search(text):
        raise PartparseError(f"{place}{found[0]!r} at offset {found.start()} is not text")
    return text


def _records(texts: Iterable[object]) -> Iterator[TextRecord]:
    for number, text in enumerate(texts, 1):
        is_missing = not isinstance(text, str) and str(text) in ("None", "nan", "<NA>")
        yield number, "" if is_missing else _checked(text, f"text {number}: "), number
