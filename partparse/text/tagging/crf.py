"""Tagging words with a conditional random field."""

import threading
from collections.abc import Sequence
from typing import Any

import pycrfsuite

from partparse.text.tagging.base import CONFIDENT, Guess, Tagger
from partparse.text.tagging.features import FeatureExtractor
from partparse.text.tagging.storage import CrfModel
from partparse.text.tokens.tokenizer import Tokenizer


class CrfTagger(Tagger):
    """Tags with CRFsuite, from a tagger file of version 1 or 3."""

    def __init__(self, model: CrfModel, path: str) -> None:
        self.path, self.treebank = path, model.treebank
        self.model = model  # CRFsuite reads `model.crf` in place
        self.tokenizer = Tokenizer(self.model.conventions, self.model.lexicon)
        self.packed_lemmas = model.lemmas
        self._features = FeatureExtractor(self.model.lexicon)
        self._local = threading.local()
        self.tags: list[str] = self._crf().labels()

    def tag(self, words: Sequence[str]) -> list[str]:
        return self._crf().tag(self._features(words)) if words else []

    def guess(self, words: Sequence[str]) -> list[Guess]:
        marginal = self._crf().marginal
        guesses = []
        for position, tag in enumerate(self.tag(words)):
            confidence, runner_up = marginal(tag, position), None
            if confidence < CONFIDENT:
                _, runner_up = max((marginal(t, position), t) for t in self.tags if t != tag)
            guesses.append(Guess(tag, confidence, runner_up))
        return guesses

    def probability(self, words: Sequence[str]) -> float:
        return float(self._crf().probability(self.tag(words))) if words else 1.0

    def _crf(self) -> Any:
        """Return this thread's CRFsuite tagger, which keeps the state of its last sentence."""
        if not hasattr(self._local, "crf"):
            self._local.crf = pycrfsuite.Tagger()
            self._local.crf.open_inmemory(self.model.crf)
        return self._local.crf

    def init_arguments(self) -> tuple[Any, ...]:
        return self.model, self.path
