"""Suggesting a rule that would build a span which the grammar left out."""

from collections import deque
from collections.abc import Sequence

from partparse.explaining.history import Trace, TraceNode
from partparse.explaining.trace import Tracer
from partparse.grammar.features import MAX_SUBSTRING, symbol_key, word_key
from partparse.grammar.file.notation import MAX_DEPTH, format_rule
from partparse.grammar.rules import Condition, Element, Rule, Structure
from partparse.tree import Span

_FALLBACK_LABEL = "X"


def suggest_rule(
    tracer: Tracer, trace: Trace, pieces: Sequence[TraceNode], label: str | None
) -> str:
    """Return the text of a rule that joins `pieces` under `label`, or "" if they are too many.

    The pieces are tokens and phrases that were adjacent at some moment of the parse. The rule tests
    the first and last word of each, so it cannot fire on less than the span. Without a label, one
    is guessed.
    """
    if len(pieces) > MAX_SUBSTRING:
        return ""
    if len(pieces) == 1 and pieces[0].firing and label in (None, pieces[0].label):
        elements: list[TraceNode] = []
        # The phrase was built, but then grew or was dissolved.
        structure = _structure_as_built(pieces[0], elements)
    else:
        elements, structure = list(pieces), _guessed_structure(tracer, trace, pieces, label)
    conditions = []
    for position, piece in enumerate(elements):
        first, last = (word_key(trace.tokens[at].word) for at in (piece.start, piece.end - 1))
        words = {"first_word": first, "last_word": last} if piece.firing else {"word": first}
        conditions += [Condition(position, name, (word,)) for name, word in words.items()]
    names = tuple(symbol_key(piece.label) for piece in elements)
    return format_rule(Rule(names, tuple(conditions), structure), {})


def _structure_as_built(phrase: TraceNode, elements: list[TraceNode]) -> Structure:
    """Return the structure of a phrase's last firing, and append its leaves to `elements`."""
    children: list[Structure | Element] = []
    for child in phrase.children:
        if child.born == phrase.born:
            children.append(_structure_as_built(child, elements))
        else:
            children.append(Element(child.spliced))
            elements.append(child)
    return Structure(phrase.label, tuple(children))


def _guessed_structure(
    tracer: Tracer, trace: Trace, pieces: Sequence[TraceNode], label: str | None
) -> Structure:
    """Parse the pieces' words by themselves, and keep the brackets that split no piece."""
    start, end = pieces[0].start, pieces[-1].end
    alone = tracer.guesses(trace.tokens[start:end])
    spans = [Span(span.label, span.start + start, span.end + start) for span in alone]
    whole = [span.label for span in spans if (span.start, span.end) == (start, end)]
    edges = {end, *(piece.start for piece in pieces)}
    taken = {(start, end), *((piece.start, piece.end) for piece in pieces if piece.firing)}
    inner = [s for s in spans if {s.start, s.end} <= edges and (s.start, s.end) not in taken]
    top = Span(label or (whole[-1] if whole else _FALLBACK_LABEL), start, end)
    return _nest(top, deque(inner[: MAX_DEPTH - 1]), deque(pieces))


def _nest(span: Span, inner: deque[Span], pieces: deque[TraceNode]) -> Structure:
    """Build a span's structure, consuming the `inner` spans and the `pieces` that lie in it."""
    children: list[Structure | Element] = []
    while pieces and pieces[0].start < span.end:
        if inner and inner[0].start == pieces[0].start:
            children.append(_nest(inner.popleft(), inner, pieces))
        else:
            children.append(Element())
            pieces.popleft()
    return Structure(span.label, tuple(children))
