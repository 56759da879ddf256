"""Suggesting a rule that builds, relabels or removes a bracket. Each is tried first."""

from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Sequence

from partparse.drawing.text import visible
from partparse.errors import PartparseError
from partparse.explaining.history import Trace, TraceNode
from partparse.explaining.trace import Tracer
from partparse.grammar.features import MAX_SUBSTRING, symbol_key, word_key
from partparse.grammar.file.notation import MAX_DEPTH, format_rule
from partparse.grammar.rules import Condition, Element, Rule, Structure
from partparse.parsing.compiling.user_rules import add_rules
from partparse.parsing.engine import Engine
from partparse.parsing.inputs import parse_sentences
from partparse.tree import Span

_FALLBACK_LABEL = "X"
_FEW_TOKENS = 6  # a rule that names more of them is hard to read
_TRIAL_FILE = "<suggestion>"

_Brackets = Counter[tuple[str, int, int]]  # by label, start and end


class Suggester:
    """Yields the lines of a suggestion for one sentence, ready to be pasted into a rule file.

    A rule tests the first and last word of each element, so it fires on little else.
    """

    def __init__(self, tracer: Tracer, trace: Trace) -> None:
        self._tracer, self._trace = tracer, trace

    def building(self, pieces: Sequence[TraceNode], label: str | None) -> Iterator[str]:
        """Suggest a rule that joins `pieces`, which were adjacent at some moment of the parse.

        Without a `label`, one is guessed.
        """
        start, end = pieces[0].start, pieces[-1].end
        is_built = len(pieces) == 1 and pieces[0].firing and label in (None, pieces[0].label)
        rules = []
        if is_built:  # but then it grew, or was dissolved
            elements: list[TraceNode] = []
            structure = _structure_as_built(pieces[0], elements)
            rules.append(self._rule(elements, structure))
        # A rule over the tokens fires before any other can take them.
        choices = [pieces, self._trace.leaves[start:end]]
        if end - start <= _FEW_TOKENS and any(node.is_part or node.dissolved for node in pieces):
            choices.reverse()  # a rule over a guess or a half-built phrase would make that stay
        for parts in choices:
            if len(parts) <= MAX_SUBSTRING:
                wanted = pieces[0].label if is_built else label
                structure = _guessed_structure(self._tracer, self._trace, parts, wanted)
                rules.append(self._rule(parts, structure))
        if not rules:
            yield "  These are too many pieces for one rule; begin with a part of them."
            return
        rules += [rule._replace(final=True) for rule in rules]
        guess = "" if label or is_built else "The label is a guess; --label names another."
        yield from self._first_that_works(rules, start, end, _has_new_label, guess)

    def relabelling(self, bracket: TraceNode, label: str) -> Iterator[str]:
        rule = self._rule([bracket], Structure(label, (Element(spliced=True),)), final=True)
        old = visible(bracket.label)
        remark = f"Without the *, the {old} stays inside; {visible(label)}={old} counts as {old}."
        return self._first_that_works([rule], bracket.start, bracket.end, _has_new_label, remark)

    def removing(self, bracket: TraceNode) -> Iterator[str]:
        def is_gone(_: Rule, labels: set[str]) -> bool:
            return bracket.label not in labels

        rule = self._rule([bracket], None, final=True)
        return self._first_that_works([rule], bracket.start, bracket.end, is_gone)

    def _rule(
        self, elements: Sequence[TraceNode], structure: Structure | None, final: bool = False
    ) -> Rule:
        conditions, tokens = [], self._trace.tokens
        for position, piece in enumerate(elements):
            first, last = (word_key(tokens[at].word) for at in (piece.start, piece.end - 1))
            words = {"first_word": first, "last_word": last} if piece.firing else {"word": first}
            conditions += [Condition(position, name, (word,)) for name, word in words.items()]
        names = tuple(symbol_key(piece.label) for piece in elements)
        return Rule(names, tuple(conditions), structure, final=final)

    def _first_that_works(
        self,
        rules: Iterable[Rule],
        start: int,
        end: int,
        works: Callable[[Rule, set[str]], bool],
        remark: str = "",
    ) -> Iterator[str]:
        """Show the first rule that `works`, by the labels that the span has when it is added."""
        extra = self._tracer.runner.extra or {}
        before = self._brackets(self._tracer.spare_engine)
        for rule in rules:
            trial = {_TRIAL_FILE: (text := format_rule(rule, {}))}
            for is_first in (False, True) if extra else (False,):
                after = self._try(trial | extra if is_first else extra | trial)
                if after is None or not works(rule, {b[0] for b in after if b[1:] == (start, end)}):
                    continue
                others = sum(b[1:] != (start, end) for b in (after - before) + (before - after))
                effect = f"{others or 'no'} other bracket{'s' * (others != 1)}"
                where = f", {'above' if is_first else 'below'} your others" if extra else ""
                yield f"  {visible(text)}"
                yield f"  # Tried on this sentence: it works, and changes {effect}."
                yield f"  # Put it in a file for --extra-rules{where}. Drop conditions to widen it."
                if remark:
                    yield f"  # {remark}"
                return
        yield "  None that was tried works; one of your own rules may stand in its way."

    def _try(self, extra: dict[str, str]) -> _Brackets | None:
        """Return the sentence's brackets with these extra rules, or None if they do not load."""
        try:
            tables = add_rules(self._tracer.learned_tables, self._tracer.path, extra, warn=False)
        except PartparseError:
            return None
        return self._brackets(Engine(tables))

    def _brackets(self, engine: Engine) -> _Brackets:
        read_as = getattr(self._trace.parse, "read_as", self._trace.tokens)
        limit = self._tracer.runner.min_confidence
        [parse] = parse_sentences(engine, [read_as], limit, tagging=not read_as[0].tag)
        return Counter((span.label, span.start, span.end) for span in parse.spans())


def _has_new_label(rule: Rule, labels: set[str]) -> bool:
    return rule.structure is not None and rule.structure.label in labels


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
