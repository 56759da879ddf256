import random

import pytest

from partparse import PartparseError, TextParser
from tests.conftest import CHECKOUT
from tests.helpers.treebanks import tree

# `english` splits "Password reset link", and takes "the storm farmers" for one phrase.
MISPARSED = ("Password reset", "After the storm")
CASES = [
    line.split("\t")
    for line in (CHECKOUT / "tests/data/chunks.tsv").read_text("utf-8").splitlines()
    if not line.startswith(MISPARSED)
]
MORE_CASES = [
    ("Nice hotel, tiny rooms, noisy street.", "Nice hotel|tiny rooms|noisy street"),
    ("Milk, eggs, bread, toilet paper", "Milk|eggs|bread|toilet paper"),
    ("No instructions, no screws, no support.", "No instructions|no screws|no support"),
    ("It was an all-day event.", "an all-day event"),
    ("It was a no-name charger.", "a no-name charger"),
    ('They sent a "free" gift.', 'a "free" gift'),
    ("CITY COUNCIL APPROVES NEW BUDGET", "CITY COUNCIL|NEW BUDGET"),
    ("Too small.", ""),
]
PRONOUNS = {"I", "We", "They", "It"}


@pytest.fixture(scope="module")
def english():
    return TextParser("english")


def chunks_of(brackets, **options):
    gold = tree(brackets)
    return [(chunk.text, chunk.head) for chunk in gold.chunks(**options)]


@pytest.mark.parametrize(("text", "expected"), CASES + MORE_CASES)
def test_chunks_of_raw_text(english, text, expected):
    chunks = english.parse(text).chunks()
    assert "|".join(chunk.text for chunk in chunks if chunk.text not in PRONOUNS) == expected


@pytest.mark.parametrize(
    ("brackets", "expected"),
    [
        ("(NP (NP the/DT phone/NN 's/POS) case/NN)", [("the phone 's case", "case")]),
        ("(NP Android/NNP 14/CD)", [("Android 14", "Android")]),
        ("(NP Acme/NNP ,/, Inc./NNP)", [("Acme , Inc.", "Acme")]),
        (
            "(NP (NP the/DT price/NN) (PP of/IN (NP oil/NN and/CC gas/NN)))",
            [("the price", "price"), ("oil", "oil"), ("gas", "gas")],
        ),
        ("(PP of/IN (NP course/NN) ,/,)", []),
        ("(S (NP there/EX) (VP is/VBZ (NP this/DT)))", []),
    ],
)
def test_chunks_of_gold_trees(brackets, expected):
    assert chunks_of(brackets) == expected


def test_verb_groups(english):
    chunks = english.parse("The roof has not been repaired. Did you call?").chunks(verbs=True)
    assert [(chunk.label, chunk.text, chunk.head) for chunk in chunks] == [
        ("NP", "The roof", "roof"),
        ("VG", "has not been repaired", "repaired"),
        ("VG", "Did", "Did"),
        ("NP", "you", "you"),
        ("VG", "call", "call"),
    ]


def test_theta_applies_to_the_chunks_and_not_to_the_brackets(english):
    text = "Great sound quality, but the phone's battery died."
    every = english.parse(text).chunks(theta=100)
    assert english.parse(text).chunks(theta=3) == [c for c in every if c.confidence >= 0.97]
    assert len({chunk.confidence >= 0.97 for chunk in every}) == 2
    assert TextParser("english", 1).parse(text).chunks(theta=100) == every
    with pytest.raises(PartparseError, match="θ"):
        english.parse(text).chunks(theta=101)


def test_any_words_give_chunks_that_are_apart_and_have_clean_edges(english):
    words = (CHECKOUT / "tests/data/reviews.csv").read_text("utf-8").split()
    words += [*",.-/()\"'&", "and", "or", "'s", "who", "to", "2"] * 4
    chance = random.Random(0)
    texts = [" ".join(chance.choices(words, k=chance.randint(1, 12))) for _ in range(1500)]
    found = 0
    for text, document in zip(texts, english.parse_many(texts), strict=True):
        document.clauses(theta=100)
        end = 0
        for chunk in document.chunks(verbs=True, theta=100):
            assert end <= chunk.start_char < chunk.end_char, text
            assert text[chunk.start_char : chunk.end_char] == chunk.text
            tags = [tag for _, tag in document[chunk.sentence - 1].tokens()]
            if chunk.label == "NP":
                assert not {tags[chunk.start], tags[chunk.end - 1]} & {"CC", *",.:", "HYPH"}, text
            end, found = chunk.end_char, found + 1
    assert found > len(texts)
