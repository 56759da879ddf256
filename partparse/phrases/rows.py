"""From brackets to rows. Trees and the kernel's chart both go through these two steps."""

from collections.abc import Mapping

from partparse.phrases.model import Bracket, PhraseFilter, Row, SourceText


def select(
    brackets: list[Bracket], wanted: PhraseFilter, matches: list[bool] | None = None
) -> list[Bracket]:
    """The brackets that pass the filter. `matches` says of each whether its pattern fits."""
    labels, base, outermost, _, aliases = wanted
    if not (labels or base or outermost) and matches is None:
        return brackets
    nesting = _nesting(brackets, aliases) if base else None
    chosen, covered = [], 0
    for index in range(len(brackets)):
        label, start, end, _, _ = brackets[index]
        if labels and label not in labels:
            continue
        if (nesting is not None and nesting[index]) or (matches is not None and not matches[index]):
            continue
        if not outermost or start >= covered:
            chosen.append(brackets[index])
            covered = end
    return chosen


def _nesting(brackets: list[Bracket], aliases: Mapping[str, str]) -> list[bool]:
    """Whether each bracket has another of its label inside.

    If it has, the next bracket of that label to open is inside it, so one pass backward tells.
    """
    nesting = [False] * len(brackets)
    next_starts: dict[str, int] = {}
    for index in range(len(brackets) - 1, -1, -1):
        label, start, end, _, _ = brackets[index]
        label = aliases.get(label, label) if aliases else label
        nesting[index] = next_starts.get(label, end) < end
        next_starts[label] = start
    return nesting


def make_rows(brackets: list[Bracket], source: SourceText) -> list[Row]:
    """The values of a `Phrase` for each bracket."""
    text, starts, ends, places, file = source
    rows: list[Row] = []
    sentences = iter(places)
    first = last = 0
    record = number = shift = None
    for label, start, end, confidence, head in brackets:
        while start >= last:
            first, last, record, number, shift = next(sentences)
        left, right = starts[start], ends[end - 1]
        rows.append(
            (
                file,
                record,
                number,
                label,
                text[left:right],
                text[starts[head] : ends[head]],
                confidence,
                start - first,
                end - first,
                None if shift is None else left + shift,
                None if shift is None else right + shift,
            )
        )
    return rows
