"""The public parser."""

from collections.abc import Iterable, Iterator
from itertools import chain

from partparse.formats import check_sentence
from partparse.grammar.model import Grammar
from partparse.grammar.writer import format_grammar
from partparse.parsing.kernel.tables import Tables
from partparse.parsing.loading import Rules, compile_text, load_tables
from partparse.parsing.runner import Runner
from partparse.tree import Parse, Token

_BATCH_TOKENS = 2_000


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
        self._runner = Runner(_tables_of(rules, encoding), theta, encoding)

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


def _tables_of(rules: Rules | Grammar, encoding: str | None) -> Tables:
    if not isinstance(rules, Grammar):
        return load_tables(rules, encoding)
    # Through the text, so that each bracket's rule is the line that `save` will give it.
    return compile_text(format_grammar(rules), "<grammar>")
