"""The text of `partparse rules`."""

from collections.abc import Iterable, Iterator

from partparse.drawing.text import table_lines, visible
from partparse.explaining import wording
from partparse.explaining.inventory import summary
from partparse.explaining.overview import Examples, busiest_rules
from partparse.explaining.prose import RuleDescriber
from partparse.explaining.roles import RuleRoles
from partparse.grammar.checks.dead import DeadRule, dead_rules
from partparse.grammar.model import Grammar
from partparse.grammar.rules import Rule
from partparse.report.attribution import RuleStats
from partparse.report.error_analysis import ErrorAnalysis


class RuleListing:
    """Yields lines that list the rules of the grammar at `path`, each after its `file:line`."""

    def __init__(self, grammar: Grammar, path: str) -> None:
        self.grammar, self.path = grammar, path
        self.roles = RuleRoles(grammar)
        self.describer = RuleDescriber(self.roles)

    def overview(self, top: int, examples: Examples) -> Iterator[str]:
        """List the busiest rules, summarise the grammar, and list its first `top` dead rules."""
        yield from busiest_rules(self.roles, examples)
        yield f"{'file':<9}{visible(self.path)}"
        for file in dict.fromkeys(rule.file for rule in self.grammar.rules if rule.file):
            yield f"{'extra':<9}{visible(file)}"
        yield from summary(self.roles)
        yield ""
        yield from self.dead_section(top)

    def rules(self, rules: Iterable[Rule]) -> Iterator[str]:
        for rule in rules:
            yield self._line(rule)
            example = visible(rule.evidence.example) if rule.evidence else ""
            yield f"    {self.describer.sentence(rule, example)}"

    def _line(self, rule: Rule) -> str:
        text = wording.rule_text(rule, self.grammar)
        return f"{wording.place(self.path, rule)}  {text}  {wording.evidence_text(rule)}"

    def dead(self, findings: Iterable[DeadRule]) -> Iterator[str]:
        for rule, reason in findings:
            yield self._line(rule)
            yield f"    {visible(reason)}"

    def dead_section(self, top: int) -> Iterator[str]:
        findings = dead_rules(self.grammar)
        rest = f"; these are the first {top}, and --dead lists all" if len(findings) > top else ""
        yield f"Rules that can never fire: {len(findings) or 'none found'}{rest}"
        yield from self.dead(findings[:top])

    def rankings(self, audit: ErrorAnalysis, rules: list[Rule], top: int) -> Iterator[str]:
        """List the `top` of these rules by wrong brackets, and then by blocked gold phrases."""
        places = {rule.location for rule in rules}
        wrong = [stats for stats in audit.by_rule.most_wrong() if stats.rule.location in places]
        total = sum(len(stats.wrong) for stats in wrong)
        theta = audit.tracer.theta  # for a classic grammar, 100 whatever θ chose its groups
        setting = f"at θ = {theta:g}" if theta < 100 else "with nothing dissolved"
        yield f"Wrong brackets {setting}: {_tally(total, wrong)}"
        yield from self._ranking(audit, wrong[:top], blocking=False)
        blocking = [
            stats for stats in audit.by_rule.most_blocking() if stats.rule.location in places
        ]
        total = sum(len(stats.blocked) for stats in blocking)
        yield ""
        yield f"Gold phrases blocked by a crossing bracket: {_tally(total, blocking)}"
        yield from self._ranking(audit, blocking[:top], blocking=True)

    def _ranking(
        self, audit: ErrorAnalysis, ranked: list[RuleStats], blocking: bool
    ) -> Iterator[str]:
        rows = [("wrong", "blocked", "fired", "rule")]
        for stats in ranked:
            counts = (len(stats.wrong), len(stats.blocked), stats.fired)
            wrong, blocked, fired = (f"{count:,}" for count in counts)
            rows.append((wrong, blocked, fired, self._line(stats.rule)))
            description = audit.describe(stats.rule)
            sentence, span = stats.example(blocking)
            phrase = wording.bracket(audit.tokens(sentence), span, max_words=8)
            example = f"{'blocks' if blocking else 'wrong:'} {phrase} in sentence {sentence + 1}"
            rows += [("", "", "", f"  {text}") for text in (description, example)]
        return table_lines(rows, ">>><") if ranked else iter(())


def _tally(errors: int, ranked: list[RuleStats]) -> str:
    rules = f"{len(ranked):,} rule{'s' * (len(ranked) != 1)}"
    return f"{errors:,}, caused by {rules}" if errors else "none"
