"""What `partparse diff` prints."""

from collections import Counter
from collections.abc import Iterator

from click import style

from partparse.drawing.text import table
from partparse.explaining import wording
from partparse.explaining.prose import Prose
from partparse.report.changes import Cause, Change, Changes

_CONTEXT = 3  # words on each side
_COLOURS = {"mended": "green", "broken": "red"}


def describe_changes(changes: Changes, examples: int | None, top: int | None) -> Iterator[str]:
    """The `top` rules that changed most, each with so many changes, and then the totals."""
    ranked = sorted(changes.by_cause.items(), key=lambda item: (-len(item[1]), item[0].rule.place))
    for cause, own in ranked[:top]:
        yield from _heading(changes, cause, own)
        yield from map(_line, _sample(own, examples))
        if examples is not None and len(own) > examples:
            yield f"  … and {len(own) - examples:,} more; --all shows them"
        yield ""
    if top is not None and len(ranked) > top:
        yield from (f"… and {len(ranked) - top:,} more rules; --all shows them", "")
    everything = [change for _, own in ranked for change in own]
    sentences = f"{changes.changed:,} of {changes.sentences:,} sentences changed"
    yield style(f"{sentences}: {_tally(everything)}" if everything else sentences, bold=True)
    if changes.counts[0].gold:
        yield from _scores(changes)


def _heading(changes: Changes, cause: Cause, own: list[Change]) -> Iterator[str]:
    tracer = changes.tracers[cause.new]
    place = style(wording.place(tracer.path, cause.rule), fg="cyan")
    gone = "  # only in the first grammar" * (not cause.new and changes.is_novel(cause))
    yield f"{place}  {wording.rule_text(cause.rule, tracer.grammar)}{gone}"
    yield f"  {Prose(tracer.grammar.tags, tracer.grammar.classes).sentence(cause.rule)}"
    yield style(f"  {_tally(own)}", bold=True)


def _tally(changes: list[Change]) -> str:
    gained, verdicts = sum(c.gained for c in changes), Counter(c.verdict for c in changes)
    text = f"{gained:,} gained, {len(changes) - gained:,} lost"
    scored = verdicts["mended"] or verdicts["broken"]
    return (
        f"{text}; {verdicts['mended']:,} mended, {verdicts['broken']:,} broken" if scored else text
    )


def _sample(changes: list[Change], size: int | None) -> list[Change]:
    """The first of each kind in turn, so that a few broken brackets show among many mended."""
    seen: Counter[object] = Counter()
    turns: list[tuple[int, int]] = []
    for change in changes:
        seen[kind := (change.verdict, change.gained)] += 1
        turns.append((seen[kind], len(turns)))
    chosen = (changes[index] for _, index in sorted(turns)[:size])
    return sorted(chosen, key=lambda c: (c.sentence, c.gained, c.span.start, -c.span.end))


def _line(change: Change) -> str:
    tokens, span = change.tokens, change.span
    start, end = max(span.start - _CONTEXT, 0), min(span.end + _CONTEXT, len(tokens))
    parts = (
        "…" * (start > 0),
        wording.excerpt(tokens, start, span.start),
        style(wording.bracket(tokens, span, 10), bold=True),
        wording.excerpt(tokens, span.end, end),
        "…" * (end < len(tokens)),
        "" if change.direct else style(" (in its wake)", dim=True),
    )
    mark = f"{'+' if change.gained else '-'} {change.verdict}".rstrip()
    mark = style(mark, fg=_COLOURS.get(change.verdict))
    return f"  {mark}  sentence {change.sentence}: {' '.join(filter(None, parts))}"


def _scores(changes: Changes) -> Iterator[str]:
    rows = [("", "before", "after", "change")]
    for name in ("precision", "recall", "F1"):
        old, new = (getattr(counts, name.lower()) for counts in changes.counts)
        rows.append((name, f"{old:.2f}", f"{new:.2f}", f"{new - old:+.2f}"))
    return table(rows, "<>>>")
