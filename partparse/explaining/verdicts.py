"""Who made a step of a parse: its rule alone, or the guide among the rules that allowed one."""

from collections.abc import Iterator

from partparse.explaining import wording
from partparse.explaining.history import Firing, Scores
from partparse.explaining.trace import Tracer
from partparse.tree import Token

BARRED = "the guide barred it: it finds the phrase that is there much likelier"
_LIKELY = 0.5


def verdict(tracer: Tracer, tokens: list[Token], firing: Firing) -> Iterator[str]:
    """Yield the lines on why a rule fired. The firing must be of the latest trace."""
    rule = firing.rule
    if rule.trusted or not (tracer.grammar.guide and rule.structure):
        if tracer.roles.decides(rule):
            yield _decided(tokens, firing)
        else:
            yield "allowed by this rule, and taken as the best guess"
        return
    scores, rivals = tracer.scores(firing), tracer.losers(firing)
    # Even a sure rule needs the guide to win against one with a better record.
    surer = [rival for rival in rivals if rival.rule.error < rule.error]
    if tracer.roles.decides(rule) and not surer:
        against = ", though the guide doubts it" if (scores.guide or 0) < _LIKELY else ""
        yield _decided(tokens, firing, against)
        yield f"scores: {wording.scores_text(scores)}"
    elif rivals:
        rival = (surer if tracer.roles.decides(rule) else rivals)[0]
        theirs, phrase = tracer.scores(rival), wording.proposal(tokens, rival, tracer.roles)
        place = wording.place(tracer.path, rival.rule)
        yield f"allowed by this rule, and {_preference(scores, theirs)} {phrase} of {place}"
        yield f"scores: {wording.scores_text(scores)}; the other: {wording.scores_text(theirs)}"
    else:
        how = "chosen by the guide" if (scores.guide or 0) >= _LIKELY else "taken as a guess"
        yield f"allowed by this rule, and {how}"
        yield f"scores: {wording.scores_text(scores)}"


def qualification(tracer: Tracer, tokens: list[Token], match: Firing) -> Iterator[str]:
    """Yield the lines on why a rule matched, and how well, for a match that built nothing."""
    if tracer.roles.decides(match.rule) and (held := wording.conditions_held(tokens, match)):
        yield f"as {held}"
    if tracer.grammar.guide and match.rule.structure and not match.rule.trusted:
        yield f"scores: {wording.scores_text(tracer.scores(match))}"


def _decided(tokens: list[Token], firing: Firing, remark: str = "") -> str:
    held = wording.conditions_held(tokens, firing)
    return f"decided by this rule{remark}, as {held}" if held else f"decided by this rule{remark}"


def _preference(ours: Scores, theirs: Scores) -> str:
    """Say what made a match win against its rival."""
    if theirs.both > ours.both:  # they shared a tier
        return "reached before the about equally likely"
    if (theirs.guide or 0) > (ours.guide or 0):
        return "preferred for its record, against the guide, to"
    return "chosen by the guide over"
