"""The reasons that `partparse explain` gives for a bracket's low confidence."""

from collections.abc import Iterator
from typing import NamedTuple

from partparse.explaining import wording
from partparse.explaining.history import Firing, Trace, TraceNode
from partparse.explaining.trace import Tracer
from partparse.explaining.wording import percent

CONFIDENT_TAG = 0.9  # a tag with a lower probability is reported as doubtful
_SERIOUS_RIVAL = 1 / 3  # the share of the winner's probability that a rival needs to be reported
_WEAK_RULE = 0.1  # a rule with a lower error rate is not blamed, whatever θ is


class _Contest(NamedTuple):
    lost: float  # the probability of the rival
    won: float  # the probability of the match that fired instead
    rival: Firing


def causes_of_doubt(tracer: Tracer, trace: Trace, node: TraceNode) -> list[str]:
    """Return at least one reason why a bracket was dissolved. `trace` must be the latest one."""
    firings, limit = node.firings(), tracer.theta / 100
    weakest = max(firings, key=lambda firing: firing.rule.error).rule
    causes = [*_doubtful_tag(trace, node), *_closest_rival(tracer, trace, firings)]
    rule, grammar = wording.place(tracer.path, weakest), tracer.grammar
    is_sole_judge = not (grammar.verifier or grammar.guide or weakest.trusted)
    if is_sole_judge or weakest.error / 100 > max(limit, _WEAK_RULE):
        if tracer.roles.decides(weakest):
            causes.append(f"a weak rule: {rule} has an error rate of {weakest.error:g}%")
        else:
            share = percent(1 - weakest.error / 100)
            causes.append(f"an open choice: {rule} is the right reading of {share} of its matches")
    if inner := [
        part for part in _final_children(node) if part.dissolved or _is_doubted(part, limit)
    ]:
        worst = min(inner, key=lambda part: part.confidence)
        phrase = wording.bracket(trace.tokens, worst)
        causes.append(f"a doubtful part: {phrase} has a confidence of {percent(worst.confidence)}")
    if node.guided is not None and 1 - node.guided > limit:
        causes.append(f"the guide: it gives this phrase {percent(node.guided)}")
    return causes or ["its surroundings: on held-out text, such brackets were wrong more often"]


def _is_doubted(part: TraceNode, limit: float) -> bool:
    """Tell whether a bracket that a final rule removed would have been dissolved."""
    return part.removed_by is not None and 1 - part.confidence > limit


def _final_children(node: TraceNode) -> list[TraceNode]:
    """Return a phrase's children, with those of the phrases that were spliced into it."""
    parts = list(node.children)
    for part in parts:  # the list grows during the loop
        parts += part.children if part.spliced else []
    return parts


def _doubtful_tag(trace: Trace, node: TraceNode) -> Iterator[str]:
    """Describe the least certain tag in or beside a phrase, if the tagger doubted it."""
    probabilities = getattr(trace.parse, "tag_confidences", ())
    near = range(max(node.start - 1, 0), min(node.end + 1, len(probabilities)))
    position = min(near, key=probabilities.__getitem__, default=None)
    if position is not None and probabilities[position] < CONFIDENT_TAG:
        token = wording.piece(trace.tokens, trace.leaves[position])
        yield f"an unsure tag: {token} is {percent(probabilities[position])} sure"


def _closest_rival(tracer: Tracer, trace: Trace, firings: list[Firing]) -> Iterator[str]:
    """Describe the match that came closest to winning, if its phrase was never built."""
    contests = [
        _Contest(tracer.scores(rival).both, tracer.scores(firing).both, rival)
        for firing in firings
        if not firing.rule.final
        for rival in tracer.losers(firing)
    ]
    if contests:
        lost, won, rival = max(contests, key=lambda contest: contest.lost / (contest.won + 1e-6))
        if lost >= _SERIOUS_RIVAL * won:
            phrase = wording.proposal(trace.tokens, rival, tracer.roles)
            rule = wording.place(tracer.path, rival.rule)
            yield f"a rival reading: {phrase} of {rule} had {percent(lost)} against {percent(won)}"
