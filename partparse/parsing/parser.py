"""The public parser."""

import logging
import threading
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain, islice
from typing import Any

from partparse.formats import check_sentence
from partparse.grammar.content import check_percent
from partparse.grammar.features import symbol_key
from partparse.grammar.model import Grammar
from partparse.parsing.engine import Engine, Splitter
from partparse.parsing.kernel import matcher
from partparse.parsing.kernel.layout import CERTAIN
from partparse.parsing.kernel.tables import Tables
from partparse.parsing.loading import Rules, compile_text, load_tables
from partparse.tree import Parse, Token

_log = logging.getLogger(__name__)
_BATCH_TOKENS = 2_000
_TAGS_CHECKED = 2_000
_CLASSIC_THETA = (
    "this classic grammar chose its groups at θ = %g, and only learning again can change that; "
    "θ = %g just dissolves the brackets of rules with a higher error rate, and can add none"
)


class Parser:
    """Parses tagged sentences. It can be shared between threads, and pickled.

    `rules` is the path of a rule file, the name of a bundled grammar, or what `learn` returned.
    Brackets whose chance of being wrong is above `theta` percent are dissolved. The default is the
    grammar's own θ, and 100 keeps every guess. `encoding` is for a rule file that is not Unicode.
    """

    def __init__(
        self,
        rules: Rules | Grammar = "english",
        theta: float | None = None,
        *,
        encoding: str | None = None,
    ) -> None:
        self._tables, self._encoding = _tables_of(rules, encoding), encoding
        classic = self._tables.method == "classic"
        self._theta = self._tables.theta if theta is None else check_percent(theta, "θ")
        # A classic grammar's θ did its work when the groups were chosen.
        limit = 100 if classic and self._theta == self._tables.theta else self._theta
        self._least = CERTAIN - round(100 * limit)
        self._known_tags: Counter[bool] = Counter()
        self._local = threading.local()
        if classic and theta is not None and theta != self._tables.theta:
            _log.warning(_CLASSIC_THETA, self._tables.theta, theta)
        notice_if_slow()

    @property
    def theta(self) -> float:
        return self._theta

    def parse(self, sentence: Iterable[tuple[str, str]]) -> Parse:
        """The tree of one sentence of `(word, tag)` pairs."""
        return next(self.parse_many([sentence]))

    def parse_many(self, sentences: Iterable[Iterable[tuple[str, str]]]) -> Iterator[Parse]:
        """The tree of each sentence, in order. It reads a few hundred sentences ahead."""
        for batch in batches(map(check_sentence, sentences), _BATCH_TOKENS):
            self._check_tags(chain.from_iterable(batch))
            yield from self._parse_sentences(batch)

    def _parse_sentences(self, sentences: list[list[Token]]) -> list[Parse]:
        return self._engine().parse_sentences(sentences, self._least)

    def _parse_text(self, text: bytes, split: Splitter) -> bytes:
        return self._engine().parse_text(text, split, self._least)

    def _engine(self) -> Engine:
        if not hasattr(self._local, "engine"):
            self._local.engine = Engine(self._tables)
        engine: Engine = self._local.engine
        return engine

    def _check_tags(self, tokens: Iterable[Token]) -> None:
        """Warn, once, if most of the first tokens have tags that the grammar has never seen."""
        if self._known_tags.total() >= _TAGS_CHECKED:
            return
        tags = Counter(symbol_key(token.tag) for token in islice(tokens, _TAGS_CHECKED))
        unknown = [tag for tag, _ in tags.most_common() if tag not in self._tables.tags]
        missed = sum(tags[tag] for tag in unknown)
        self._known_tags.update({False: missed, True: tags.total() - missed})
        if unknown and self._known_tags[False] > self._known_tags[True]:
            self._known_tags[True] = _TAGS_CHECKED
            _log.warning("%s", _describe_unknown(unknown, self._tables))

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_local"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _local=threading.local())


def batches(sentences: Iterable[list[Token]], tokens: int) -> Iterator[list[list[Token]]]:
    """Runs of about so many tokens. Sentences before a bad one are handed over before its error."""
    batch: list[list[Token]] = []
    size = 0
    try:
        for sentence in sentences:
            batch.append(sentence)
            size += len(sentence) + 1
            if size >= tokens:
                yield batch
                batch, size = [], 0
    except (ValueError, OSError):
        if batch:
            yield batch
        raise
    if batch:
        yield batch


def _tables_of(rules: Rules | Grammar, encoding: str | None) -> Tables:
    if not isinstance(rules, Grammar):
        return load_tables(rules, encoding)
    from partparse.grammar.writer import format_grammar

    # Through the text, so that each bracket's rule is the line that `save` will give it.
    return compile_text(format_grammar(rules), "<grammar>")


def _describe_unknown(unknown: list[str], tables: Tables) -> str:
    folded = {tag.lower() for tag in tables.tags}
    other_case = sum(tag.lower() in folded for tag in unknown) > len(unknown) / 2
    hint = "they differ in letter case" if other_case else "is this another tag set?"
    names = " ".join(unknown[:10]) + " ..." * (len(unknown) > 10)
    return f"most tags are unknown to the grammar ({hint}): {names}"


@cache
def notice_if_slow() -> None:
    if not matcher.COMPILED:
        _log.warning(
            "the kernel is not compiled, so partparse is much slower; "
            "install a C compiler and reinstall it"
        )
