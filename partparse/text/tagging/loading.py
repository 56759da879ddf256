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
from partparse.text.tagging.base import SURE, Guess, Tagger
from partparse.text.tagging.storage import unpack
from partparse.text.tokens.conventions import Conventions
from partparse.text.tokens.tokenizer import Tokenizer
from partparse.tree import Token


class GuideTagger(Tagger):
    """A guide that has learned to tag."""

    def __init__(self, guide: Guide, path: str) -> None:
        self.guide, self.path, self.tags = guide, path, guide.tags
        known = frozenset(chain(guide.inputs.get("word", ()), *guide.lexicon.values()))
        try:
            self.treebank = guide.text["treebank"]
            self.tokenizer = Tokenizer(Conventions(**guide.text["conventions"]), known)
        except (KeyError, TypeError, ValueError, AttributeError):
            raise InputError("the guide does not say how to cut text into tokens", path) from None

    def guess(self, words: Sequence[str]) -> list[Guess]:
        if not words:
            return []
        engine = self._runner.engine()
        engine.parse_sentences([[Token(word, "") for word in words]], 0, tagging=True)
        return [
            Guess(
                self.tags[tag], sure / CERTAIN, self.tags[rival] if sure < SURE * CERTAIN else None
            )
            for tag, rival, sure in engine.guesses()[1:-1]
        ]

    def probability(self, words: Sequence[str]) -> float:
        return math.prod(guess.confidence for guess in self.guess(words))

    @cached_property
    def _runner(self) -> Runner:
        from partparse.parsing.compiling.compiler import compile_grammar

        return Runner(compile_grammar(Grammar([], HeadTable("none", {}), guide=self.guide)), None)

    def arguments(self) -> tuple[Any, ...]:
        return self.guide, self.path


def own_tagger(rules: Rules | Grammar, tables: Tables) -> Tagger:
    """The tagger beside the rules, or else their guide."""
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
    """A tagger file, or the tagger of a bundled grammar."""
    if name in BUNDLED:
        return own_tagger(name, load_tables(name))
    path = os.fspath(name)
    if not Path(path).is_file():
        cause = (
            "no such tagger; `partparse learn --tagger` makes one beside the rules, and --tagger "
            "names another, such as `english`. For English text, `--rules english` needs none"
        )
        raise InputError(cause, path)
    model = unpack(b"".join(read_chunks(os.path.abspath(path))), path)
    if isinstance(model, Guide):
        return GuideTagger(model, path)
    from partparse.text.tagging.crf import CrfTagger

    return CrfTagger(model, path)
