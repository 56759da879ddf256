"""How rules and pieces of a sentence are put to a reader, in the terminal and on the page."""

import os

from partparse.drawing.text import visible
from partparse.explaining.history import Firing, Scores, TraceNode, Window
from partparse.grammar.file.notation import format_rule, quote
from partparse.grammar.model import Grammar
from partparse.grammar.patterns import attribute_of
from partparse.grammar.rules import WILDCARD, Rule
from partparse.tree import Span, Token

_LONG_PATH = 32  # characters
_ORDINALS = ("", "2nd ", "3rd ")


def short_path(path: str) -> str:
    """The rule file's name in `file:line`."""
    return visible(path if len(path) <= _LONG_PATH else os.path.basename(path))


def place(path: str, rule: Rule) -> str:
    """A rule's `file:line`, in the grammar at `path`. An extra file keeps the name it was given."""
    return f"{visible(rule.file) or short_path(path)}:{rule.line}"


def rule_text(rule: Rule, grammar: Grammar) -> str:
    """A rule without its evidence."""
    return visible(format_rule(rule._replace(evidence=None, marked=False), grammar.classes))


def evidence_text(rule: Rule) -> str:
    """What follows a rule in its file, or else a remark."""
    if rule.evidence is None:
        return "# added, so trusted"
    whole, bare = format_rule(rule, {}), format_rule(rule._replace(evidence=None, marked=False), {})
    return whole.removeprefix(bare).strip()


def percent(chance: float) -> str:
    """Near the ends with a decimal, and never rounded to a certainty."""
    return f"{chance:.0%}" if 0.01 <= chance <= 0.99 else f"{min(max(chance, 0.001), 0.999):.1%}"


def scores_text(scores: Scores) -> str:
    if scores.guide is None:
        return f"rule {percent(scores.rule)}"
    return (
        f"rule {percent(scores.rule)}, guide {percent(scores.guide)}, "
        f"together {percent(scores.both)}"
    )


def excerpt(tokens: list[Token], start: int, end: int, most: int = 4) -> str:
    """The words of a span; of a long one, only those at its ends."""
    if end - start > most + 1:
        head, tail = start + (most + 1) // 2, end - most // 2
        return f"{excerpt(tokens, start, head, most)} … {excerpt(tokens, tail, end, most)}"
    return visible(" ".join(token.word for token in tokens[start:end]))


def bracket(tokens: list[Token], span: Span | TraceNode, most: int = 4) -> str:
    return f"[{visible(span.label)} {excerpt(tokens, span.start, span.end, most)}]"


def piece(tokens: list[Token], node: TraceNode) -> str:
    """A token as `word/TAG`, and a phrase as `[NP its words]`."""
    return bracket(tokens, node) if node.firing else visible("/".join(tokens[node.start]))


def joined(tokens: list[Token], window: Window) -> str:
    """The elements that a rule was asked about."""
    return " + ".join(piece(tokens, node) for node in window.elements)


def conditions_held(tokens: list[Token], firing: Firing) -> str:
    """For each element that a rule has conditions on, the values that it found there."""
    rule, window, _ = firing
    found: dict[int, dict[str, str]] = {}
    width, look = len(window.elements), window.value if rule.evidence else window.own_value
    for test in rule.conditions:
        position, attribute = test.position, attribute_of(test)
        if position >= len(rule.substring):
            position += width - len(rule.substring)
        elif position >= 0 and rule.repeats:  # the line with the elements has to do
            continue
        value = look(position, attribute)
        if value is not None and not value.endswith(WILDCARD):  # else no rule names it
            found.setdefault(position, {})[attribute] = visible(quote(value))
    clauses = []
    for position, values in found.items():
        node, side = window.at(position), _side(position, width)
        if node is None:
            nearer = position + 1 if position < 0 else position - 1
            if window.at(nearer) or nearer not in found:  # beyond the edge is only the edge
                clauses.append(f"{side}is the sentence edge")
            continue
        label = values.pop("label", None)
        facts = [f"is {label}"] if label else []
        facts += ["has " + " ".join(map("=".join, values.items()))] if values else []
        words = excerpt(tokens, node.start, node.end)
        if side and label == words and not values:  # punctuation that is its own tag
            clauses.append(f"{side}is “{words}”")
        else:
            clauses.append(f"{side}“{words}” {' and '.join(facts)}")
    return "; ".join(clauses)


def _side(position: int, width: int) -> str:
    if position < 0:
        return f"{_ORDINALS[-position - 1]}left "
    return f"{_ORDINALS[position - width]}right " if position >= width else ""
