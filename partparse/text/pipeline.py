"""From the words of sentences to their tags and their trees."""

import logging
import os
import reprlib
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from partparse.errors import InputError, PartparseError, printable
from partparse.formats import format_tree
from partparse.formats.input import limits
from partparse.formats.readers.base import is_field
from partparse.formats.writers import JsonRecordMixin
from partparse.grammar.features import symbol_key
from partparse.grammar.model import Grammar
from partparse.parsing.engine import Engine, build_tree
from partparse.parsing.inputs import parse_sentences
from partparse.parsing.kernel.layout import CERTAIN
from partparse.parsing.loading import Rules
from partparse.parsing.runner import Runner, load_runner
from partparse.phrases.model import RecordId, SourceText
from partparse.text.batch import Batch, Excerpt, Passage, Sentence
from partparse.text.tagging.base import Tagger
from partparse.text.tagging.loading import GuideTagger, default_tagger, load_tagger
from partparse.text.tagging.uncertainty import alternative_taggings, discount_confidences
from partparse.text.tokens.abbreviations import Abbreviations, read_abbreviations
from partparse.tree import Parse, Token, Tree, flatten

if TYPE_CHECKING:
    from partparse.phrases.flat import FlatParse

_log = logging.getLogger(__name__)
_WORDS = "a sentence is a list of words without white space, such as ['Rain', 'fell']"


class TextParse(Parse, JsonRecordMixin):
    """The tree of a sentence of raw text, with `offsets` and `tag_confidences` for its tokens.

    `read_as` has the tokens that the kernel was given, so that a trace can parse them again.
    """

    __slots__ = ("_excerpt", "read_as", "tag_confidences")

    def __init__(
        self, parse: Parse, excerpt: Excerpt, tag_confidences: list[float], read_as: list[Token]
    ) -> None:
        super().__init__(parse.label, parse.children)
        self.dissolved, self.underspecified = parse.dissolved, parse.underspecified
        self.forbidden, self.tag_confidences = parse.forbidden, tag_confidences
        self._excerpt, self.read_as = excerpt, read_as

    @property
    def offsets(self) -> list[tuple[int, int]]:
        """Each token's `(start, end)` in the text."""
        return self._excerpt.offsets()

    @property
    def record(self) -> RecordId:
        """The number or id of its text, if that is one of many."""
        return self._excerpt.record

    @property
    def sentence(self) -> int:
        """Its number in its text, from 1."""
        return self._excerpt.number

    def heading(self) -> str:
        """A line such as "Record r7, sentence 2"."""
        return f"Record {printable(str(self.record))}, sentence {self.sentence}"

    def _source_text(self) -> SourceText:
        return self._excerpt.source_text()

    def extend_record(self, record: dict[str, Any]) -> None:
        """Add the sentence's place in the text to the JSON object of its tree."""
        words, record["file"], record["line"] = self._excerpt.sentence()
        if self.record is not None:
            record["record"] = self.record
        record["sentence"] = self.sentence
        for token, word, confidence in zip(
            record["tokens"], words, self.tag_confidences, strict=True
        ):
            token.update(
                word=word.text, confidence=confidence, start_char=word.start, end_char=word.end
            )
            if word.form != word.text:
                token["form"] = word.form


class Pipeline:
    """A tagger and a grammar. `TextParser` is its public face; other packages use it directly.

    `in_one_pass` says that the tagger is the grammar's own guide, which tags and parses at once.
    """

    def __init__(self, runner: Runner, tagger: Tagger) -> None:
        self.runner, self.tagger = runner, tagger
        self.in_one_pass = (
            isinstance(tagger, GuideTagger) and tagger.guide == self.runner.tables.guide
        )
        self.tag_set = runner.tag_set
        if self.tag_set.name == "upos":
            self.tag_set = self.tag_set._replace(lemma=tagger.lemma)
        self._check_tagger()

    def run(self, batch: Batch) -> Engine:
        """Tag and parse a batch in one pass, and return the engine whose chart holds the result."""
        state = self.runner.thread_state()
        state.raw_text.run(batch.types, batch.forms)
        return state.engine

    def parse_batch(self, batch: Batch) -> list[TextParse]:
        """The tree of each sentence."""
        if self.in_one_pass and batch.has_tokens:
            parses = self._parse_in_one_pass(batch)
        else:
            parses = list(map(self._tag_then_parse, batch.excerpts()))
        for parse in parses:
            parse.tag_set = self.tag_set
        return parses

    def flatten_batch(self, batch: Batch) -> "Iterable[FlatParse]":
        """What `flatten` gives for each tree, or the whole batch as one, which is faster."""
        from partparse.phrases.flat import FlatParse

        if not (self.in_one_pass and batch.has_tokens):
            return map(flatten, self.parse_batch(batch))
        engine, forms, names = self.run(batch), batch.forms, self.tagger.tags
        predicted = engine.predicted_tags()
        words = [forms[type - 1] if type else "" for type in batch.types]
        tags = [names[tag] if word else "" for tag, word in zip(predicted.best, words, strict=True)]
        confidences = [confidence / CERTAIN for confidence in predicted.confidences]
        brackets = engine.chart.confident_brackets(self.runner.tables.symbols, 0)
        source, forbidden = batch.source_text(), engine.forbidden
        return [FlatParse(words, tags, confidences, brackets, source, self.tag_set, forbidden)]

    def _parse_in_one_pass(self, batch: Batch) -> list[TextParse]:
        excerpts = list(batch.excerpts())
        engine = self.run(batch)
        untagged = [[Token(form, "") for form in excerpt.forms] for excerpt in excerpts]
        parses = engine.trees(untagged, self.runner.min_confidence, tagging=True)
        confidences = [confidence / CERTAIN for confidence in engine.predicted_tags().confidences]
        by_sentence = (confidences[first:last] for first, last in batch.spans())
        return list(map(TextParse, parses, excerpts, by_sentence, untagged))

    def brackets(self, batch: Batch) -> bytes:
        """The trees as lines of brackets."""
        if self.in_one_pass:
            self.run(batch)
            return self.runner.thread_state().raw_text.brackets(self.runner.min_confidence)
        return "".join(map(format_tree, self.parse_batch(batch))).encode()

    def parse_sentence(self, sentence: Sentence) -> TextParse:
        """Parse words that come without their text. Spaces stand in for what lay between them."""
        words, file, line = sentence
        offset, text = words[0].start if words else 0, ""
        for word in words:
            text += " " * (word.start - offset - len(text)) + word.text
        batch = self.tagger.tokenizer.make_batch(Passage(text, offset, file, line), [words])
        return self.parse_batch(batch)[0]

    def parse_words(self, words: Iterable[str]) -> TextParse:
        """The tree of one tokenised sentence, over the words as they were given."""
        if isinstance(words, str) or not isinstance(words, Iterable):
            raise PartparseError(f"{_WORDS}; got {reprlib.repr(words)}")
        sentence, start = Sentence([], None, 1), 0
        for word in words:
            if not is_field(word):
                raise PartparseError(f"{_WORDS}; got the item {reprlib.repr(word)}")
            if len(sentence.words) == limits.MAX_TOKENS:
                raise PartparseError(limits.TOO_MANY_TOKENS)
            sentence.words.append(self.tagger.tokenizer.make_word(word, start))
            start += len(word) + 1
        parse = self.parse_sentence(sentence)
        if any(word.form != word.text for word in sentence.words):
            _put_words(parse, (word.text for word in sentence.words))
        return parse

    def _tag_then_parse(self, excerpt: Excerpt) -> TextParse:
        """Parse with a separate tagger, and lower the confidence of brackets over doubtful tags."""
        forms = excerpt.forms
        guesses = self.tagger.guess(forms)
        tokens = [Token(form, guess.tag) for form, guess in zip(forms, guesses, strict=True)]
        readings = [tokens, *alternative_taggings(tokens, guesses)]
        engine = self.runner.engine()
        # No bracket reaches this confidence, so `dissolved` lists all the spans of each reading.
        parses = parse_sentences(engine, readings, CERTAIN + 1)
        best, *rivals = (parse.dissolved for parse in parses)
        spans = discount_confidences(best, guesses, rivals)
        heads = [position - 1 for position in engine.heads()[: len(spans)]]
        parse = build_tree(
            tokens, 0, spans[::-1], heads[::-1], self.runner.min_confidence / CERTAIN
        )
        parse.forbidden = parses[0].forbidden
        return TextParse(parse, excerpt, [round(guess.confidence, 4) for guess in guesses], tokens)

    def _check_tagger(self) -> None:
        """Refuse a tagger of another tag set, such as one left beside rules that were replaced."""
        tags, known = self.tagger.tags, self.runner.tables.tags
        unknown = sorted(tag for tag in tags if known and symbol_key(tag) not in known)
        cause = (
            f"the grammar lacks {len(unknown)} of this tagger's {len(tags)} tags "
            f"({' '.join(unknown[:6])}); `partparse learn --tagger` makes a pair that fits"
        )
        if len(unknown) == len(tags) or (len(unknown) > len(tags) / 2 and len(known) > len(tags)):
            raise InputError(cause, self.tagger.path)
        if unknown:
            _log.warning("%s: %s", self.tagger.path, cause)


def load_pipeline(
    rules: Rules | Grammar = "english",
    theta: float | None = None,
    tagger: str | os.PathLike[str] | None = None,
    abbreviations: Abbreviations | None = None,
    **settings: Any,
) -> Pipeline:
    """Load a grammar and its tagger. `TextParser` explains the arguments."""
    runner = load_runner(rules, theta, **settings)
    chosen = default_tagger(rules, runner.tables) if tagger is None else load_tagger(tagger)
    if abbreviations is not None:
        chosen = chosen.with_abbreviations(read_abbreviations(abbreviations))
    return Pipeline(runner, chosen)


def _put_words(tree: Tree, words: Iterator[str]) -> None:
    """Replace the tree's normalised words by those given, so that it lines up with a gold tree."""
    stack = [(tree, 0)]
    while stack:
        node, index = stack.pop()
        if index < len(node.children):
            stack.append((node, index + 1))
            child = node.children[index]
            if isinstance(child, Tree):
                stack.append((child, 0))
            else:
                node.children[index] = child._replace(word=next(words))
