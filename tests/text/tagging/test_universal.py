"""Taggers of Universal Dependencies treebanks, with their lemmas and contractions."""

import json
from pathlib import Path

import pytest

import partparse
from partparse import InputError
from partparse.text.tagging.loading import GuideTagger, load_tagger
from partparse.text.tagging.storage import pack_tagger
from partparse.text.tagging.training import tokenizer_metadata
from tests.helpers.typed_treebanks import CHINESE, FRENCH, write_treebank

HERE = Path(__file__).parent


@pytest.fixture(scope="module")
def french(tmp_path_factory):
    folder = tmp_path_factory.mktemp("french")
    treebank = write_treebank(FRENCH, folder)
    partparse.learn_tagger(treebank, folder / "fr.tagger")
    return folder


def forms(tagger, text):
    return " ".join(word.form for word in tagger.tokenizer.words(text))


@pytest.mark.parametrize(
    ("form", "tag", "lemma"),
    [
        ("livres", "NOUN", "livre"),
        ("LIT", "VERB", "lire"),
        ("Halles", "PROPN", "Halles"),
        ("lit", "NOUN", None),
        ("chiens", "NOUN", None),
        ("Il", "X", None),
    ],
)
def test_lemmas_are_the_treebanks(french, form, tag, lemma):
    assert load_tagger(french / "fr.tagger").lemma(form, tag) == lemma


def test_an_older_tagger_has_no_lemmas():
    assert load_tagger(HERE / "version-1.tagger").lemma("boards", "NNS") is None


def test_a_guide_stores_the_same(french, tmp_path):
    text = tokenizer_metadata(list(partparse.read_trees(french / "treebank.conllu")))
    guide = load_tagger("english").guide._replace(text=text)
    (tmp_path / "t").write_bytes(pack_tagger(guide))
    tagger = load_tagger(tmp_path / "t")
    assert forms(tagger, "La fin des noix") == "La fin de les noix"
    assert tagger.lemma("boit", "VERB") == "boire"
    with pytest.raises(InputError, match="too new; upgrade"):
        GuideTagger(guide._replace(text=text | {"version": 3}), "x")


def test_files_of_version_3_give_the_answers_they_always_gave():
    french, chinese = (load_tagger(HERE / f"version-3-{name}.tagger") for name in ("fr", "zh"))
    assert forms(french, "Il mange des noix au prix des 2 000 noix") == (
        "Il mange des noix à le prix de les 2_000 noix"
    )
    assert french.lemma("pommes", "NOUN") == "pomme"
    assert forms(chinese, "老师喜欢上海,学生也喜欢。") == "老师 喜欢 上海 ， 学生 也 喜欢 。"


def test_a_file_of_version_4_gives_the_answers_it_always_gave():
    tagger = load_tagger(HERE / "version-4.tagger")
    assert forms(tagger, "Au prix des noix") == "À le prix de les noix"
    assert tagger.lemma("pommes", "NOUN") == "pomme"


def test_training_on_a_script_without_spaces_is_repeatable(tmp_path):
    trees = list(partparse.read_trees(write_treebank(CHINESE, tmp_path)))
    assert json.dumps(tokenizer_metadata(trees)) == json.dumps(tokenizer_metadata(trees))
