"""What every kind of tagger offers."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from partparse.text.tokenizer import Tokenizer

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

    def tag(self, words: Sequence[str]) -> list[str]:
        return [guess.tag for guess in self.guess(words)]

    def knows(self, word: str) -> bool:
        return self.tokenizer.knows(word)
