"""How well a word fits its place, by the confidence of the tagger and of the grammar."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from partparse.text.pipeline import Pipeline
from partparse.tree import Token

_WINDOW = 4  # tokens on each side


class SyntaxFit(NamedTuple):
    """How well a word fits the tokens around it. Higher is better."""

    tagger: float  # the log probability that all their tags are right
    grammar: float  # the expected number of right brackets, per token


class SyntaxScorer:
    """Scores a word in its sentence with the tagger and the grammar of a pipeline."""

    def __init__(self, pipeline: Pipeline) -> None:
        self._tagger, self._runner = pipeline.tagger, pipeline.runner
        self.tokenizer = self._tagger.tokenizer

    def score(self, forms: Sequence[str], index: int, word: str) -> SyntaxFit:
        """Tag and parse the tokens near `forms[index]`, with `word` in its place."""
        before, after = forms[max(0, index - _WINDOW) : index], forms[index + 1 :][:_WINDOW]
        words = [*before, *(token.form for token in self.tokenizer.words(word)), *after]
        tokens = list(map(Token, words, self._tagger.tag(words)))
        [parse] = self._runner.parse_sentences([tokens])
        brackets = sum(span.confidence or 0 for span in parse.spans() + parse.dissolved)
        log_probability = math.log(max(self._tagger.probability(words), 1e-9))
        return SyntaxFit(tagger=log_probability, grammar=brackets / len(words))

    def knows(self, word: str) -> bool:
        """Whether the tagger saw this word in training."""
        return self._tagger.knows(word)
