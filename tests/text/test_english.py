"""The bundled grammar on the kinds of text that people bring."""

import os
import shutil

import pytest

import partparse
from partparse import Parser, TextParser
from partparse.learning.contacts import has_contact
from partparse.parsing.loading import load_grammar, locate
from partparse.scoring.sweep import Sweep
from tests.helpers.guides import VERSION_2


@pytest.fixture(scope="module")
def english():
    return TextParser("english")


def found(parser, text):
    """Each token as `TAG word`, and each phrase as `LABEL its words`."""
    [tree] = parser.parse(text)
    words = [word for word, _ in tree.tokens()]
    phrases = {" ".join([span.label, *words[span.start : span.end]]) for span in tree.spans()}
    return phrases | {f"{tag} {word}" for word, tag in tree.tokens()}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("The dog barked.", "NP The dog; VBD barked"),
        ("The dog ran.", "NP The dog; VBD ran"),
        ("The birds flew south.", "NP The birds; VBD flew"),
        ("She swam across the lake.", "NP She; VBD swam; NP the lake"),
        (
            "The central bank raised interest rates on Tuesday.",
            "NP The central bank; VBD raised; NP interest rates",
        ),
        (
            "The battery lasts two days, but the screen scratches easily.",
            "NP The battery; VBZ lasts; NP two days; NP the screen; VBZ scratches",
        ),
        (
            "The man who fixed our roof said that it would last.",
            "NP The man; VBD fixed; NP our roof; VBD said; NP it; VB last",
        ),
        ("Book a table for two.", "VB Book; VP Book a table for two"),
        ("Preheat the oven to 350 degrees.", "VB Preheat; VP Preheat the oven to 350 degrees"),
        ("Email the report to my boss.", "VB Email; VP Email the report to my boss"),
        ("What time does the shop open?", "WHNP What time"),
        ("Who wrote this book?", "WHNP Who"),
        ("Which river is longest?", "WHNP Which river"),
        ("\u200bWe went home.", "PRP We"),
        ("The ﬁrst ﬁve ofﬁcers ﬂew home.", "NP The first five officers; VBD flew"),
        ("terrible customer service", "NP terrible customer service"),
        ("What a beautiful day!", "NP a beautiful day"),
        ("What a mess", "NP a mess"),
        ("Great product!", "NP Great product"),
        ("Very comfortable.", "ADJP Very comfortable"),
        ("Works as described", "VP Works as described"),
        ("Cables break.", "NP Cables; VP break"),
        ("Screen cracked", "NP Screen; VP cracked"),
        ("I think it was Thursday.", "SBAR it was Thursday; S it was Thursday"),
    ],
)
def test_everyday_sentences_commands_questions_and_fragments(english, text, expected):
    assert set(expected.split("; ")) <= found(english, text)


@pytest.mark.parametrize("case", [str.upper, str.lower, str.title])
@pytest.mark.parametrize(
    "text", ["We do not accept checks.", "The train was late, so I took a bus."]
)
def test_letter_case_does_not_matter(case, text):
    english = TextParser("english", 50)  # at its own θ, a bracket near that may come and go
    ordinary, other = ({own.lower() for own in found(english, t)} for t in (text, case(text)))
    assert other == ordinary


@pytest.mark.parametrize(
    "text",
    [
        "She/PRP went/VBD to/TO a/DT well-known/JJ inn/NN",
        "She/PRP went/VBD to/IN a/DT well/RB -/HYPH known/VBN inn/NN",
    ],
)
def test_both_styles_of_penn_tags(text):
    tokens = [tuple(field.split("/")) for field in text.split()]
    spans = {span[:3] for span in Parser("english").parse(tokens).spans()}
    assert {("PP", 2, len(tokens)), ("NP", 3, len(tokens))} <= spans


@pytest.mark.parametrize("name", ["alt.animals.dog", "ALT.ANIMALS.DOG"])
def test_a_dotted_name_of_known_words_is_one_token(english, name):
    assert english.parse(f"Try {name} now.")[0].tokens()[1].word == name


def test_it_is_small_and_credits_its_sources():
    assert os.path.getsize(locate("english")) <= 10_000_000
    assert len(load_grammar("english").rules) <= 1_200
    with open(locate("english"), encoding="utf-8") as file:
        head = file.read(1500)
    assert all(
        name in head
        for name in ("MASC", "OA-STM", "GUM", "CRAFT", "EWT", "LemmInflect", "CC BY-SA")
    )


def test_a_moved_copy_reads_raw_text_alone(english, tmp_path):
    copy, text = shutil.copy(locate("english"), tmp_path / "x.rules"), "Dogs chase cats."
    for parser in (TextParser(copy), TextParser(copy, tagger="english")):
        assert parser._pipeline.in_one_pass
        assert parser.parse(text)[0].spans() == english.parse(text)[0].spans()


def test_it_tags_for_another_grammar():
    parser = TextParser(VERSION_2, tagger="english")
    assert not parser._pipeline.in_one_pass
    assert {"VBD barked", "NP The dog"} <= found(parser, "The dog barked.")


def test_its_vocabulary_has_no_contact_details():
    words = load_grammar("english").guide.inputs["word"]
    assert [word for word in words if has_contact(word)] in ([], ["@"])


def test_the_classes_that_users_rules_name_stay():
    released = {"NN+", "DT+", "PRP+", ",+", "JJ+", "RB+", "VB+", "WDT+", "HYPH+"}
    assert released <= set(load_grammar("english").classes)


@pytest.mark.parametrize(
    ("name", "recall"), [("masc/dev", 78), ("masc/more-dev", 74), ("science/dev", 71)]
)
def test_the_promise_holds_from_words_alone(english, corpora, name, recall):
    gold = list(partparse.read_trees(corpora / f"{name}.mrg"))
    curve = Sweep((t, english.parse_words(word for word, _ in t.tokens())) for t in gold)
    assert curve.at(english.theta).precision >= 94.3
    assert curve.at_precision(95).recall >= recall
