"""The public parser of raw text."""

import os
import re
import reprlib
from collections.abc import Iterable, Iterator

from partparse.errors import PartparseError
from partparse.formats.input import limits
from partparse.formats.records import is_field
from partparse.grammar.model import Grammar
from partparse.parsing.loading import ExtraRules, Rules
from partparse.parsing.parser import Parser, runner_of
from partparse.text.batch import Passage, Sentence
from partparse.text.pipeline import Pipeline, TextParse
from partparse.text.sentences import Reader
from partparse.text.tagger import load_tagger, own_tagger
from partparse.tree import Tree

_NO_TEXT = re.compile("[\0\ud800-\udfff]")
_WORDS = "a sentence is a list of words without white space, such as ['Rain', 'fell']"


class TextParser:
    """Splits, tokenises, tags and parses raw text. It can be shared between threads, and pickled.

    `tagger` is the path of a tagger file, or the name of a bundled grammar; the default is the
    tagger beside the rules, or else their guide. The other arguments are as for `Parser`.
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
    ) -> None:
        parser = Parser(
            rules, theta, extra_rules=extra_rules, precision=precision, encoding=encoding
        )
        chosen = (
            own_tagger(rules, runner_of(parser).tables) if tagger is None else load_tagger(tagger)
        )
        self._pipeline = Pipeline(parser, chosen)

    @property
    def theta(self) -> float:
        return self._pipeline.parser.theta

    def parse(self, text: str) -> list[TextParse]:
        """The tree of each sentence of a text."""
        if not isinstance(text, str):
            raise PartparseError(f"expected text as one string, got {reprlib.repr(text)}")
        if found := _NO_TEXT.search(text):
            raise PartparseError(f"{found[0]!r} at offset {found.start()} is not text")
        batches = Reader(self._pipeline.tagger.tokenizer, Passage("")).finish(text)
        return [parse for batch in batches for parse in self._pipeline.parse_batch(batch)]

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
            sentence.words.append(self._pipeline.tagger.tokenizer.given(word, start))
            start += len(word) + 1
        parse = self._pipeline.parse_sentence(sentence)
        if any(word.form != word.text for word in sentence.words):
            _put_words(parse, (word.text for word in sentence.words))
        return parse


def _put_words(tree: Tree, words: Iterator[str]) -> None:
    """A tree over the words as they were given lines up with a gold tree."""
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


def pipeline_of(parser: TextParser) -> Pipeline:
    """For the other packages. As a method, it would be public."""
    return parser._pipeline
