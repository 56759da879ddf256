"""The public parser of raw text."""

import logging
import os
import re
import reprlib
from collections.abc import Iterable
from typing import Any

from partparse.errors import InputError, PartparseError
from partparse.formats.input import limits
from partparse.formats.records import is_field
from partparse.grammar.features import symbol_key
from partparse.grammar.model import Grammar
from partparse.parsing.engine import _build_tree
from partparse.parsing.kernel.layout import CERTAIN
from partparse.parsing.loading import Rules
from partparse.parsing.parser import Parser
from partparse.text.doubt import discount, rival_readings
from partparse.text.sentences import Sentence, split_text
from partparse.text.tagger import load_tagger, tagger_beside
from partparse.text.tokenizer import Word
from partparse.tree import Parse, Span, Token

_log = logging.getLogger(__name__)
_NO_TEXT = re.compile("[\0\ud800-\udfff]")
_WORDS = "a sentence is a list of words without white space, such as ['Rain', 'fell']"


class TextParse(Parse):
    """A sentence of raw text. For each token, it has `offsets` and `tag_confidences`."""

    __slots__ = ("_given_spans", "_sentence", "tag_confidences")

    def __init__(
        self, parse: Parse, sentence: Sentence, tag_confidences: list[float], given: list[Span]
    ) -> None:
        super().__init__(parse.label, parse.children)
        self.dissolved, self.underspecified = parse.dissolved, parse.underspecified
        self.tag_confidences = tag_confidences
        self._sentence, self._given_spans = sentence, given

    @property
    def offsets(self) -> list[tuple[int, int]]:
        """Each token's `(start, end)` in the text."""
        return [(word.start, word.end) for word in self._sentence.words]

    @property
    def _given_tags(self) -> dict[tuple[str, int, int], float]:
        """The confidence that each bracket would have if the tags were certain."""
        return {span[:3]: span.confidence or 0.0 for span in reversed(self._given_spans)}

    def _extend_record(self, record: dict[str, Any]) -> None:
        """Add to the JSON of the tree what ties it to the text."""
        words, record["file"], record["line"] = self._sentence
        for token, word, sure in zip(record["tokens"], words, self.tag_confidences, strict=True):
            token.update(word=word.text, confidence=sure, start_char=word.start, end_char=word.end)
            if word.form != word.text:
                token["form"] = word.form


class TextParser:
    """Splits, tokenises, tags and parses raw text. It can be shared between threads, and pickled.

    `rules`, `theta` and `encoding` are as for `Parser`. `tagger` is the path of a tagger file, or
    the name of a bundled grammar; the default is the tagger beside the rules.
    """

    def __init__(
        self,
        rules: Rules | Grammar = "english",
        theta: float | None = None,
        *,
        tagger: str | os.PathLike[str] | None = None,
        encoding: str | None = None,
    ) -> None:
        self._parser = Parser(rules, theta, encoding=encoding)
        if tagger is None:
            if isinstance(rules, Grammar):
                raise PartparseError("a grammar in memory has no tagger beside it; name one")
            tagger = tagger_beside(rules)
        self._tagger = load_tagger(tagger)
        self._check_tagger()

    @property
    def theta(self) -> float:
        return self._parser.theta

    def parse(self, text: str) -> list[TextParse]:
        """The tree of each sentence of a text."""
        if not isinstance(text, str):
            raise PartparseError(f"expected text as one string, got {reprlib.repr(text)}")
        if found := _NO_TEXT.search(text):
            raise PartparseError(f"{found[0]!r} at offset {found.start()} is not text")
        return list(map(self._parse_sentence, split_text(text, self._tagger.tokenizer)))

    def parse_words(self, words: Iterable[str]) -> TextParse:
        """The tree of one tokenised sentence. Offsets count as if spaces joined the words."""
        if isinstance(words, str) or not isinstance(words, Iterable):
            raise PartparseError(f"{_WORDS}; got {reprlib.repr(words)}")
        sentence, start = Sentence([], None, 1), 0
        for word in words:
            if not is_field(word):
                raise PartparseError(f"{_WORDS}; got the item {reprlib.repr(word)}")
            if len(sentence.words) == limits.MAX_TOKENS:
                raise PartparseError(limits.TOO_MANY_TOKENS)
            sentence.words.append(Word(word, start, start + len(word), word))
            start += len(word) + 1
        return self._parse_sentence(sentence)

    def _parse_sentences(self, sentences: list[Sentence]) -> list[TextParse]:
        return list(map(self._parse_sentence, sentences))

    def _parse_sentence(self, sentence: Sentence) -> TextParse:
        forms = [word.form for word in sentence.words]
        guesses = self._tagger.guess(forms)
        tokens = [Token(form, guess.tag) for form, guess in zip(forms, guesses, strict=True)]
        # With a limit that no bracket reaches, each parse is a plain list of all its spans.
        readings = [tokens, *rival_readings(tokens, guesses)]
        parses = self._parser._engine().parse_sentences(readings, CERTAIN + 1)
        given, *rivals = (parse.dissolved for parse in parses)
        spans = discount(given, guesses, rivals)
        parse = _build_tree(tokens, 0, spans[::-1], self._parser._least / CERTAIN)
        return TextParse(parse, sentence, [round(guess.confidence, 4) for guess in guesses], given)

    def _check_tagger(self) -> None:
        """A tagger from another treebank may have stayed behind when the rules were replaced."""
        tags, known = self._tagger.tags, self._parser._tables.tags
        unknown = sorted(tag for tag in tags if symbol_key(tag) not in known)
        cause = (
            f"the grammar lacks {len(unknown)} of this tagger's {len(tags)} tags "
            f"({' '.join(unknown[:6])}); `partparse learn --tagger` makes a pair that fits"
        )
        if len(unknown) == len(tags) or (len(unknown) > len(tags) / 2 and len(known) > len(tags)):
            raise InputError(cause, self._tagger.path)
        if unknown:
            _log.warning("%s: %s", self._tagger.path, cause)
