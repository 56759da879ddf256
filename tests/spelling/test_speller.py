import random

import pytest
from rapidfuzz.distance import OSA
from rapidfuzz.process import extract

from partparse.spelling import MATCHERS
from partparse.spelling.cache import cached, pack, unpack
from partparse.spelling.evaluation import evaluate_ranking
from partparse.spelling.index import CandidateIndex
from partparse.spelling.lexicon import SpellingLexicon
from partparse.spelling.model import ErrorModel
from partparse.spelling.speller import Speller


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("wnidow", "window"),
        ("Wnidow", "Window"),
        ("WNIDOW", "WINDOW"),
        ("window", "window"),
        ("window's", "window's"),
        ("wensday", "Wednesday"),
        ("fotograf", "photograph"),
        ("jenerashun", "generation"),
        ("shouldnt", "shouldn't"),
        ("shoudn’t", "shouldn’t"),
        ("ofthe", "of the"),
    ],
)
def test_first_suggestion(english, typed, meant):
    assert english.suggest(typed, 1) == [meant]


@pytest.mark.parametrize("word", ["", "Bmp7", "1984", "a_b", "http://a.org", "a" * 41, "İ" * 30])
def test_what_is_no_word_gets_no_suggestions(english, word):
    assert english.suggest(word) == []


def test_both_spellings_of_english_are_known(english):
    assert all(word in english.lexicon for word in ("humor", "humour", "analyze", "analyse"))


def test_the_matchers_rank_differently(english):
    rankings = {tuple(english.suggest("elefant", 10, matcher)) for matcher in MATCHERS}
    assert len(rankings) == len(MATCHERS)
    assert all("elephant" in ranking for ranking in rankings)


def test_the_index_finds_every_word_within_two_edits():
    rng = random.Random(0)
    words = ["".join(rng.choices("abcя", k=rng.randint(1, 11))) for _ in range(3200)]
    lexicon = SpellingLexicon.from_counts(dict.fromkeys(words[200:], 1))
    index = CandidateIndex(lexicon)
    for typed in words[:200]:
        near = extract(typed, lexicon.words, scorer=OSA.distance, score_cutoff=2, limit=None)
        assert {word for word, _, _ in near} <= set(index.candidates(typed, 10_000).words)


@pytest.mark.parametrize(
    ("typed", "meant"), [("fizzix", "physics"), ("xyzqwinternational", "international")]
)
def test_sound_and_trigrams_find_far_words(typed, meant):
    index = CandidateIndex(
        SpellingLexicon.from_counts({"physics": 1, "international": 1, "cat": 1})
    )
    assert index.candidates(typed, 10).words == [meant]


def test_a_personal_word_is_known_and_suggested():
    lexicon = SpellingLexicon.from_counts({"The": 5, "the": 1, "Paris": 1}).with_words(["Zorblax"])
    speller = Speller(lexicon, ErrorModel())
    assert [speller.suggest(word) for word in ("zorblaks", "teh", "parris", "한글")] == [
        ["Zorblax"],
        ["the"],
        ["Paris"],
        [],
    ]


def test_a_damaged_cache_is_rebuilt(tmp_path, monkeypatch):
    monkeypatch.setenv("PARTPARSE_CACHE", str(tmp_path))

    def fetch(word):
        return unpack(cached("key", lambda: {"words": pack([word])})["words"])

    assert fetch("first") == fetch("unused") == ["first"]
    [entry] = tmp_path.iterdir()
    for damage in (lambda d: d.replace(b"first", b"worst"), lambda d: d[:99], lambda d: b""):
        entry.write_bytes(damage(entry.read_bytes()))
        assert fetch(f"first {id(damage)}") == [f"first {id(damage)}"]


def test_ranks_and_mean_average_precision():
    suggestions = {"x": ["a", "B", "c", "d"], "y": ["a"], "z": []}
    pairs = [("x", "b"), ("x", "d"), ("x", "missing"), ("y", "a"), ("z", "a")]
    ranking = evaluate_ranking(pairs, suggestions.get)
    assert ranking.misspellings == 3
    assert (ranking.top[1], ranking.top[5]) == pytest.approx((100 / 3, 200 / 3))
    assert ranking.mean_average_precision == pytest.approx(100 * ((1 / 2 + 2 / 4) / 3 + 1) / 3)
