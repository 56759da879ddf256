"""A grammar run over gold trees."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from partparse.memory import collector_paused
from partparse.parsing.trace import Tracer
from partparse.report.blame import Comparison, Ledger
from partparse.scoring import Params
from partparse.scoring.sweep import error_percent
from partparse.tree import Tree


class Audit:
    """The parses of the gold sentences, the errors of each rule, and the counts of each label."""

    def __init__(self, tracer: Tracer, trees: Iterable[Tree], params: Params) -> None:
        self.tracer, self.params = tracer, params
        with collector_paused():
            self.trees = list(trees)
            self.parses = list(tracer.parser.parse_many(tree.tokens() for tree in self.trees))
        self.ledger = Ledger()
        self.gold: Counter[str] = Counter()
        # For each label, the error estimates of its brackets, and of those that are right.
        self.built: dict[str, list[float]] = defaultdict(list)
        self.right: dict[str, list[float]] = defaultdict(list)
        for number in range(len(self.trees)):
            comparison = self.compare(number)
            self.ledger.add(number, comparison)
            self._count_labels(comparison)

    def compare(self, number: int) -> Comparison:
        """One sentence in detail. That is not stored, as it would take much memory."""
        return Comparison(self.trees[number], self.tracer.trace(self.parses[number]), self.params)

    def _count_labels(self, comparison: Comparison) -> None:
        self.gold.update(slot[0] for slot in comparison.slots if slot)
        for node, right in comparison.right.items():
            label, error = self.params.label(node.label), error_percent(node.confidence)
            self.built[label].append(error)
            if right:
                self.right[label].append(error)
