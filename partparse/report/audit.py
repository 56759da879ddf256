"""A grammar run over gold trees."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from partparse.explaining import wording
from partparse.explaining.trace import Tracer
from partparse.grammar.rules import Rule
from partparse.report.blame import Comparison, Ledger
from partparse.scoring import Params, fit_to_trees
from partparse.scoring.sweep import error_percent
from partparse.support.memory import collector_paused
from partparse.tree import Parse, Tree


class Audit:
    """Gold trees with their parses, the errors of each rule, and the counts of each label."""

    def __init__(self, tracer: Tracer, pairs: Iterable[tuple[Tree, Parse]], params: Params) -> None:
        with collector_paused():
            self.pairs = list(pairs)
        self.tracer, self.params = tracer, fit_to_trees(params, (tree for tree, _ in self.pairs))
        self.ledger = Ledger()
        self.gold: Counter[str] = Counter()
        # For each label, the error estimates of its brackets, and of those that are right.
        self.built: dict[str, list[float]] = defaultdict(list)
        self.right: dict[str, list[float]] = defaultdict(list)
        for number in range(len(self.pairs)):
            comparison = self.compare(number)
            self.ledger.add(number, comparison)
            self._count_labels(comparison)

    def compare(self, number: int) -> Comparison:
        """One sentence in detail. That is not stored, as it would take much memory."""
        tree, parse = self.pairs[number]
        return Comparison(tree, self.tracer.trace(parse), self.params)

    def example(self, rule: Rule) -> str:
        """The words of a phrase that a rule built here, if it fired."""
        account = self.ledger.accounts.get(rule.place)
        if not (account and account.used_on):
            return ""
        number, span = account.used_on
        return wording.excerpt(self.pairs[number][0].tokens(), span.start, span.end, 8)

    def _count_labels(self, comparison: Comparison) -> None:
        self.gold.update(slot[0] for slot in comparison.slots if slot)
        for node, right in comparison.right.items():
            label, error = self.params.label(node.label), error_percent(node.confidence)
            self.built[label].append(error)
            if right:
                self.right[label].append(error)
