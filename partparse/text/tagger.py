"""Tagging words with a conditional random field."""

import os
import threading
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import pycrfsuite

from partparse.errors import InputError
from partparse.formats.input.paths import read_chunks
from partparse.parsing.loading import BUNDLED, Rules, locate
from partparse.text.features import Features
from partparse.text.storage import unpack
from partparse.text.tokenizer import Tokenizer

_SUFFIX = ".tagger"
_SURE = 0.95  # above this, a tag's rival is not worth looking for


class Guess(NamedTuple):
    """A tag, the chance that it is right and, unless that is nearly 1, the next best tag."""

    tag: str
    confidence: float
    rival: str | None


class Tagger:
    """The content of a tagger file, at work. It can be shared between threads, and pickled."""

    def __init__(self, data: bytes, path: str) -> None:
        self.path, self._data = path, data
        self.model = unpack(data, path)  # CRFsuite reads `model.crf` in place
        self.tokenizer = Tokenizer(self.model.conventions, self.model.lexicon)
        self._features = Features(self.model.lexicon)
        self._local = threading.local()
        self.tags: list[str] = self._crf().labels()

    def tag(self, words: Sequence[str]) -> list[str]:
        """The likeliest tags of a sentence."""
        return self._crf().tag(self._features(words)) if words else []

    def guess(self, words: Sequence[str]) -> list[Guess]:
        """The same tags, each with how sure it is."""
        marginal = self._crf().marginal
        guesses = []
        for position, tag in enumerate(self.tag(words)):
            confidence, rival = marginal(tag, position), None
            if confidence < _SURE:
                rival = max((marginal(t, position), t) for t in self.tags if t != tag)[1]
            guesses.append(Guess(tag, confidence, rival))
        return guesses

    def probability(self, words: Sequence[str]) -> float:
        """The chance that all the tags of `tag` are right."""
        return float(self._crf().probability(self.tag(words))) if words else 1.0

    def knows(self, word: str) -> bool:
        return self.tokenizer.knows(word)

    def _crf(self) -> Any:
        if not hasattr(self._local, "crf"):
            self._local.crf = pycrfsuite.Tagger()
            self._local.crf.open_inmemory(self.model.crf)
        return self._local.crf

    def __reduce__(self) -> tuple[Any, ...]:
        return _revive, (self._data, self.path)


@lru_cache(1)
def _revive(data: bytes, path: str) -> Tagger:
    """A worker gets the tagger with each task, and unpacks it once."""
    return Tagger(data, path)


def tagger_beside(rules: Rules) -> str:
    """Where the tagger of a rule file is kept: `x.tagger` for `x.rules`, or for plain `x`."""
    return locate(rules).removesuffix(".gz").removesuffix(".rules") + _SUFFIX


def load_tagger(name: str | os.PathLike[str]) -> Tagger:
    """A tagger file, or the tagger of a bundled grammar."""
    path = tagger_beside(name) if name in BUNDLED else os.fspath(name)
    if not Path(path).is_file():
        cause = (
            "no such tagger; `partparse learn --tagger` makes one beside the rules, and --tagger "
            "names another, such as `english`"
        )
        raise InputError(cause, path)
    return Tagger(b"".join(read_chunks(os.path.abspath(path))), path)
