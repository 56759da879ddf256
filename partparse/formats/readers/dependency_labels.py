"""What a word's tags say of it: the label of its flat phrase, and its universal part of speech."""

import re
from functools import lru_cache

from partparse.formats.annotation import UPOS
from partparse.formats.readers.base import without_spaces

_LABEL_OF_UPOS = {
    **dict.fromkeys(("NOUN", "PROPN", "PRON"), "NP"),
    **dict.fromkeys(("VERB", "AUX"), "VP"),
    **dict.fromkeys(("CCONJ", "SCONJ"), "CONJP"),
    **dict.fromkeys(("PUNCT", "SYM", "X"), "XP"),
    "ADP": "PP",
    "NUM": "QP",
}
# Older files have no UPOS, but often Penn's tags or the German STTS.
_TAGS_OF_LABEL = {
    "NP": r"NN[A-Z]{0,2}|PRP\$?|WP\$?|W?DT|PDT|EX|POS|[$#]|NE|PPER|P(D|I|W|REL)S|PRF",
    "VP": r"VB[A-Z]{0,2}|MD|V[VAM](FIN|IMP|INF|IZU|PP)",
    "ADJP": r"JJ[A-Z]{0,2}|ADJ[AD]",
    "ADVP": r"RB[A-Z]{0,2}|WRB|RP",
    "PP": r"IN|TO|APPR(ART)?|APPO",
    "QP": r"CD|CARD",
    "CONJP": r"CC|KON|KOU[IS]",
    "INTJP": r"UH",
    "XP": r"FW|LS|HYPH|NFP|-[LR]RB-|[\W_]+",
}
_UPOS_OF_PENN_TAG = {"NN": "NOUN", "PR": "PRON", "VB": "VERB", "JJ": "ADJ", "RB": "ADV"}


@lru_cache(maxsize=4096)
def flat_label(coarse: str, fine: str) -> str:
    """Return the label for a head with these two tags, of which "_" is a missing one."""
    if coarse in UPOS or (coarse == "_" and fine in UPOS):
        upos = fine if coarse == "_" else coarse
        return _LABEL_OF_UPOS.get(upos, f"{upos}P")
    tag = fine if coarse == "_" else coarse
    for label, tags in _TAGS_OF_LABEL.items():
        if re.fullmatch(tags, tag):
            return label
    # A fine tag may spell out morphology, and nearly always begins with its part of speech.
    return (tag[0].upper() if coarse == "_" else without_spaces(tag)) + "P"


def universal_tag(coarse: str, fine: str) -> str:
    """Return the word's UPOS or, in a file that has none, what a Penn tag says of it."""
    if coarse in UPOS:
        return coarse
    tag = coarse if fine == "_" else fine
    is_penn = re.fullmatch(r"(NN|VB|JJ|RB)[A-Z]{0,2}|PRP", tag)
    return _UPOS_OF_PENN_TAG[tag[:2]] if is_penn else ""
