"""The text of `partparse diff`."""

from collections import Counter
from collections.abc import Iterator

from click import style

from partparse.drawing.text import table_lines, visible
from partparse.explaining import wording
from partparse.explaining.prose import RuleDescriber
from partparse.report.diff import BEFORE, BracketChange, ParseDiff, ResponsibleRule

_COLOURS = {"mended": "green", "broken": "red"}


def describe_changes(changes: ParseDiff, examples: int | None, top: int | None) -> Iterator[str]:
    """Yield the lines on the `top` rules that changed most, and then the totals.

    Each rule shows up to `examples` of its changes. None is no limit, for either.
    """
    by_cause = changes.by_cause
    ranked = sorted(by_cause, key=lambda cause: (-len(by_cause[cause]), cause.rule.location))
    for cause in ranked[:top]:
        brackets = by_cause[cause]
        yield from _heading(changes, cause, brackets)
        yield from map(_line, _sample(brackets, examples))
        if examples is not None and len(brackets) > examples:
            yield f"  … and {len(brackets) - examples:,} more; --all shows them"
        yield ""
    if top is not None and len(ranked) > top:
        yield from (f"… and {len(ranked) - top:,} more rules; --all shows them", "")
    everything = [change for brackets in by_cause.values() for change in brackets]
    sentences = f"{changes.changed:,} of {changes.sentences:,} sentences changed"
    yield style(f"{sentences}: {_tally(everything)}" if everything else sentences, bold=True)
    if changes.counts[BEFORE].gold:
        yield from _scores(changes)
        for label, other in sorted(changes.aliases_used):
            yield visible(f"{label} is scored as {other}, which it counts as.")


def _heading(
    changes: ParseDiff, cause: ResponsibleRule, brackets: list[BracketChange]
) -> Iterator[str]:
    tracer = changes.tracers[cause.side]
    place = style(wording.place(tracer.path, cause.rule), fg="cyan")
    is_removed = cause.side == BEFORE and changes.is_one_sided(cause)
    gone = "  # only in the first grammar" if is_removed else ""
    yield f"{place}  {wording.rule_text(cause.rule, tracer.grammar)}{gone}"
    describer = RuleDescriber(tracer.roles)
    yield f"  {describer.sentence(cause.rule)}"
    yield style(f"  {_tally(brackets)}", bold=True)


def _tally(changes: list[BracketChange]) -> str:
    signs, verdicts = Counter(c.sign for c in changes), Counter(c.verdict for c in changes)
    text = f"{signs['+']:,} gained, {signs['-']:,} lost"
    if signs["~"]:
        text += f", {signs['~']:,} relabelled"
    scored = verdicts["mended"] or verdicts["broken"]
    return (
        f"{text}; {verdicts['mended']:,} mended, {verdicts['broken']:,} broken" if scored else text
    )


def _sample(changes: list[BracketChange], size: int | None) -> list[BracketChange]:
    """Take turns among verdicts and signs, so that a few broken brackets show among many mended."""
    seen: Counter[tuple[str, str]] = Counter()
    rounds = []  # for each change, how many like it came before
    for change in changes:
        rounds.append(seen[change.verdict, change.sign])
        seen[change.verdict, change.sign] += 1
    order = sorted(range(len(changes)), key=rounds.__getitem__)
    chosen = (changes[index] for index in order[:size])
    return sorted(chosen, key=lambda c: (c.sentence, c.gained, c.span.start, -c.span.end))


def _line(change: BracketChange) -> str:
    tokens, span = change.tokens, change.span
    phrase = style(wording.bracket(tokens, span, max_words=10), bold=True)
    text = wording.in_context(tokens, span.start, span.end, phrase)
    if change.old_label:
        text += style(f"  (was {visible(change.old_label)})", dim=True)
    if not change.direct:
        text += style("  (in its wake)", dim=True)
    mark = style(f"{change.sign} {change.verdict}".rstrip(), fg=_COLOURS.get(change.verdict))
    return f"  {mark}  sentence {change.sentence}: {text}"


def _scores(changes: ParseDiff) -> Iterator[str]:
    rows = [("", "before", "after", "change")]
    for name in ("precision", "recall", "F1"):
        old, new = (getattr(counts, name.lower()) for counts in changes.counts)
        rows.append((name, f"{old:.2f}", f"{new:.2f}", f"{new - old:+.2f}"))
    return table_lines(rows, "<>>>")
