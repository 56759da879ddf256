"""Counting terms, and finding those that are typical of a group of records."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from partparse.phrases.model import Row

_WORDINGS_SHOWN = 3


class Term(NamedTuple):
    """What some texts mention: `count` times in all, and in so many of their `records`.

    `wordings` has the commonest ways in which it was typed, with " | " between them.
    """

    term: str
    count: int  # type: ignore[assignment]  # it hides the method of tuples
    records: int
    wordings: str


class TypicalTerm(NamedTuple):
    """A term within a `group` of records. `keyness` says how typical of that group it is."""

    group: object
    term: str
    count: int  # type: ignore[assignment]
    records: int
    keyness: float
    wordings: str


class _Tally:
    __slots__ = ("last_record", "records", "wordings")

    def __init__(self) -> None:
        self.wordings: dict[str, int] = {}
        self.records = 0
        self.last_record: object = None

    def term(self, spelling: str) -> Term:
        commonest = sorted(self.wordings, key=self.wordings.__getitem__, reverse=True)
        shown = " | ".join(commonest[:_WORDINGS_SHOWN])
        return Term(spelling, sum(self.wordings.values()), self.records, shown)


class TermCounter:
    """Counts mentions, which come in the order of their records. It holds each distinct term."""

    def __init__(self) -> None:
        self._groups: dict[Row, dict[str, _Tally]] = {}
        self._spellings: dict[str, dict[str, int]] = {}  # by the key under which they are counted

    def add(self, mentions: Iterable[Row]) -> None:
        """Count rows with the values of a `Mention`, and any that name its group after them."""
        for file, record, term, wording, *group in mentions:
            key = _key(term)
            spellings = self._spellings.setdefault(key, {})
            spellings[term] = spellings.get(term, 0) + 1
            tallies = self._groups.setdefault(tuple(group), {})
            tally = tallies.get(key) or tallies.setdefault(key, _Tally())
            tally.wordings[wording] = tally.wordings.get(wording, 0) + 1
            if tally.last_record != (file, record):
                tally.records, tally.last_record = tally.records + 1, (file, record)

    @property
    def group_count(self) -> int:
        return len(self._groups)

    def commonest(self, top: int | None = None) -> list[Row]:
        """The values of each `Term`, and of its group, by count, records and then first mention."""
        rows: list[Row] = []
        for group, tallies in self._groups.items():
            terms = sorted(self._terms(tallies), key=lambda term: (-term.count, -term.records))
            rows += [(*term, *group) for term in terms[:top]]
        return rows

    def typical(self, top: int | None = None) -> list[TypicalTerm]:
        """For each group in turn, the terms that it has more often than the rest, by keyness."""
        groups = {group: list(self._terms(tallies)) for (group,), tallies in self._groups.items()}
        totals: Counter[str] = Counter()
        for terms in groups.values():
            totals.update({term.term: term.count for term in terms})
        rows, total = [], totals.total()
        for group in sorted(groups, key=_group_order):
            size = sum(term.count for term in groups[group])
            scored = [
                TypicalTerm(group, term, count, records, round(keyness, 2), wordings)
                for term, count, records, wordings in groups[group]
                if (keyness := log_likelihood(count, size, totals[term] - count, total - size)) >= 0
            ]
            rows += sorted(scored, key=lambda row: (-row.keyness, -row.count))[:top]
        return rows

    def _terms(self, tallies: Mapping[str, _Tally]) -> Iterator[Term]:
        for key, tally in tallies.items():
            spellings = self._spellings[key]
            yield tally.term(max(spellings, key=spellings.__getitem__))


def _key(term: str) -> str:
    """Letter case parts only a name such as "Apple" from a word: "Customer Service" is no other."""
    return term if term.istitle() and " " not in term else term.casefold()


def _group_order(group: object) -> tuple[float, str]:
    """Numbers by their value, and then the rest as text."""
    try:
        number = float(str(group))
    except ValueError:
        number = math.inf
    return math.inf if math.isnan(number) else number, str(group)


def log_likelihood(count: int, size: int, other_count: int, other_size: int) -> float:
    """Dunning's G² for a term's counts in two samples, negative if it is rarer in the first.

    >>> round(log_likelihood(10, 100, 10, 900), 2)
    21.18
    """
    share = (count + other_count) / (size + other_size)
    cells = (
        (count, size * share),
        (other_count, other_size * share),
        (size - count, size * (1 - share)),
        (other_size - other_count, other_size * (1 - share)),
    )
    ratio = 2 * sum(seen * math.log(seen / expected) for seen, expected in cells if seen)
    return -ratio if count * other_size < other_count * size else abs(ratio)
