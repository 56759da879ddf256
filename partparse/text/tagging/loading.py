"""Finding the tagger of a grammar, and tagging with a guide."""

import math
import os
from collections.abc import Sequence
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any

from partparse.errors import InputError, PartparseError
from partparse.formats.input.paths import read_chunks
from partparse.grammar.guide import Guide
from partparse.grammar.model import Grammar
from partparse.heads import HeadTable
from partparse.parsing.inputs import parse_sentences
from partparse.parsing.kernel.layout import CERTAIN
from partparse.parsing.kernel.tables import Tables
from partparse.parsing.loading import (
    BUNDLED,
    Rules,
    is_no_grammar,
    load_tables,
    locate,
    tagger_beside,
)
from partparse.parsing.runner import Runner
from partparse.text.tagging.base import CONFIDENT, Guess, Tagger
from partparse.text.tagging.storage import TEXT_VERSION, unpack_tagger
from partparse.text.tokens.conventions import Conventions
from partparse.text.tokens.tokenizer import Tokenizer
from partparse.tree import Token


class GuideTagger(Tagger):
    """Tags with a guide that has learned to."""

    def __init__(self, guide: Guide, path: str) -> None:
        self.guide, self.path, self.tags = guide, path, guide.tags
        known = frozenset(chain(guide.inputs.get("word", ()), *guide.lexicon.values()))
        if guide.text.get("version", 1) not in range(1, TEXT_VERSION + 1):
            raise InputError("this guide's tokenizer is too new; upgrade partparse", path)
        self.packed_lemmas = guide.text.get("lemmas", {})
        try:
            self.treebank = guide.text["treebank"]
            self.tokenizer = Tokenizer(Conventions(**guide.text["conventions"]), known)
        except (KeyError, TypeError, ValueError, AttributeError):
            raise InputError("the guide does not say how to cut text into tokens", path) from None

    def guess(self, words: Sequence[str]) -> list[Guess]:
        if not words:
            return []
        engine = self._runner.engine()
        parse_sentences(engine, [[Token(word, "") for word in words]], 0, tagging=True)
        tags, confident = self.tags, CONFIDENT * CERTAIN
        guesses = [
            Guess(tags[tag], score / CERTAIN, tags[runner_up] if score < confident else None)
            for tag, runner_up, score in zip(*engine.predicted_tags(), strict=True)
        ]
        return guesses[1:-1]  # without the sentence's edges

    def probability(self, words: Sequence[str]) -> float:
        return math.prod(guess.confidence for guess in self.guess(words))

    @cached_property
    def _runner(self) -> Runner:
        """The kernel runs a guide only as part of a grammar, so this is one without rules."""
        from partparse.parsing.compiling.compiler import compile_grammar

        return Runner(compile_grammar(Grammar([], HeadTable("none", {}), guide=self.guide)), None)

    def init_arguments(self) -> tuple[Any, ...]:
        return self.guide, self.path


def default_tagger(rules: Rules | Grammar, tables: Tables) -> Tagger:
    """Return a grammar's default tagger: the file beside its rules, or else its guide."""
    if is_no_grammar(rules):
        return load_tagger("english")
    guide = tables.guide if tables.guide and tables.guide.tags else None
    if isinstance(rules, Grammar):
        if not guide:
            raise PartparseError("a grammar in memory has no tagger beside it; name one")
        return GuideTagger(guide, "<grammar>")
    if guide and (rules in BUNDLED or not os.path.exists(tagger_beside(rules))):
        return GuideTagger(guide, locate(rules))
    return load_tagger(tagger_beside(rules))


def load_tagger(name: str | os.PathLike[str]) -> Tagger:
    """Load a tagger file, or the tagger of the bundled grammar of that name."""
    if name in BUNDLED:
        return default_tagger(name, load_tables(name))
    path = os.fspath(name)
    if not Path(path).is_file():
        cause = (
            "no such tagger; `partparse learn --tagger` makes one beside the rules, and --tagger "
            "names another, such as `english`. For English text, `--rules english` needs none"
        )
        raise InputError(cause, path)
    model = unpack_tagger(b"".join(read_chunks(os.path.abspath(path))), path)
    if isinstance(model, Guide):
        return GuideTagger(model, path)
    from partparse.text.tagging.crf import CrfTagger

    return CrfTagger(model, path)
