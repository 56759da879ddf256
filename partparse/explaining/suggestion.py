"""A rule that would build a span which the grammar left out."""

from collections.abc import Sequence

from partparse.explaining.history import Trace, TraceNode
from partparse.explaining.trace import Tracer
from partparse.grammar.features import MAX_SUBSTRING, symbol_key, word_key
from partparse.grammar.file.notation import MAX_DEPTH, format_rule
from partparse.grammar.rules import Condition, Element, Rule, Structure
from partparse.tree import Span

_UNNAMED = "X"


def suggest_rule(
    tracer: Tracer, trace: Trace, pieces: Sequence[TraceNode], label: str | None
) -> str:
    """Over pieces that stood side by side at some moment; empty if there are too many.

    Each piece is tied to its first and last word, so the rule cannot fire on less than the span.
    """
    if len(pieces) > MAX_SUBSTRING:
        return ""
    if len(pieces) == 1 and pieces[0].firing and label in (None, pieces[0].label):
        elements: list[TraceNode] = []
        structure = _as_built(pieces[0], elements)  # it was there, but grew or was dissolved
    else:
        elements, structure = list(pieces), _guessed(tracer, trace, pieces, label)
    conditions = []
    for position, piece in enumerate(elements):
        first, last = (word_key(trace.tokens[at].word) for at in (piece.start, piece.end - 1))
        words = {"first_word": first, "last_word": last} if piece.firing else {"word": first}
        conditions += [Condition(position, name, (word,)) for name, word in words.items()]
    names = tuple(symbol_key(piece.label) for piece in elements)
    return format_rule(Rule(names, tuple(conditions), structure), {})


def _as_built(phrase: TraceNode, elements: list[TraceNode]) -> Structure:
    """The structure that its last firing gave it. What that joined is added to `elements`."""
    children: list[Structure | Element] = []
    for child in phrase.children:
        if child.born == phrase.born:
            children.append(_as_built(child, elements))
        else:
            children.append(Element(child.spliced))
            elements.append(child)
    return Structure(phrase.label, tuple(children))


def _guessed(
    tracer: Tracer, trace: Trace, pieces: Sequence[TraceNode], label: str | None
) -> Structure:
    """What the grammar makes of these words by themselves, as far as it fits the pieces."""
    start, end = pieces[0].start, pieces[-1].end
    alone = tracer.guesses(trace.tokens[start:end])
    spans = [Span(span.label, span.start + start, span.end + start) for span in alone]
    whole = [span.label for span in spans if span[1:3] == (start, end)] or [_UNNAMED]
    edges = {end, *(piece.start for piece in pieces)}
    taken = {(start, end), *((piece.start, piece.end) for piece in pieces if piece.firing)}
    inner = [span for span in spans if {*span[1:3]} <= edges and span[1:3] not in taken]
    top = Span(label or whole[-1], start, end)
    return _nested(top, inner[: MAX_DEPTH - 1][::-1], list(pieces[::-1]))


def _nested(span: Span, inner: list[Span], pieces: list[TraceNode]) -> Structure:
    """Take what lies within the span off the ends of the lists."""
    children: list[Structure | Element] = []
    while pieces and pieces[-1].start < span.end:
        if inner and inner[-1].start == pieces[-1].start:
            children.append(_nested(inner.pop(), inner, pieces))
        else:
            children.append(Element())
            pieces.pop()
    return Structure(span.label, tuple(children))
