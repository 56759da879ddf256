"""The public parser."""

from collections.abc import Iterable, Iterator

from partparse.formats import ReadOptions, check_sentence
from partparse.grammar.model import Grammar
from partparse.parsing.loading import (
    ExtraRules,
    Rules,
)
from partparse.parsing.runner import load_runner
from partparse.tree import Parse


class Parser:
    """Parses tagged sentences. It can be shared between threads, and pickled.

    rules: the path of a rule file, the name of a bundled grammar, or what `learn` returned.
    theta: brackets whose chance of being wrong is above this percentage are dissolved. The default
        is the grammar's own θ, and 100 keeps every guess.
    extra_rules: the path of a file of your own rules, or a list of paths. They fire before the
        grammar's, and `rules="none"` runs them alone.
    precision: chooses θ so that this percentage of the brackets is right.
    encoding: that of a rule file which is not in Unicode.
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
        self._runner = load_runner(
            rules, theta, extra_rules=extra_rules, precision=precision, encoding=encoding
        )

    @property
    def theta(self) -> float:
        """The θ in use, also if `precision` chose it."""
        return self._runner.theta

    @property
    def read_options(self) -> ReadOptions:
        """The options that read CoNLL-U with the tags and projection that the grammar learned."""
        return self._runner.read_options(ReadOptions())

    def parse(self, sentence: Iterable[tuple[str, str]]) -> Parse:
        """The tree of one sentence of `(word, tag)` pairs."""
        return next(self.parse_many([sentence]))

    def parse_many(self, sentences: Iterable[Iterable[tuple[str, str]]]) -> Iterator[Parse]:
        """The tree of each sentence, in order. It reads a few hundred sentences ahead."""
        return self._runner.parse_many(map(check_sentence, sentences))
