from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

from partparse.spelling import MATCHERS
from partparse.spelling.alignment import editex, local_alignment
from partparse.spelling.matchers import (
    DISTANCES,
    needleman_wunsch,
    ngram_distance,
    soundex_distance,
)

WORDS = st.text("abcé", max_size=7)


def global_score(first, second, gap):
    @cache
    def best(i, j):
        if not i or not j:
            return gap * (i + j)
        match = 1 if first[i - 1] == second[j - 1] else -1
        return max(best(i - 1, j - 1) + match, best(i - 1, j) + gap, best(i, j - 1) + gap)

    return best(len(first), len(second))


def substrings(word):
    return {word[i:j] for i in range(len(word) + 1) for j in range(i, len(word) + 1)}


def test_worked_examples():
    assert needleman_wunsch("ocurrance", "occurrence") == 4
    assert local_alignment("pononk", "sonny") == 2
    assert ngram_distance("Gorbachev", "Gorbechyov") == 9
    assert int(soundex_distance("robert", "rupert")) == 0
    assert int(soundex_distance("knight", "night")) > 0


@pytest.mark.parametrize(
    ("first", "second", "distance"),
    [
        ("conel", "connell", 0),
        ("kodi", "cody", 2),
        ("dad", "mad", 2),
        ("cat", "hat", 2),
        ("niall", "neil", 2),
        ("what", "wat", 1),
        ("да", "до", 2),
    ],
)
def test_editex(first, second, distance):
    assert editex(first, second) == editex(second, first) == distance


@given(WORDS, WORDS)
def test_needleman_wunsch_is_the_best_global_alignment(first, second):
    assert needleman_wunsch(first, second) == global_score(first, second, -3)


@given(WORDS, WORDS)
def test_local_alignment_is_the_best_of_any_substrings(first, second):
    scores = (global_score(a, b, -1) for a in substrings(first) for b in substrings(second))
    assert local_alignment(first, second) == max(scores)


def test_the_command_line_offers_every_matcher():
    assert set(MATCHERS) == {"channel", "ipadist", *DISTANCES}
