"""The public parser."""

from collections.abc import Iterable, Iterator
from itertools import chain

from partparse.errors import PartparseError
from partparse.formats import check_sentence
from partparse.grammar.content import check_percent
from partparse.grammar.file.writer import format_grammar
from partparse.grammar.model import Grammar
from partparse.parsing.kernel.tables import Tables
from partparse.parsing.loading import (
    ExtraRules,
    Rules,
    compile_text,
    load_extra,
    load_tables,
    locate,
    with_added,
)
from partparse.parsing.runner import Runner
from partparse.tree import Parse, Token

_BATCH_TOKENS = 2_000


class Parser:
    """Parses tagged sentences. It can be shared between threads, and pickled.

    `rules` is the path of a rule file, the name of a bundled grammar, or what `learn` returned.
    Brackets whose chance of being wrong is above `theta` percent are dissolved. The default is the
    grammar's own θ, and 100 keeps every guess. Or `precision` chooses θ, so that this percentage of
    the brackets is right. `encoding` is for a rule file that is not Unicode.
    `extra_rules` is the path of a file of your own rules, or a list of paths. They fire before the
    grammar's, and `rules="none"` runs them alone.
    """

    def __init__(
        self,
        rules: Rules | Grammar = "english",
        theta: float | None = None,
        *,
        extra_rules: ExtraRules = None,
        precision: float | None = None,
        encoding: str | None = None,
    ) -> None:
        if theta is not None and precision is not None:
            raise PartparseError("give θ or a precision, not both: the precision chooses θ")
        extra = load_extra(extra_rules, encoding)
        tables = with_added(*_tables_of(rules, encoding), extra)
        if precision is not None:
            theta = _theta_for(check_percent(precision, "precision"), tables)
        self._runner = Runner(tables, theta, encoding, extra)

    @property
    def theta(self) -> float:
        return self._runner.theta

    def parse(self, sentence: Iterable[tuple[str, str]]) -> Parse:
        """The tree of one sentence of `(word, tag)` pairs."""
        return next(self.parse_many([sentence]))

    def parse_many(self, sentences: Iterable[Iterable[tuple[str, str]]]) -> Iterator[Parse]:
        """The tree of each sentence, in order. It reads a few hundred sentences ahead."""
        for batch in batches(map(check_sentence, sentences), _BATCH_TOKENS):
            self._runner.check_tags(chain.from_iterable(batch))
            yield from self._runner.parse_sentences(batch)


def runner_of(parser: Parser) -> Runner:
    """For the other packages. As a method, it would be public."""
    return parser._runner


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


def _theta_for(precision: float, tables: Tables) -> float:
    """From the table that `learn` measured, in a straight line between its entries."""
    if not tables.thetas:
        raise PartparseError(
            "this grammar has no table of precisions, since it is classic, from an earlier release "
            "or from too few trees; use -θ, or learn it again"
        )
    lower, loosest = tables.thetas[0]
    for higher, theta in tables.thetas:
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
    # Through the text, so that each bracket's rule is the line that `save` will give it.
    return compile_text(format_grammar(rules), "<grammar>"), "<grammar>"
