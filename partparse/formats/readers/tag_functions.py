"""Cutting grammatical functions from tags: `NN-OA`, a noun that is an object, becomes `NN`.

A function is part of the gold syntax, which a parser must not be given with its input. But a hyphen
may belong to the tag, as in `-LRB-`, IcePaHC's `N-N` or Brown's `NN-TL`, so a cut needs evidence.
"""

import re
from collections import Counter
from functools import cached_property

from partparse.formats.options import ReadOptions
from partparse.formats.readers.base import TAG_FUNCTIONS

_STTS = (
    r"ADJ[AD]|ADV|APPR(ART)?|APPO|APZR|ART|CARD|FM|ITJ|KOU[IS]|KON|KOKOM|N[NE]|NNE|PD(S|AT)|PPER"
    r"|PI(S|D?AT)|PPOS(S|AT)|PREL(S|AT)|PRF|PW(S|A[TV])|P(RO)?AV|PROP|PTK(ZU|NEG|VZ|ANT|A)|TRUNC"
    r"|V[VAM](FIN|IMP|INF|IZU|PP)|XY|\$([.,(\[]|-LRB-|[*#]LRB[*#]|LRB|PAR)"
)
# The edge labels of Negra, Tiger and TüBa-D/Z. Hyphens stand for none.
_GERMAN_FUNCTIONS = (
    r"AC|ADC|AG|AMS|APP|AVC|CC|CD|CJ|CM|CP|CVC|DA|DH|DM|EP|G[LR]|HD|JU|M[CILORW]|MNR|NG|NK|NMC"
    r"|O[ACDGNPSV]|OA2|PAR|P[DGHM]|PNC|R[CES]|SBP?|SP|SVP|UC|VO|KONJ|VPT|MOD|PRED|PUNCT|-{1,2}"
)
# disco-dop may add morphology after a slash.
_GERMAN = rf"(?P<tag>{_STTS})([-:]({_GERMAN_FUNCTIONS}))+(?P<morphology>/.*)?"
_HEAD_MARKS = ("HD", "hd", "NK")
_SAMPLE_CHARACTERS = 30_000


class TagFunctionCutter:
    """Cuts the tags of one file of trees, and notes that in `changes`.

    `is_usual` tells that the format has functions on its tags as a rule, as SPMRL's does.
    """

    def __init__(
        self, options: ReadOptions, preview: str, changes: Counter[str], is_usual: bool
    ) -> None:
        self._options, self._sample = options, preview[:_SAMPLE_CHARACTERS]
        self._changes, self._is_usual = changes, is_usual

    def cut(self, tag: str) -> str:
        may_have_function = "-" in tag[1:-1] or ":" in tag[1:] or tag.endswith("--")
        if not may_have_function or self._options.separator == "" or tag in self._options.kept_tags:
            return tag
        unmarked = tag.removesuffix("-HD") or tag
        if match := re.fullmatch(_GERMAN, tag):
            bare = match["tag"] + (match["morphology"] or "")
        else:
            bare = _split(tag)[0] if self._has_functions else unmarked
        if bare != unmarked:
            self._changes[TAG_FUNCTIONS] = 1
        return bare

    @cached_property
    def _has_functions(self) -> bool:
        """Whether tags end as phrases do, like the subjects `NN-SB` and `NP-SB`, or Alpino's."""
        labels = re.findall(r"\(([^\s()]+)\s*(?=\()", self._sample)
        tags = re.findall(r"\(([^\s()]+) +[^\s()*0]|\(([^\s()]+) +0=[^\s()*]", self._sample)
        of_phrases, of_tags = (
            {_split(name.partition("##")[0])[1].partition("-")[0] for name in names}
            for names in (labels, map("".join, tags))
        )
        shared = {name for name in of_phrases & of_tags if len(name) > 1 and name[0].isalpha()}
        has_marks = not of_tags.isdisjoint(_HEAD_MARKS)
        return "hd" in of_tags or (bool(shared - {"HD"}) and (self._is_usual or has_marks))


def _split(name: str) -> tuple[str, str]:
    """Split a tag or label from its function: "-LRB--PUNCT" gives ("-LRB-", "PUNCT")."""
    match = re.fullmatch(r"(\$?-[A-Z]+-|.[^-]*)-(.*)", name)
    return (match[1], match[2]) if match and not re.fullmatch(r"\$?-[A-Z]+-", name) else (name, "")
