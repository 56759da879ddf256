import unicodedata

import pytest

from partparse.grammar.features import describe_word, describe_words
from partparse.heads import HeadRule, HeadTable

WORDS = {
    "Bmp-7": ("bmp-7", "p-7", "Aa-9"),
    "(": ("-lrb-", "rb-", "-A-"),
    "1,200.50": ("1,200.50", ".50", "9-9-"),
    "食べる": ("食べる", "食べる", "CH"),
    unicodedata.normalize("NFD", "Café"): ("café", "afé", "Aa"),
    "\u0301": ("\u0301", "\u0301", "-"),
}


@pytest.mark.parametrize("word", WORDS)
def test_word_suffix_and_shape(word):
    assert describe_word(word) == WORDS[word]


def test_words_do_not_affect_each_other_in_a_batch():
    assert list(zip(*describe_words(list(WORDS)), strict=True)) == list(WORDS.values())
    assert describe_words([]) == ([], [], [])


def test_head_rules_are_tried_in_order_then_those_for_any_label():
    noun_phrase_rules = (HeadRule("last", ("NN",)), HeadRule("first", ("NP",)))
    table = HeadTable("x", {"NP": noun_phrase_rules, "*": (HeadRule("last-except", (".",)),)})
    rows = [["NP", "NN", "NN", "PP"], ["DT", "NP", "NP"], ["DT", "JJ", "."], [".", "."]]
    assert [table.head("NP", row) for row in rows] == [2, 1, 1, 1]
