"""Head tables: which child gives a phrase its head word."""

from collections.abc import Sequence
from typing import NamedTuple

ANY_LABEL = "*"  # the key of the rules that apply to every phrase
MODES = ("first", "last", "first-except", "last-except")


class HeadRule(NamedTuple):
    """Picks the first or last child that has one of `labels` or, in an "-except" mode, none."""

    mode: str
    labels: tuple[str, ...]

    def pick(self, children: Sequence[str]) -> int | None:
        """Return the index of the head among the children's labels, or `None` if none fits.

        HeadRule("last", ("NN",)).pick(["DT", "NN", "NN", "PP"]) is 2.
        """
        wanted = not self.mode.endswith("except")
        hits = [index for index, label in enumerate(children) if (label in self.labels) == wanted]
        if not hits:
            return None
        return hits[0] if self.mode.startswith("first") else hits[-1]


class HeadTable(NamedTuple):
    """For each phrase label, the rules to try in order. Those of `ANY_LABEL` are tried last."""

    name: str
    rules: dict[str, tuple[HeadRule, ...]]

    def head(self, label: str, children: Sequence[str]) -> int:
        """Return the index of the head among the children's labels: the last, if no rule fits."""
        for rule in self.rules.get(label, ()) + self.rules.get(ANY_LABEL, ()):
            index = rule.pick(children)
            if index is not None:
                return index
        return len(children) - 1


_VERBS = "TO MD VBD VBZ VBP VBN VBG VB"
_NOUNS = "NN NNS NNP NNPS NX NML POS PRP EX"
_PUNCTUATION = ", . : `` '' -LRB- -RRB- HYPH"
# Phrase labels, and their rules with ";" between them. A rule is a mode and the labels to look for.
_PENN_RULES = {
    "ADJP": "last JJ JJR JJS VBN VBG; first ADJP; last NN NNS NML QP CD RB",
    "ADVP": "last RB RBR RBS; first ADVP; last JJ JJR IN",
    "CONJP": "first CC; first RB",
    "NP NML NX NAC": f"last {_NOUNS}; first NP; last CD QP JJ JJR JJS ADJP DT FW SYM",
    "PP WHPP": "first IN TO VBG VBN; first PP",
    "PRN UCP FRAG RRC X": f"first-except {_PUNCTUATION}",
    "QP": "last CD",
    "S": "first VP; first S; first SBAR ADJP UCP; last NP",
    "SBAR": "first WHNP WHPP WHADVP WHADJP IN DT; first S SQ SINV SBAR FRAG",
    "SBARQ": "first SQ; first S SINV SBARQ",
    "SINV SQ": f"first {_VERBS}; first VP; first SQ SINV S",
    "VP": f"first {_VERBS}; first VP",
    "WHADJP WHADVP": "first WRB",
    "WHNP": "first WDT WP WP$ WHADJP WHNP",
    ANY_LABEL: f"last-except {_PUNCTUATION}",
}
# For Penn English: verbs, prepositions and complementisers head their phrases.
PENN = HeadTable(
    "penn",
    {
        label: tuple(
            HeadRule(mode, tuple(names)) for mode, *names in map(str.split, text.split(";"))
        )
        for labels, text in _PENN_RULES.items()
        for label in labels.split()
    },
)
# Every label and tag that the table mentions.
PENN_NAMES = frozenset(PENN.rules).union(
    *(rule.labels for rules in PENN.rules.values() for rule in rules)
)
