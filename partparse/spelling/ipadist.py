"""Ipadist: the edit distance between pronunciations, in which like sounds are cheap to exchange."""

from functools import cache, lru_cache
from itertools import product

from partparse.spelling.pronunciation import Pronouncer, load_pronouncer

# The IPA's chart. Consonants: a row for each manner, with places from the lips to the glottis.
_CONSONANTS = (
    "P,B - T,D - K,G -",
    "- - - CH,JH - -",
    "F,V TH,DH S,Z SH,ZH - HH",
    "M - N - NG -",
    "W - L R Y -",
)
# Vowels: a row for each height, from front to back. A diphthong stands where it begins.
_VOWELS = ("IY - UW", "IH - UH", "EY ER OW", "EH AH AO,OY", "AE AY,AW AA")
_GAP_COST = 4
_MAX_VOWEL_COST, _MAX_COST = 3, 6  # of a substitution


class Ipadist:
    def __init__(self, pronouncer: Pronouncer) -> None:
        self._pronounce = lru_cache(1024)(pronouncer.pronounce)

    def distance(self, first: str, second: str) -> int:
        """Return the distance between the nearest pronunciations of two folded words."""
        pairs = product(self._pronounce(first), self._pronounce(second))
        return min(sound_distance(ours.split(), theirs.split()) for ours, theirs in pairs)


@cache
def load_ipadist() -> Ipadist:
    return Ipadist(load_pronouncer())


def sound_distance(first: list[str], second: list[str]) -> int:
    """Return the weighted edit distance between two sequences of phonemes."""
    row = list(range(0, _GAP_COST * len(second) + 1, _GAP_COST))
    for ours in first:
        above, row = row, [row[0] + _GAP_COST]
        for place, theirs in enumerate(second):
            gap = min(row[place], above[place + 1]) + _GAP_COST
            row.append(min(gap, above[place] + _substitution_cost(ours, theirs)))
    return row[-1]


def _chart(rows: tuple[str, ...]) -> dict[str, tuple[int, int, int]]:
    """Map each sound to its row, column and place in its cell, which is 1 if it is voiced."""
    return {
        sound: (row, column, voice)
        for row, cells in enumerate(rows)
        for column, cell in enumerate(cells.split())
        for voice, sound in enumerate(cell.split(","))
    }


@lru_cache(4096)
def _substitution_cost(first: str, second: str) -> int:
    if first == second:
        return 0
    # Spelling shows vowels badly, so they are never far apart.
    for rows, least, most in ((_VOWELS, 0, _MAX_VOWEL_COST), (_CONSONANTS, 1, _MAX_COST)):
        chart = _chart(rows)
        if first in chart and second in chart:
            steps = sum(abs(a - b) for a, b in zip(chart[first], chart[second], strict=True))
            return min(least + steps, most)
    return _GAP_COST if {first, second} == {"ER", "R"} else _MAX_COST
