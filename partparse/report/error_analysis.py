"""The error analysis of a grammar on gold trees, for `partparse rules GOLD` and `report`."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from partparse.explaining import wording
from partparse.explaining.prose import RuleDescriber
from partparse.explaining.trace import Tracer
from partparse.grammar.rules import Rule
from partparse.report.attribution import SentenceComparison, StatsByRule
from partparse.scoring import Params, fit_punctuation_to_trees
from partparse.scoring.sweep import error_percent
from partparse.support.memory import collector_paused
from partparse.tree import Parse, Token, Tree


class ErrorAnalysis:
    """Counts errors by rule and by label.

    `pairs` are gold trees with their parses, `tracer` traces the parser that made those, and
    `params` say which brackets are scored.
    """

    def __init__(self, tracer: Tracer, pairs: Iterable[tuple[Tree, Parse]], params: Params) -> None:
        with collector_paused():
            self.pairs = list(pairs)
        self.tracer, self.params = (
            tracer,
            fit_punctuation_to_trees(params, (tree for tree, _ in self.pairs)),
        )
        self.by_rule, self._describer = StatsByRule(), RuleDescriber(tracer.roles)
        self.gold_counts: Counter[str] = Counter()
        # For each label, the estimated error in percent of each bracket, and of each right one.
        # The counts at any θ follow from these.
        self.test_errors: dict[str, list[float]] = defaultdict(list)
        self.matched_errors: dict[str, list[float]] = defaultdict(list)
        for sentence in range(len(self.pairs)):
            comparison = self.compare(sentence)
            self.by_rule.add(sentence, comparison)
            self._count_labels(comparison)

    def compare(self, sentence: int) -> SentenceComparison:
        """Trace the sentence with this index. Keeping every trace would take too much memory."""
        tree, parse = self.pairs[sentence]
        return SentenceComparison(tree, self.tracer.trace(parse), self.params)

    def tokens(self, sentence: int) -> list[Token]:
        tree, _ = self.pairs[sentence]
        return tree.tokens()

    def describe(self, rule: Rule) -> str:
        """Put a rule that fired into words, with its shortest typical use as the example."""
        stats = self.by_rule.stats[rule.location]
        is_part = 2 * stats.parts > stats.fired
        sentence, span = stats.shortest_uses[is_part]
        example = wording.excerpt(self.tokens(sentence), span.start, span.end, max_words=8)
        return self._describer.sentence(rule, example, is_part)

    def _count_labels(self, comparison: SentenceComparison) -> None:
        self.gold_counts.update(label for label, _, _ in filter(None, comparison.gold_brackets))
        for node, is_right in comparison.is_right.items():
            label, error = self.params.label(node.label), error_percent(node.confidence)
            self.test_errors[label].append(error)
            if is_right:
                self.matched_errors[label].append(error)
