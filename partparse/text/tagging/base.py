"""What every kind of tagger offers."""

import pickle
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from partparse.text.tokens.tokenizer import Tokenizer

SURE = 0.95  # above this, a tag's rival is not worth looking for


class Guess(NamedTuple):
    """A tag, the chance that it is right and, unless that is nearly 1, the next best tag."""

    tag: str
    confidence: float
    rival: str | None


class Tagger(ABC):
    """It can be shared between threads, and pickled."""

    path: str
    tokenizer: Tokenizer
    tags: list[str]
    treebank: str  # a fingerprint of the words and tags that it learned from

    @abstractmethod
    def guess(self, words: Sequence[str]) -> list[Guess]:
        """The likeliest tags of a sentence, each with how sure it is."""

    @abstractmethod
    def probability(self, words: Sequence[str]) -> float:
        """The chance that all those tags are right."""

    @abstractmethod
    def arguments(self) -> tuple[Any, ...]:
        """Those that make this tagger again."""

    def tag(self, words: Sequence[str]) -> list[str]:
        return [guess.tag for guess in self.guess(words)]

    def knows(self, word: str) -> bool:
        return self.tokenizer.knows(word)

    @cached_property
    def _recipe(self) -> bytes:
        return pickle.dumps((type(self), self.arguments()))

    def __reduce__(self) -> tuple[Any, ...]:
        return _revive, (self._recipe,)


@lru_cache(1)
def _revive(recipe: bytes) -> Tagger:
    """A worker gets the tagger with each task, and builds it once."""
    kind, arguments = pickle.loads(recipe)
    tagger: Tagger = kind(*arguments)
    return tagger
