"""A loaded grammar at one θ. `Parser` is its public face; the other packages use it directly."""

import logging
import threading
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import chain, islice
from typing import Any, NamedTuple

from partparse.errors import PartparseError, check_percent
from partparse.formats.options import ReadOptions, for_grammar
from partparse.grammar.features import symbol_key
from partparse.grammar.file.writer import format_grammar
from partparse.grammar.model import Grammar
from partparse.parsing.engine import Engine
from partparse.parsing.inputs import RawTextInput, TaggedTextInput, TokenSplitter, parse_sentences
from partparse.parsing.kernel import matcher
from partparse.parsing.kernel.layout import CERTAIN
from partparse.parsing.kernel.tables import Tables
from partparse.parsing.loading import (
    ExtraRules,
    Rules,
    compile_text,
    counts_as,
    load_extra,
    load_tables,
    locate,
    with_user_rules,
)
from partparse.phrases.word_classes import grammar_tag_set
from partparse.tree import Parse, Token

_log = logging.getLogger(__name__)
_TAGS_CHECKED = 2_000
_BATCH_TOKENS = 2_000
_CLASSIC_THETA = (
    "this classic grammar chose its groups at θ = %g, and only learning again can change that; "
    "θ = %g just dissolves the brackets of rules with a higher error rate, and can add none"
)


class ThreadState(NamedTuple):
    """What each thread has for itself: an engine, and its caches of encoded spellings."""

    engine: Engine
    tagged_text: TaggedTextInput
    raw_text: RawTextInput


class Runner:
    """Parses with a grammar's tables, and dissolves the brackets that θ does not allow.

    `max_error` is the highest error that a bracket may have, in percent, and `min_confidence` the
    same limit out of `CERTAIN`. `encoding` and `extra`, the texts of the extra rules by their
    paths, let a trace read the rules again. It can be shared between threads, and pickled.
    """

    def __init__(
        self,
        tables: Tables,
        theta: float | None,
        encoding: str | None = None,
        extra: dict[str, str] | None = None,
    ) -> None:
        self.tables, self.encoding = tables, encoding
        self.extra = extra
        classic = self.tables.method == "classic"
        self.theta = self.tables.theta if theta is None else check_percent(theta, "θ")
        # A classic grammar's own θ chose its groups in learning, and dissolves nothing.
        limit = 100 if classic and self.theta == self.tables.theta else self.theta
        self.min_confidence = CERTAIN - round(100 * limit)
        self.max_error = (CERTAIN - self.min_confidence) / 100
        head_rules = tables.outline["heads"].get("NP", ()) if tables.outline else ()
        self.tag_set = grammar_tag_set(tables.tags, tables.upos)._replace(
            is_head_final=any(mode == "last" and "NP" in labels for mode, labels in head_rules),
            counts_as=counts_as(tables),
        )
        self._tags_checked = self._tags_unknown = 0
        self._local = threading.local()
        if classic and theta is not None and theta != self.tables.theta:
            _log.warning(_CLASSIC_THETA, self.tables.theta, theta)
        notice_if_slow()

    def read_options(self, options: ReadOptions) -> ReadOptions:
        """Return the options that read dependencies with this grammar's projection and tags."""
        return for_grammar(options, self.tables.projection, self.tables.upos)

    def parse(self, sentence: list[Token]) -> Parse:
        return next(self.parse_many([sentence]))

    def parse_many(self, sentences: Iterable[list[Token]]) -> Iterator[Parse]:
        """The tree of each sentence, in order. It reads a few hundred sentences ahead."""
        for batch in batches(sentences, _BATCH_TOKENS):
            self.check_tags(chain.from_iterable(batch))
            yield from self.parse_sentences(batch)

    def parse_sentences(self, sentences: list[list[Token]]) -> list[Parse]:
        """The trees of one batch."""
        parses = parse_sentences(self.engine(), sentences, self.min_confidence)
        for parse in parses:
            parse.tag_set = self.tag_set
        return parses

    def parse_text(self, text: bytes, split: TokenSplitter) -> bytes:
        """Whole lines of tagged text as lines of brackets."""
        return self.thread_state().tagged_text.parse(text, split, self.min_confidence)

    def engine(self) -> Engine:
        return self.thread_state().engine

    def thread_state(self) -> ThreadState:
        if not hasattr(self._local, "state"):
            engine = Engine(self.tables)
            self._local.state = ThreadState(engine, TaggedTextInput(engine), RawTextInput(engine))
        state: ThreadState = self._local.state
        return state

    def check_tags(self, tokens: Iterable[Token]) -> None:
        """Warn, once, if most of the first tokens have tags that the grammar has never seen."""
        if self._tags_checked >= _TAGS_CHECKED or not self.tables.tags:
            return
        tags = Counter(symbol_key(token.tag) for token in islice(tokens, _TAGS_CHECKED))
        unknown = [tag for tag, _ in tags.most_common() if tag not in self.tables.tags]
        self._tags_checked += tags.total()
        self._tags_unknown += sum(tags[tag] for tag in unknown)
        if unknown and 2 * self._tags_unknown > self._tags_checked:
            self._tags_checked = _TAGS_CHECKED
            _log.warning("%s", _describe_unknown(unknown, self.tables))

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_local"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _local=threading.local())


def load_runner(
    rules: Rules | Grammar = "english",
    theta: float | None = None,
    *,
    extra_rules: ExtraRules = None,
    precision: float | None = None,
    encoding: str | None = None,
) -> Runner:
    """Load a grammar. `Parser` explains the arguments."""
    if theta is not None and precision is not None:
        raise PartparseError("give θ or a precision, not both: the precision chooses θ")
    extra = load_extra(extra_rules, encoding)
    tables = with_user_rules(*_tables_of(rules, encoding), extra)
    if precision is not None:
        theta = theta_for(check_percent(precision, "precision"), tables.thetas)
    return Runner(tables, theta, encoding, extra)


def batches(sentences: Iterable[list[Token]], tokens: int) -> Iterator[list[list[Token]]]:
    """Group sentences into batches of about so many tokens.

    If reading a sentence fails, the sentences before it are yielded before the error is raised.
    """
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


def theta_for(precision: float, thetas: Sequence[Sequence[float]]) -> float:
    """The θ that gives a precision, interpolated between measured pairs of the two."""
    if not thetas:
        raise PartparseError(
            "this grammar has no table of precisions, since it is classic, from an earlier release "
            "or from too few trees; use -θ, or learn it again"
        )
    lower, loosest = thetas[0]
    for higher, theta in thetas:
        if precision <= higher:
            share = (higher - precision) / (higher - lower) if higher > lower else 0
            return round(theta + share * (loosest - theta), 1)
        lower, loosest = higher, theta
    raise PartparseError(
        f"the highest precision that this grammar can promise is {lower:g}%; "
        f"ask for that, or try a θ below {loosest:g}"
    )


def _tables_of(rules: Rules | Grammar, encoding: str | None) -> tuple[Tables, str]:
    if not isinstance(rules, Grammar):
        return load_tables(rules, encoding), locate(rules)
    # Compiled from its text, so that a bracket's `rule` is the line that `save` gives it.
    return compile_text(format_grammar(rules), "<grammar>"), "<grammar>"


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
