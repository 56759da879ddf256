"""A grammar run over gold trees."""

from collections.abc import Iterable

from partparse.memory import collector_paused
from partparse.parsing.trace import Tracer
from partparse.report.blame import Comparison, Ledger
from partparse.scoring import Params
from partparse.tree import Tree


class Audit:
    """The parses of the gold sentences, and the errors of each rule."""

    def __init__(self, tracer: Tracer, trees: Iterable[Tree], params: Params) -> None:
        self.tracer, self.params = tracer, params
        with collector_paused():
            self.trees = list(trees)
            self.parses = list(tracer.parser.parse_many(tree.tokens() for tree in self.trees))
        self.ledger = Ledger()
        for number in range(len(self.trees)):
            self.ledger.add(number, self.compare(number))

    def compare(self, number: int) -> Comparison:
        """One sentence in detail. That is not stored, as it would take much memory."""
        return Comparison(self.trees[number], self.tracer.trace(self.parses[number]), self.params)
