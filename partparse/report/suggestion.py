"""A rule that would build a span which the grammar left out."""

from collections.abc import Sequence

from partparse.grammar.features import MAX_SUBSTRING, symbol_key, word_key
from partparse.grammar.notation import format_rule
from partparse.grammar.rules import Condition, Element, Rule, Structure
from partparse.parsing.history import Node, Trace
from partparse.parsing.trace import Tracer

_UNNAMED = "X"


def suggest_rule(tracer: Tracer, trace: Trace, pieces: Sequence[Node], label: str | None) -> str:
    """Over pieces that stood side by side at some moment; empty if there are too many.

    Each piece is tied to its first and last word, so the rule cannot fire on less than the span.
    """
    label = symbol_key(label) if label else _likely_label(tracer, trace, pieces)
    children: tuple[Structure | Element, ...] = (Element(),) * len(pieces)
    if len(pieces) == 1 and (firing := pieces[0].firing) and pieces[0].label == label:
        # The phrase was there, but grew or was dissolved: build it again in the same way.
        assert firing.rule.structure
        pieces = pieces[0].children
        children = tuple(Element(piece.spliced) for piece in pieces)
    if len(pieces) > MAX_SUBSTRING:
        return ""
    conditions = []
    for position, piece in enumerate(pieces):
        first, last = (word_key(trace.tokens[at].word) for at in (piece.start, piece.end - 1))
        words = {"first_word": first, "last_word": last} if piece.firing else {"word": first}
        conditions += [Condition(position, name, (word,)) for name, word in words.items()]
    names = tuple(symbol_key(piece.label) for piece in pieces)
    return format_rule(Rule(names, tuple(conditions), Structure(label, children)), {})


def _likely_label(tracer: Tracer, trace: Trace, pieces: Sequence[Node]) -> str:
    """That of the phrase itself, or of what the grammar makes of these words by themselves."""
    if len(pieces) == 1 and pieces[0].firing:
        return pieces[0].label
    tokens = trace.tokens[pieces[0].start : pieces[-1].end]
    alone = tracer.guesses(tokens)
    whole = [span for span in alone if span.end - span.start == len(tokens)]
    return whole[-1].label if whole else _UNNAMED
