import random
from collections import Counter
from functools import partial

import pytest

from partparse import PartparseError
from partparse.spelling.evaluation import evaluate_ranking
from partparse.spelling.learning import learn_model
from partparse.spelling.lexicon import SpellingLexicon
from partparse.spelling.model import ErrorModel
from partparse.spelling.speller import Speller

PLANTED = {("e", "a"): 0.03, ("t", "d"): 0.015, ("r", ""): 0.02, ("in", "ni"): 0.06}


@pytest.fixture(scope="module")
def speller(english):
    words = [word for word in english.lexicon.words[:6000] if len(word) > 5 and word.isalpha()]
    return Speller(SpellingLexicon.from_counts(dict.fromkeys(words, 1)), ErrorModel())


def mistype(word, rng):
    typed = ""
    while word:
        edits = (e for e, p in PLANTED.items() if word.startswith(e[0]) and rng.random() < p)
        meant, written = next(edits, (word[0], word[0]))
        typed, word = typed + written, word[len(meant) :]
    return typed


@pytest.fixture(scope="module")
def learned(speller):
    rng = random.Random(0)
    text = Counter(mistype(w, rng) for w in rng.choices(speller.lexicon.words, k=40_000))
    text.update(["zyzzyva", "kumquat", "xylophonist"] * 50)  # correct, but not in the lexicon
    return learn_model(speller, text, {}, rounds=4)


def test_planted_rates_are_recovered_without_pairs(learned):
    rates = {
        edit: learned.misspelt_share * p for edit, p in learned.without_contexts().edits.items()
    }
    assert {edit: rates.pop(edit) for edit in PLANTED} == pytest.approx(PLANTED, rel=0.2)
    assert max(rates.values(), default=0) < min(PLANTED.values()) / 5


def test_learning_beats_its_uniform_start(speller, learned):
    rng = random.Random(1)
    pairs = [(mistype(mistype(word, rng), rng), word) for word in speller.lexicon.words * 3]
    pairs = [pair for pair in pairs if pair[0] not in speller.lexicon]
    before, after = (
        evaluate_ranking(pairs, partial(ranker.suggest, count=1)).top[1]
        for ranker in (speller, Speller(speller.lexicon, learned))
    )
    assert 100 - after < (100 - before) / 2


def test_pairs_teach_edits_of_two_letters_and_the_sound(speller):
    words = speller.lexicon.words
    pairs = {(word.replace("ph", "f"), word): 1 for word in words if "ph" in word}
    model = learn_model(speller, {}, pairs, rounds=2)
    assert model.edits["ph", "f"] > 0.3
    assert model.factors["same sound"] > 1 > model.factors["sound 1 off"]


def test_text_without_errors_is_refused(speller):
    with pytest.raises(PartparseError, match="no misspellings"):
        learn_model(speller, dict.fromkeys(speller.lexicon.words[:50], 1), {})
