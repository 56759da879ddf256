"""Distances between two words that need no learning. Smaller is closer."""

from collections import Counter
from collections.abc import Callable
from itertools import pairwise

import jellyfish
from rapidfuzz.distance import OSA, Levenshtein

from partparse.spelling.alignment import editex, local_alignment


def needleman_wunsch(first: str, second: str) -> int:
    """Score the best global alignment as Bspell does: match 1, mismatch -1 and gap -3."""
    # If every letter matched, twice the score would be the sum of the lengths. Each mismatch
    # lowers that by 4 and each gap by 7, so a weighted edit distance finds the best alignment.
    return (len(first) + len(second) - Levenshtein.distance(first, second, weights=(7, 7, 4))) // 2


def ngram_distance(first: str, second: str) -> int:
    """Count the bigrams that one word has and the other lacks."""
    ours, theirs = (Counter(pairwise(word)) for word in (first, second))
    return (ours - theirs).total() + (theirs - ours).total()


def soundex_distance(first: str, second: str) -> float:
    """Return the edit distance of the Soundex codes. The spelling breaks their many ties."""
    codes = jellyfish.soundex(first), jellyfish.soundex(second)
    return Levenshtein.distance(*codes) + OSA.distance(first, second) / 100


DISTANCES: dict[str, Callable[[str, str], float]] = {
    "edit": OSA.distance,
    "local": lambda first, second: -local_alignment(first, second),
    "needleman-wunsch": lambda first, second: -needleman_wunsch(first, second),
    "ngram": lambda first, second: ngram_distance(f"^{first}$", f"^{second}$"),
    "soundex": soundex_distance,
    "editex": editex,
}
