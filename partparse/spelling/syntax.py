"""How well a word fits its place, by the confidence of the tagger and of the grammar."""

import math
from collections.abc import Sequence

from partparse.text.pipeline import Pipeline
from partparse.tree import Token

_REACH = 4  # tokens on each side


class Syntax:
    def __init__(self, pipeline: Pipeline) -> None:
        self._tagger, self._runner = pipeline.tagger, pipeline.runner
        self.tokenizer = self._tagger.tokenizer

    def fit(self, forms: Sequence[str], place: int, word: str) -> tuple[float, float]:
        """The log chance of the tags around `word`, and the brackets expected to be right."""
        before, after = forms[max(0, place - _REACH) : place], forms[place + 1 :][:_REACH]
        words = [*before, *self._tokens(word), *after]
        tokens = list(map(Token, words, self._tagger.tag(words)))
        [parse] = self._runner.parse_sentences([tokens])
        brackets = sum(span.confidence or 0 for span in parse.spans() + parse.dissolved)
        return math.log(max(self._tagger.probability(words), 1e-9)), brackets / len(words)

    def knows(self, word: str) -> bool:
        return self._tagger.knows(word)

    def _tokens(self, word: str) -> list[str]:
        return [token.form for token in self.tokenizer.words(word)]
