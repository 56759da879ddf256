"""English contractions whose apostrophe is missing or misplaced, or whose verb is misspelt."""

import re

from rapidfuzz.distance import OSA

from partparse.spelling.lexicon import SpellingLexicon
from partparse.spelling.words import fold, match_case

# The words that each ending attaches to. `he'd`, `he's` and `it'd` are left out, because `hed`,
# `hes` and `itd` are just as likely typos for other words.
_HOSTS = {
    "n't": "do does did is are was were has have had could would should must need might ca wo ai",
    "'re": "you they",
    "'ve": "i you we they who could would should might must",
    "'ll": "you they it who that there",
    "'d": "you they there",
    "'m": "i",
    "'s": "that there here what where who she",
}
_WITHOUT_APOSTROPHE = {
    (host + ending).replace("'", ""): host + ending
    for ending, hosts in _HOSTS.items()
    for host in hosts.split()
}
_NEGATIVES = [host + "n't" for host in _HOSTS["n't"].split()]
_RARE_NEGATIVES = ("mayn't", "shan't", "daren't", "oughtn't", "usedn't", "amn't")


def find_contraction(typed: str, lexicon: SpellingLexicon) -> str | None:
    """Return the contraction that an unknown word clearly stands for, if the lexicon has it.

    "youre" gives "you're", and "dosen't" gives "doesn't". "cant" is a word, so it gives None.
    """
    word = fold(typed)
    if word in lexicon or word in _RARE_NEGATIVES:
        return None
    letters = word.replace("'", "")
    meant = _WITHOUT_APOSTROPHE.get(letters)
    if not meant and word.endswith(("n't", "'nt")):
        alike = (negative for negative in _NEGATIVES if negative[0] == word[0])
        near = [other for other in alike if OSA.distance(letters, other.replace("'", "")) == 1]
        # A letter is more often left out than added: `dosn't` is `doesn't` rather than `don't`.
        longest = [other for other in near if len(other) == max(map(len, near))]
        meant = longest[0] if len(longest) == 1 else None
    return match_case(lexicon.form(meant), typed) if meant in lexicon.ids else None


def split_contraction(word: str) -> list[str]:
    """Split a contraction as the Penn Treebank does: "can't" gives ["ca", "n't"]."""
    return re.split(r"(?i)(n't$|'\w+$)", word.replace("’", "'"), maxsplit=1)[:2]
