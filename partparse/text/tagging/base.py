"""The interface that all taggers share."""

import pickle
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple, Self

from partparse.text.tagging.lemmas import PackedLemmas, unpack_lemmas
from partparse.text.tokens.tokenizer import Tokenizer

CONFIDENT = 0.95  # a tag with this probability or more gets no runner-up


class Guess(NamedTuple):
    """A tag, the probability that it is right and, if that is below `CONFIDENT`, the next best."""

    tag: str
    confidence: float
    runner_up: str | None


class Tagger(ABC):
    """A part-of-speech tagger with its tokenizer. It can be shared between threads, and pickled."""

    path: str  # for messages
    tokenizer: Tokenizer
    tags: list[str]
    treebank: str  # a fingerprint of the words and tags that it learned from
    packed_lemmas: PackedLemmas  # empty if the treebank had none
    _abbreviations: Sequence[str] = ()

    @abstractmethod
    def guess(self, words: Sequence[str]) -> list[Guess]:
        """Return the likeliest tag of each word of a sentence, with its confidence."""

    @abstractmethod
    def probability(self, words: Sequence[str]) -> float:
        """Return the probability that all the likeliest tags of a sentence are right."""

    @abstractmethod
    def init_arguments(self) -> tuple[Any, ...]:
        """Return the arguments with which the constructor rebuilds this tagger after pickling."""

    def tag(self, words: Sequence[str]) -> list[str]:
        return [guess.tag for guess in self.guess(words)]

    def knows(self, word: str) -> bool:
        return self.tokenizer.knows(word)

    def lemma(self, form: str, tag: str) -> str | None:
        """Return the treebank's lemma of a word with this tag, or None if it has not seen them."""
        return self._lemmas.get((form, tag)) or self._lemmas.get((form.lower(), tag))

    def with_abbreviations(self, abbreviations: Sequence[str]) -> Self:
        """Return a copy whose tokenizer also knows these, which are from `read_abbreviations`."""
        tagger, old = type(self)(*self.init_arguments()), self.tokenizer
        tagger._abbreviations = abbreviations
        tagger.tokenizer = Tokenizer(old.conventions, old.known, abbreviations)
        return tagger

    @cached_property
    def _lemmas(self) -> dict[tuple[str, str], str]:
        return unpack_lemmas(self.packed_lemmas)

    @cached_property
    def _pickled(self) -> bytes:
        return pickle.dumps((type(self), self.init_arguments(), self._abbreviations))

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self._pickled,)


@lru_cache(1)
def _unpickle(pickled: bytes) -> Tagger:
    """Rebuild a tagger. A worker gets the same one with each task, so the last is cached."""
    tagger_class, arguments, abbreviations = pickle.loads(pickled)
    tagger: Tagger = tagger_class(*arguments)
    return tagger.with_abbreviations(abbreviations) if abbreviations else tagger
