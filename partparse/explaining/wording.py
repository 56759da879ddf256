"""The short texts for rules, phrases and scores that the commands and the report share."""

import os

from partparse.drawing.text import visible
from partparse.explaining.history import Firing, Scores, TraceNode, Window
from partparse.explaining.roles import RuleRoles
from partparse.grammar.features import describe_word
from partparse.grammar.file.notation import TRUSTED, format_evidence, format_rule, quote
from partparse.grammar.model import Grammar
from partparse.grammar.patterns import attribute_of
from partparse.grammar.rules import WILDCARD, Rule
from partparse.tree import Span, Token

_LONG_PATH = 32  # characters
_CONTEXT_WORDS = 3  # on each side
_ORDINALS = ("", "2nd ", "3rd ")


def short_path(path: str) -> str:
    """Return the path as `file:line` shows it: a long one is cut to its file name."""
    return visible(path if len(path) <= _LONG_PATH else os.path.basename(path))


def place(path: str, rule: Rule) -> str:
    """Return a rule's `file:line`. `path` is the grammar's; an extra rule has its own file."""
    return f"{visible(rule.file) or short_path(path)}:{rule.line}"


def rule_text(rule: Rule, grammar: Grammar) -> str:
    """Return a rule as its file spells it, without the evidence."""
    return visible(format_rule(rule._replace(evidence=None, marked=False), grammar.classes))


def evidence_text(rule: Rule) -> str:
    """Return a rule's evidence as its file spells it, or a comment for a user's rule."""
    if rule.evidence is None:
        return "# added" if rule.final else "# added, so trusted"
    text = format_evidence(rule.evidence)
    return f"{text} {TRUSTED}" if rule.marked else text


def percent(probability: float) -> str:
    """Format a probability, but never as a certainty: 0.5 gives "50%", and 1.0 "99.9%"."""
    return (
        f"{probability:.0%}"
        if 0.01 <= probability <= 0.99
        else f"{min(max(probability, 0.001), 0.999):.1%}"
    )


def scores_text(scores: Scores) -> str:
    if scores.guide is None:
        return f"rule {percent(scores.rule)}"
    return (
        f"rule {percent(scores.rule)}, guide {percent(scores.guide)}, "
        f"together {percent(scores.both)}"
    )


def excerpt(tokens: list[Token], start: int, end: int, max_words: int = 4) -> str:
    """Join the words of a span. A long one keeps `max_words` at its ends: "a b … y z"."""
    if end - start > max_words + 1:
        head, tail = start + (max_words + 1) // 2, end - max_words // 2
        return (
            f"{excerpt(tokens, start, head, max_words)} … {excerpt(tokens, tail, end, max_words)}"
        )
    return visible(" ".join(token.word for token in tokens[start:end]))


def bracket(
    tokens: list[Token], span: Span | TraceNode, max_words: int = 4, is_part: bool = False
) -> str:
    """Format a span as `[NP its words]`, or a step toward a phrase as `[part of NP: and dogs]`."""
    label, words = visible(span.label), excerpt(tokens, span.start, span.end, max_words)
    if is_part or (isinstance(span, TraceNode) and span.is_part):
        return f"[part of {label}: {words}]"
    return f"[{label} {words}]"


def proposal(tokens: list[Token], match: Firing, roles: RuleRoles) -> str:
    """Format what a match would have built."""
    return bracket(tokens, match.span, is_part=roles.builds_part(match.rule) is True)


def in_context(tokens: list[Token], start: int, end: int, text: str) -> str:
    """Put `text`, which stands for a span, between the words around that span."""
    left, right = max(start - _CONTEXT_WORDS, 0), min(end + _CONTEXT_WORDS, len(tokens))
    before, after = excerpt(tokens, left, start), excerpt(tokens, end, right)
    parts = "…" * (left > 0), before, text, after, "…" * (right < len(tokens))
    return " ".join(filter(None, parts))


def piece(tokens: list[Token], node: TraceNode) -> str:
    """Format a token as `word/TAG`, and a phrase as `[NP its words]`."""
    return bracket(tokens, node) if node.firing else visible("/".join(tokens[node.start]))


def joined(tokens: list[Token], window: Window) -> str:
    """Format the elements of a match: `of/IN + [NP the year]`."""
    return " + ".join(piece(tokens, node) for node in window.elements)


def conditions_held(tokens: list[Token], firing: Firing) -> str:
    """Say which values met a rule's conditions: `left “Garcia” has class=NN+`."""
    window, tested = firing.window, _tested_values(tokens, firing)
    clauses = []
    for position, values in tested.items():
        node, where = window.at(position), side(position, len(window.elements))
        if node is None:
            nearer = position + 1 if position < 0 else position - 1
            if window.at(nearer) or nearer not in tested:  # mention the edge only once
                clauses.append(f"{where}is the sentence edge")
            continue
        label = values.pop("label", None)
        facts = [f"is {label}"] if label else []
        facts += ["has " + " ".join(map("=".join, values.items()))] if values else []
        words = excerpt(tokens, node.start, node.end)
        if {label or words, *values.values()} == {words} == {node.label}:  # a mark is its own tag
            clauses += [f"{where}is “{words}”"] if where else []
        else:
            clauses.append(f"{where}“{words}” {' and '.join(facts)}")
    return "; ".join(clauses)


def shown_value(tokens: list[Token], node: TraceNode, attribute: str, learned: bool) -> str:
    """Return a node's attribute, also if it has no symbol because no rule names that value."""
    value = node.value(attribute) if learned else node.pattern_value(attribute)
    if value is None or value.endswith(WILDCARD):
        while attribute.startswith("last_child") and node.children:
            node = node.children[-1]
            if not node.spliced:
                break
        end = {"first": node.start, "last": node.end - 1}.get(attribute.partition("_")[0])
        word, tag = tokens[node.head if end is None or attribute == "last_child_word" else end]
        key, suffix, shape = describe_word(word)
        value = {"suffix": suffix, "shape": shape}.get(
            attribute, key if "word" in attribute else tag
        )
    return visible(quote(value))


def _tested_values(tokens: list[Token], firing: Firing) -> dict[int, dict[str, str]]:
    """Return the value of each attribute that a rule tested, by position in the window."""
    rule, window = firing.rule, firing.window
    tested: dict[int, dict[str, str]] = {}
    for test in rule.conditions:
        position, attribute = test.position, attribute_of(test)
        if position >= len(rule.substring):  # repeats shift the right neighbours
            position += len(window.elements) - len(rule.substring)
        elif position >= 0 and rule.repeats:  # it may stand for any number of elements
            continue
        node, learned = window.at(position), rule.evidence is not None
        value = shown_value(tokens, node, attribute, learned) if node else ""
        tested.setdefault(position, {})[attribute] = value
    return tested


def side(position: int, width: int) -> str:
    """Name a neighbour, as in "2nd left ". An element of the substring gets ""."""
    if position < 0:
        return f"{_ORDINALS[-position - 1]}left "
    return f"{_ORDINALS[position - width]}right " if position >= width else ""
