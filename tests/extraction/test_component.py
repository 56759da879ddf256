import os
import shutil
import subprocess
import sys
import tomllib

import pytest

from partparse import TextParser
from tests.conftest import CHECKOUT
from tests.helpers.manual import blocks
from tests.helpers.phrases import GUIDED

pytestmark = pytest.mark.usefixtures("folder")

spacy = pytest.importorskip("spacy")
pytest.importorskip("partparse.extraction.component")  # in case the package is not installed

TEXTS = [
    "The board  met in\nParis. The cook left.",
    "",
    "The **end**\0 came",
    "a well-known e-mail",
]


def pipeline(**config):
    nlp = spacy.blank("en")
    nlp.add_pipe("partparse", config={"rules": str(GUIDED), "theta": 100, **config})
    return nlp


def spans(doc, key="partparse"):
    return [(span.label_, span.start_char, span.end_char) for span in doc.spans[key]]


def test_spans_are_the_phrases():
    doc = pipeline(label=["NP"], base=True, spans_key="np")(TEXTS[0])
    phrases = TextParser(GUIDED, 100).parse(TEXTS[0]).phrases("NP", base=True)
    assert spans(doc, "np") == [(p.label, p.start_char, p.end_char) for p in phrases] != []
    assert doc.spans["np"].attrs["scores"] == [p.confidence for p in phrases]
    assert [doc[index].text for index in doc.spans["np"].attrs["heads"]] == [
        p.head for p in phrases
    ]


def test_spans_widen_to_other_tokens():
    nlp = pipeline()
    doc = nlp(spacy.tokens.Doc(nlp.vocab, ["The board met in Paris."], [False]))
    assert {span[1:] for span in spans(doc)} == {(0, 23)}
    assert len(spans(doc)) == len(set(spans(doc)))


def test_pipe():
    nlp = pipeline()
    assert list(map(spans, nlp.pipe(TEXTS))) == [spans(nlp(text)) for text in TEXTS]
    pairs = nlp.pipe(zip(TEXTS, range(4), strict=True), as_tuples=True)
    assert [(doc.text, number) for doc, number in pairs] == list(zip(TEXTS, range(4), strict=True))


@pytest.mark.parametrize("version", [1, 2])
def test_a_saved_pipeline_needs_no_other_file(folder, version):
    (folder / "own").mkdir()
    shutil.copy(CHECKOUT / f"tests/data/v{version}/grammar.rules", "own/my.rules")
    if version == 1:
        shutil.copy(CHECKOUT / "tests/text/tagging/version-1.tagger", "own/my.tagger")
    nlp = pipeline(rules="own/my.rules")
    expected, data = spans(nlp(TEXTS[0])), nlp.to_bytes()
    nlp.to_disk("saved")
    shutil.rmtree("own")
    spacy.load("saved").to_disk("again")
    assert spans(spacy.load("again")(TEXTS[0])) == expected != []
    assert spans(pipeline(rules="own/my.rules").from_bytes(data)(TEXTS[0])) == expected


def test_a_pipeline_that_version_0_2_saved_gives_the_same_spans():
    shutil.copytree(CHECKOUT / "tests/data/v2/spacy", "saved")
    os.mkdir("saved/partparse")
    shutil.copy(GUIDED, "saved/partparse/grammar.rules")
    nlp = spacy.load("saved", exclude=["tokenizer", "vocab"])  # spaCy's own files are left out
    assert spans(nlp(TEXTS[0])) == [("NP", 0, 9), ("NP", 18, 23), ("NP", 25, 33)]


def test_the_manual_finds_the_component_by_its_entry_point(folder):
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text("utf-8"))["project"]
    target = project["entry-points"]["spacy_factories"]["partparse"]
    (info := folder / "entry-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: entry\nVersion: 1\n")
    (info / "entry_points.txt").write_text(f"[spacy_factories]\npartparse = {target}\n")
    code = blocks("docs/phrases.md", "python")[1]
    path = {"PYTHONPATH": os.pathsep.join(map(str, (folder, CHECKOUT)))}
    output = subprocess.check_output([sys.executable, "-c", code], env=os.environ | path, text=True)
    assert "('NP', 'The committee')" in output


def test_a_blank_pipeline_gets_chunks_sentences_and_tags():
    nlp = pipeline(rules="english", theta=None)
    doc = nlp("The phone's battery died. Great product!")
    for read in (doc, spacy.tokens.Doc(nlp.vocab).from_bytes(doc.to_bytes())):
        chunks = [[chunk.text for chunk in sentence.noun_chunks] for sentence in read.sents]
        assert chunks == [["The phone's battery"], ["Great product"]]
    assert [(token.tag_, token.pos_) for token in doc[1:3]] == [("NN", "NOUN"), ("POS", "PART")]


def test_sentences_are_left_to_a_component_that_finds_them():
    nlp = pipeline(rules="english", theta=None)
    nlp.add_pipe("sentencizer", config={"punct_chars": [";"]})
    assert [s.text for s in nlp("It broke. It died; so sad").sents] == [
        "It broke. It died;",
        "so sad",
    ]


def test_extra_rules_are_saved_with_the_pipeline(folder):
    (folder / "my.rules").write_text("NNP[word=paris] -> CITY\n")
    pipeline(rules="english", extra_rules="my.rules", label="CITY").to_disk("saved")
    (folder / "my.rules").unlink()
    assert spans(spacy.load("saved")("We met in Paris.")) == [("CITY", 10, 15)]


@pytest.mark.parametrize("setting", ["rules", "tagger", "extra_rules"])
def test_a_missing_file_fails_at_initialize(setting):
    nlp = pipeline(**{setting: "missing.file"})
    with pytest.raises((ValueError, OSError), match=r"missing\.file"):
        nlp.initialize()
