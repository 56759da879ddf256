"""Coarse parts of speech, by which chunks and clauses are read from the parses of any tag set.

A word class is a universal part of speech (UPOS), such as NOUN, or one of two of our own: POSS for
a possessive ending, and WH for a relative or question word.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from typing import NamedTuple

_PENN_TAGS = {
    "NOUN": "NN NNS FW",
    "PROPN": "NNP NNPS",
    "PRON": "PRP EX",
    "DET": "DT PDT PRP$ WP$",
    "ADJ": "JJ JJR JJS AFX",
    "NUM": "CD",
    "VERB": "VB VBD VBG VBN VBP VBZ",
    "AUX": "MD",
    "ADV": "RB RBR RBS",
    "ADP": "IN TO RP",
    "CCONJ": "CC",
    "INTJ": "UH",
    "SYM": "$ # SYM",
    "PUNCT": ", . : `` '' -LRB- -RRB- -LSB- -RSB- HYPH NFP LS",
    "POSS": "POS",
    "WH": "WDT WP WRB",
}
_UPOS = "ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X"


class TagSet(NamedTuple):
    """The word class of each tag. `name` is "penn" for English, "upos", or "unknown".

    `lemma` gives the lemma of a word with a tag, if a treebank has taught it. `is_head_final` says
    that the last of a row of noun phrases is their head, as in Chinese. `counts_as` has the labels
    that users' rules let count as others: NP for MONEY, after `MONEY=NP`.
    """

    name: str
    classes: dict[str, str]
    lemma: Callable[[str, str], str | None] | None = None
    is_head_final: bool = False
    counts_as: Mapping[str, str] = {}


PENN = TagSet("penn", {tag: name for name, tags in _PENN_TAGS.items() for tag in tags.split()})
UNIVERSAL = TagSet("upos", {name: name for name in _UPOS.split()})
UNKNOWN = TagSet("unknown", {})


def grammar_tag_set(tags: Collection[str], upos: dict[str, str] | None) -> TagSet:
    """The tag set of a grammar with these tags, whose rule file may state their `upos`."""
    if upos:
        return TagSet("upos", upos)
    if not tags or all(tag in tags for tag in ("DT", "NN", "VBD", "IN")):
        return PENN
    return UNIVERSAL if "NOUN" in tags and "VERB" in tags else UNKNOWN


def guess_tag_set(tags: Iterable[str]) -> TagSet:
    """The tag set of one sentence that no grammar has parsed: that which has most of its tags."""
    named = [tag for tag in tags if tag[:1].isalpha()]
    for tag_set in (PENN, UNIVERSAL):
        if 4 * sum(tag in tag_set.classes for tag in named) >= 3 * len(named):
            return tag_set
    return UNKNOWN
