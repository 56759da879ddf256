"""Head tables: which child gives a phrase its head word."""

from collections.abc import Sequence
from typing import NamedTuple

ANY_LABEL = "*"
MODES = ("first", "last", "first-except", "last-except")


class HeadRule(NamedTuple):
    """Picks the first or last child that has one of `labels`, or that has none of them."""

    mode: str
    labels: tuple[str, ...]

    def pick(self, children: Sequence[str]) -> int | None:
        wanted = not self.mode.endswith("except")
        hits = [index for index, label in enumerate(children) if (label in self.labels) == wanted]
        if not hits:
            return None
        return hits[0] if self.mode.startswith("first") else hits[-1]


class HeadTable(NamedTuple):
    """For each phrase label, rules to try in order. Those of `*` come after any label's own."""

    name: str
    rules: dict[str, tuple[HeadRule, ...]]

    def head(self, label: str, children: Sequence[str]) -> int:
        """The index of the head among the labels of the children; the last if no rule picks."""
        for rule in self.rules.get(label, ()) + self.rules.get(ANY_LABEL, ()):
            index = rule.pick(children)
            if index is not None:
                return index
        return len(children) - 1
