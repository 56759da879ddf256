"""The page that `partparse rules` opens with: the rules that do most of the work, in words."""

from collections import Counter
from collections.abc import Iterator, Mapping

from partparse.drawing.text import table_lines, visible
from partparse.explaining import wording
from partparse.explaining.penn_examples import example_sentences
from partparse.explaining.prose import RuleDescriber
from partparse.explaining.roles import RuleRoles
from partparse.explaining.trace import Tracer
from partparse.grammar.model import Grammar
from partparse.grammar.rules import SURE, Rule

_PAGE = 30  # rules
_LONG_SENTENCE = 160  # characters

Examples = Mapping[Rule, str]  # by `_gist`


def busiest_rules(roles: RuleRoles, examples: Examples) -> Iterator[str]:
    """Yield the lines on the learned rules that were right most often, by the label they build.

    Rules that differ only in conditions which decide nothing count as one.
    """
    work: Counter[Rule] = Counter()
    members: dict[Rule, list[Rule]] = {}
    for rule in roles.grammar.rules:
        if rule.structure and rule.evidence and rule.evidence.right:
            work[gist := _gist(rule, roles.grammar)] += rule.evidence.right
            members.setdefault(gist, []).append(rule)
    if not (busiest := work.most_common(_PAGE)):
        return
    share = sum(count for _, count in busiest) / work.total()
    yield f"The {len(busiest)} rules that do most of the work, with {share:.0%} of the right steps."
    describer = RuleDescriber(roles)
    rows: dict[str, list[tuple[str, ...]]] = {}
    for gist, count in busiest:
        rule = max(members[gist], key=lambda rule: rule.evidence.right if rule.evidence else 0)
        assert rule.structure and rule.evidence
        example = examples.get(gist, visible(rule.evidence.example))
        decides = all(map(roles.decides, members[gist]))
        shown = rule if decides and len(members[gist]) == 1 else rule._replace(conditions=())
        words = describer.sentence(shown, example, decides=decides)
        if len(words) > _LONG_SENTENCE and shown.conditions:
            words = describer.sentence(rule._replace(conditions=()), example)
            words = f"Under its conditions, {words[0].lower()}{words[1:]}"
        row = f"{count / work.total():.1%}", str(rule.line), words
        rows.setdefault(rule.structure.label, []).append(row)
    if any(not roles.decides(rule) for gist, _ in busiest for rule in members[gist]):
        chooser = "the guide chooses" if roles.grammar.guide else "is the best guess"
        yield f"“Form” is decided by the rule. “Can form” is only allowed by it, and {chooser}."
    elif any(rule.kind != SURE for gist, _ in busiest for rule in members[gist]):
        yield "A rule holds only where those above it in its group do not; --substring lists them."
    yield ""
    table: list[tuple[str, ...]] = [("label", "share", "line", "rule")]
    for label, listed in rows.items():
        table += [(visible(label) * (not index), *row) for index, row in enumerate(listed)]
    yield from table_lines(table, "<>><")
    yield ""


def needs_examples(grammar: Grammar) -> bool:
    """Tell whether a grammar has no examples of its own, and knows the tags of the stock ones."""
    tags = {token.tag for sentence in example_sentences() for token in sentence}
    has_own = any(rule.evidence and rule.evidence.example for rule in grammar.rules)
    return not has_own and 2 * len(tags.intersection(grammar.tags)) > len(tags)


def stock_examples(tracer: Tracer) -> Examples:
    """Parse the stock sentences, and return the shortest typical use of each rule."""
    examples: dict[Rule, str] = {}
    traces = map(tracer.trace, tracer.runner.parse_sentences(example_sentences()))
    uses = [(node, trace.tokens) for trace in traces for node in trace.phrases]
    for node, tokens in sorted(uses, key=lambda use: use[0].end - use[0].start):
        assert node.firing
        rule, span = node.firing.rule, node.firing.span
        if not node.dissolved and node.is_part == tracer.roles.builds_part(rule):
            words = wording.excerpt(tokens, span.start, span.end, max_words=8)
            examples.setdefault(_gist(rule, tracer.grammar), words)
    return examples


def _gist(rule: Rule, grammar: Grammar) -> Rule:
    """Return what tells a rule from the others on the page.

    In a file without kinds, the guide does the work of the conditions, so they are left out.
    """
    conditions = () if grammar.guide and not rule.kind else rule.conditions
    return Rule(rule.substring, conditions, rule.structure)
