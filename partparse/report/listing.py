"""Lists of rules for the terminal."""

from collections.abc import Iterable, Iterator

from partparse.drawing.text import table, visible
from partparse.explaining import wording
from partparse.explaining.inventory import summary
from partparse.explaining.prose import Prose
from partparse.grammar.checks.dead import DeadRule, dead_rules
from partparse.grammar.model import Grammar
from partparse.grammar.rules import Rule
from partparse.report.audit import Audit
from partparse.report.blame import Account


class Lister:
    """Writes rules of one grammar, each after its `file:line`."""

    def __init__(self, grammar: Grammar, path: str) -> None:
        self.grammar, self.path = grammar, path
        self.prose = Prose(grammar.tags, grammar.classes)

    def overview(self, top: int) -> Iterator[str]:
        yield f"{'file':<9}{visible(self.path)}"
        for file in dict.fromkeys(rule.file for rule in self.grammar.rules if rule.file):
            yield f"{'extra':<9}{visible(file)}"
        yield from summary(self.grammar)
        yield ""
        yield from self.dead_section(top)

    def rules(self, rules: Iterable[Rule]) -> Iterator[str]:
        for rule in rules:
            yield self._line(rule)
            yield f"    {self.prose.sentence(rule)}"

    def _line(self, rule: Rule) -> str:
        text = wording.rule_text(rule, self.grammar)
        return f"{wording.place(self.path, rule)}  {text}  {wording.evidence_text(rule)}"

    def dead(self, findings: Iterable[DeadRule]) -> Iterator[str]:
        for rule, reason in findings:
            yield self._line(rule)
            yield f"    {visible(reason)}"

    def dead_section(self, top: int) -> Iterator[str]:
        findings = dead_rules(self.grammar)
        rest = f"; these are the first {top}, and --dead lists all" * (len(findings) > top)
        yield f"Rules that can never fire: {len(findings) or 'none found'}{rest}"
        yield from self.dead(findings[:top])

    def rankings(self, audit: Audit, rules: list[Rule], top: int) -> Iterator[str]:
        """Those of the rules that cause the most errors of each kind."""
        places = {rule.place for rule in rules}
        wrong = [account for account in audit.ledger.most_wrong() if account.rule.place in places]
        total = sum(len(account.wrong) for account in wrong)
        theta = audit.tracer.theta  # for a classic grammar, 100 whatever θ chose its groups
        setting = f"at θ = {theta:g}" if theta < 100 else "with nothing dissolved"
        yield f"Wrong brackets {setting}: {_tally(total, wrong)}"
        yield from self._ranking(audit, wrong[:top], blocking=False)
        blocking = [each for each in audit.ledger.most_blocking() if each.rule.place in places]
        total = sum(len(account.blocked) for account in blocking)
        yield ""
        yield f"Gold phrases blocked by a crossing bracket: {_tally(total, blocking)}"
        yield from self._ranking(audit, blocking[:top], blocking=True)

    def _ranking(self, audit: Audit, accounts: list[Account], blocking: bool) -> Iterator[str]:
        rows = [("wrong", "blocked", "fired", "rule")]
        for account in accounts:
            counts = (len(account.wrong), len(account.blocked), account.fired)
            wrong, blocked, fired = (f"{count:,}" for count in counts)
            rows.append((wrong, blocked, fired, self._line(account.rule)))
            said = self.prose.sentence(account.rule, audit.example(account.rule))
            rows.append(("", "", "", f"  {said}"))
            number, span = account.example(blocking)
            phrase = wording.bracket(audit.pairs[number][0].tokens(), span, 8)
            rows.append(
                (
                    "",
                    "",
                    "",
                    f"  {'blocks' if blocking else 'wrong:'} {phrase} in sentence {number + 1}",
                )
            )
        return table(rows, ">>><") if accounts else iter(())


def _tally(errors: int, accounts: list[Account]) -> str:
    rules = f"{len(accounts):,} rule{'s' * (len(accounts) != 1)}"
    return f"{errors:,}, caused by {rules}" if errors else "none"
