"""What made a bracket doubtful."""

from collections.abc import Iterator

from partparse.explaining import wording
from partparse.explaining.history import Firing, Trace, TraceNode
from partparse.explaining.trace import Tracer
from partparse.explaining.wording import percent

SURE_TAG = 0.9
_SERIOUS_RIVAL = 1 / 3  # of the winner's chance
_WEAK_RULE = 0.1  # an error rate below this is no cause, whatever θ


def causes_of_doubt(tracer: Tracer, trace: Trace, node: TraceNode) -> list[str]:
    """At least one cause for a dissolved bracket, in the sentence that was traced last."""
    firings, limit = node.firings(), tracer.theta / 100
    weakest = max(firings, key=lambda firing: firing.rule.error).rule
    causes = [*_unsure_tag(trace, node), *_rival(tracer, trace, firings)]
    if weakest.error / 100 > max(limit, _WEAK_RULE) or not tracer.grammar.verifier:
        rule = wording.place(tracer.path, weakest)
        causes.append(f"a weak rule: {rule} has an error rate of {weakest.error:g}%")
    if inner := [part for part in _parts(node) if part.dissolved]:
        worst = min(inner, key=lambda part: part.confidence)
        phrase = wording.bracket(trace.tokens, worst)
        causes.append(f"a doubtful part: {phrase} has a confidence of {percent(worst.confidence)}")
    if node.guided is not None and 1 - node.guided > limit:
        causes.append(f"the guide: it gives this phrase {percent(node.guided)}")
    return causes or [
        "its surroundings: the verifier knows such brackets to be wrong more often; its weakest "
        f"rule is {wording.place(tracer.path, weakest)}, with an error rate of {weakest.error:g}%"
    ]


def _parts(node: TraceNode) -> list[TraceNode]:
    parts = list(node.children)
    for part in parts:  # which grows
        parts += part.children if part.spliced else []
    return parts


def _unsure_tag(trace: Trace, node: TraceNode) -> Iterator[str]:
    """The least sure of its own tags and those beside it. Only raw text has any."""
    chances = getattr(trace.parse, "tag_confidences", ())
    near = range(max(node.start - 1, 0), min(node.end + 1, len(chances)))
    position = min(near, key=chances.__getitem__, default=None)
    if position is not None and chances[position] < SURE_TAG:
        token = wording.piece(trace.tokens, trace.leaves[position])
        yield f"an unsure tag: {token} is {percent(chances[position])} sure"


def _rival(tracer: Tracer, trace: Trace, firings: list[Firing]) -> Iterator[str]:
    """The match that came closest to winning, among those whose phrase was never built."""
    contests = [
        (tracer.scores(rival).both, tracer.scores(firing).both, rival)
        for firing in firings
        for rival in tracer.rivals(firing)
        if not _was_built(trace, rival)
    ]
    if contests:
        lost, won, rival = max(contests, key=lambda contest: contest[0] / (contest[1] + 1e-6))
        if lost >= _SERIOUS_RIVAL * won:
            phrase = wording.bracket(trace.tokens, rival.span)
            rule = wording.place(tracer.path, rival.rule)
            yield f"a rival reading: {phrase} of {rule} had {percent(lost)} against {percent(won)}"


def _was_built(trace: Trace, match: Firing) -> bool:
    label, start, end, *_ = match.span
    node: TraceNode | None = match.window.elements[0]
    while node and node.start == start and node.end <= end:
        if (node.label, node.end) == (label, end) and node.firing:
            return True
        node = node.parent
    return False
