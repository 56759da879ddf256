"""The Python examples of docs/raw-text.md. Tiny models stand in for those that need a download."""

import pytest

from tests.helpers.manual import blocks

WORDS = ["The", "committee", "met", "in", "Paris", "."]
TAGGED = list(zip(WORDS, ["DT", "NN", "VBD", "IN", "NNP", "."], strict=True))
PHRASE = "(PP (IN in) (NP (NNP Paris)))"


@pytest.fixture
def run_example(capsys):
    def run(mark):
        (code,) = (code for code in blocks("docs/raw-text.md", "python") if mark in code)
        exec(code, {})
        return capsys.readouterr().out

    return run


def test_text_parser(run_example):
    assert "PP in Paris\n" in run_example("TextParser")


def test_nltk(run_example, monkeypatch):
    import nltk

    tagger = nltk.UnigramTagger([TAGGED])
    split = nltk.PunktSentenceTokenizer().tokenize
    monkeypatch.setattr("nltk.pos_tag", tagger.tag)
    monkeypatch.setattr(nltk, "sent_tokenize", split)
    monkeypatch.setattr(nltk, "word_tokenize", nltk.NLTKWordTokenizer().tokenize)
    assert PHRASE in run_example("nltk")


def test_spacy(run_example, monkeypatch):
    spacy = pytest.importorskip("spacy")
    nlp = spacy.blank("en")
    nlp.add_pipe("sentencizer")
    ruler = nlp.add_pipe("attribute_ruler")
    for word, tag in TAGGED:
        ruler.add([[{"ORTH": word}]], {"TAG": tag})
    monkeypatch.setattr(spacy, "load", lambda name: nlp)
    assert PHRASE in run_example("spacy")
