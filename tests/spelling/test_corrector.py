import codecs
from collections import Counter

import pytest

from partparse import InputError
from partparse.spelling.corrector import Corrector
from partparse.spelling.rewriting import EncodedText
from partparse.text.tokens.sentences import split_text


@pytest.fixture
def fix(corrector, syntax):
    def fix(text, corrector=corrector, encoding=None):
        document = EncodedText(text.encode() if isinstance(text, str) else text, "text", encoding)
        data = document.rewrite(document.find_replacements(corrector, syntax.tokenizer, mark=False))
        return data.decode() if isinstance(text, str) else data

    return fix


@pytest.mark.parametrize(
    ("typed", "fixed"),
    [
        ("Teh goverment's plan is well-knwon.", "The government's plan is well-known."),
        ("We coudln’t find one ofthe (huoses).", "We couldn’t find one of the (houses)."),
        ("I dont know and youre right.", "I don't know and you're right."),
        ("She dosen't mind. He wasnt there.", "She doesn't mind. He wasn't there."),
        ("Then Im off, but he did'nt go. Thats it.", "Then I'm off, but he didn't go. That's it."),
        ("PLEASE RECIEVE THE PAKAGE TOMOROW.", "PLEASE RECEIVE THE PACKAGE TOMORROW."),
        ("I DONT SEE TEH GOVERMENT.", "I DON'T SEE THE GOVERNMENT."),
        ("They wree late.", "They were late."),
        ("She left the Univrsity of Chicgo.", "She left the University of Chicago."),
        ("It occured to me.", "It occurred to me."),  # a typo that the treebank has too
        ("He drank a glass of watr.", "He drank a glass of water."),
        ("The civil watr ended.", "The civil war ended."),
    ],
)
def test_corrections_in_context(fix, typed, fixed):
    assert fix(typed) == fixed


@pytest.mark.parametrize(
    "text",
    [
        "Bmp7 and teh2 bind mRNAs, TEH and tehValue.",
        "See https://a.org/teh/wrod, teh@a.org, @teh, #teh, --teh, /usr/teh and teh.txt.",
        "Call teh_wrod, teh(), `teh` or <teh>.",
        "I can't and won't; we're gonna add 5 ml.",
        "We met Anna Kowalchik in Tarnowo.",
        "We met Joan Yeung of the club, and Lo Wing-keung.",
        "Ask Gómez about the léxico.",
        "Hyperlocalism is an unfalsifiable notion.",
        "Jony Ive mayn't come, and its owner wont.",
        "WE MET ANNA KOWALCHIK OF THE UNHCR AND OF HSBC.",
        "THE ROLE OF BMP IN THE CELL",
        "Set the RECIEVE flag.",
        "Привет, 세계.",
    ],
)
def test_what_is_left_alone(fix, text):
    assert fix(text) == text


def test_the_document_votes(fix):
    doubtful = "Look at the blater."
    for word in ("bladder", "blaster"):
        assert fix(f"A {word} is a {word}. {doubtful}").endswith(f"the {word}.")


def test_syntax_votes_for_the_fitting_word_class(corrector, syntax):
    [sentence] = split_text("She opened thw door.", syntax.tokenizer)
    [(_, votes)] = corrector.vote(sentence, Counter())
    assert {"tagger", "grammar"} <= votes.scores.keys()
    fitting, unfitting = (
        syntax.score(["She", "", "the", "door"], 1, w) for w in ("opened", "opener")
    )
    assert fitting.tagger > unfitting.tagger and fitting.grammar > unfitting.grammar


def test_it_abstains_when_unsure(fix, english):
    assert fix("blater", Corrector(english, None, confidence=0)) != "blater"
    assert fix("blater", Corrector(english, None, confidence=90)) == "blater"


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (b"", "cp1252"),
        (b"", "utf-16-be"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF32_BE, "utf-32-be"),
    ],
)
def test_every_other_byte_is_kept(fix, mark, encoding):
    text = "{} café\tis  “open”\r\n\r\r\nall {}\rday.\xa0 \x0c\n\n "
    typed, fixed = (text.format(*words) for words in (("Teh", "teh"), ("The", "the")))
    assert fix(mark + typed.encode(encoding)) == mark + fixed.encode(encoding)


def test_a_character_with_two_codes_keeps_its_own(fix):
    assert fix(b"\x87\x90 is teh sign", encoding="cp932") == b"\x87\x90 is the sign"


def test_binary_input_is_refused(fix):
    with pytest.raises(InputError, match="binary"):
        fix(b"\0\1\2\3 teh \4\5")


def test_a_stream_corrects_a_contraction_over_its_tokens(corrector, syntax):
    [sentence] = corrector.stream(split_text("She dosen't mind.", syntax.tokenizer))
    assert [word.form for word in sentence.words] == ["She", "does", "n't", "mind", "."]


def test_a_stream_keeps_tokens_and_does_not_read_ahead(corrector, syntax):
    sentences = split_text("One ofthe dogs bit teh man. It ran.", syntax.tokenizer)
    words = next(corrector.stream(sentences)).words
    assert [word.form for word in words] == ["One", "ofthe", "dogs", "bit", "the", "man", "."]
    assert words[4].text == "teh"
    assert next(sentences).words[0].text == "It"
