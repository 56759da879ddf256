import hashlib
import pickle
import zlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import partparse
from partparse import InputError, PartparseError, Token, Tree
from partparse.parsing.loading import tagger_beside
from partparse.text.tagging.loading import load_tagger
from partparse.text.tagging.storage import unpack_tagger

DATA = Path(__file__).parents[2] / "data"
VERSION_1 = Path(__file__).with_name("version-1.tagger")


def accuracy(tagger, path):
    right = [
        tag == token.tag
        for tokens in partparse.read_sentences(path)
        for tag, token in zip(tagger.tag([word for word, _ in tokens]), tokens, strict=True)
    ]
    return 100 * sum(right) / len(right)


def test_a_small_treebank_gives_a_useful_tagger(sample_tagger):
    assert accuracy(load_tagger(sample_tagger), DATA / "sample.txt") > 80


@pytest.mark.parametrize(
    ("corpus", "least"), [("masc/dev.txt", 95.5), ("ewt/dev.conllu", 93.8), ("gum/dev.txt", 93.5)]
)
def test_accuracy_of_the_english_tagger(corpora, corpus, least):
    assert accuracy(load_tagger("english"), corpora / corpus) >= least


def test_training_twice_gives_the_same_bytes(tmp_path):
    for name in "ab":
        partparse.learn_tagger(DATA / "sample.mrg", tmp_path / name)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


def test_one_word_with_one_tag_is_enough(tmp_path):
    partparse.learn_tagger([Tree("NP", [Token("rain", "N")])], tmp_path / "t")
    assert load_tagger(tmp_path / "t").guess(["snow"]) == [("N", 1, None)]


def test_a_huge_tag_set_is_refused_and_nothing_is_written(tmp_path):
    tree = Tree("S", [Token("a", f"T{number}") for number in range(400)])
    with pytest.raises(PartparseError, match="400 different tags"):
        partparse.learn_tagger([tree], tmp_path / "t")
    assert not list(tmp_path.iterdir())


def test_a_file_of_version_1_gives_the_answers_it_always_gave():
    tagger = load_tagger(VERSION_1)
    words = [word.form for word in tagger.tokenizer.words('The Nurse\'s 12 "boards" reopened.')]
    assert " ".join(words) == 'The Nurse \'s 12 " boards " reopened .'
    assert " ".join(tagger.tag(words)) == "DT NN IN CD JJ NNS JJ VBD ."
    assert tagger.probability(words) == pytest.approx(4.217738e-05, rel=1e-4)


def test_only_a_doubtful_tag_has_a_runner_up():
    confident, *rest = load_tagger("english").guess(["The", "old", "blicks", "dax", "glorped"])
    doubtful = min(rest, key=lambda guess: guess.confidence)
    assert confident == ("DT", pytest.approx(1, abs=0.05), None)
    assert doubtful.confidence < 0.95 and doubtful.runner_up not in (None, doubtful.tag)


def test_threads_and_pickles_tag_alike(sample_tagger):
    tagger = load_tagger(sample_tagger)
    sentences = [[word for word, _ in s] for s in partparse.read_sentences(DATA / "sample.txt")] * 8
    with ThreadPoolExecutor(4) as pool:
        guesses = list(pool.map(tagger.guess, sentences))
    assert guesses == list(map(pickle.loads(pickle.dumps(tagger)).guess, sentences))


def test_every_changed_byte_and_every_cut_is_refused():
    data = VERSION_1.read_bytes()
    for at in [*range(120), *range(120, len(data), 37), len(data) - 1]:
        for damaged in (data[:at], data[:at] + bytes([data[at] ^ 4]) + data[at + 1 :]):
            with pytest.raises(InputError, match=r"^x\.tagger: this"):
                unpack_tagger(damaged, "x.tagger")


@pytest.mark.parametrize("content", [b"no zlib", zlib.compress(b"{}\nlCRF and no more")])
def test_nonsense_under_a_true_checksum_is_refused(content):
    digest = hashlib.sha256(b"\n" + content).hexdigest()
    with pytest.raises(InputError, match="malformed"):
        unpack_tagger(f"partparse tagger 1\nsha256 {digest}\n\n".encode() + content, "x")


def test_a_newer_file_asks_for_an_upgrade():
    with pytest.raises(InputError, match="format 5, which is too new"):
        unpack_tagger(b"partparse tagger 5\nanything", "x")


@pytest.mark.parametrize(
    ("rules", "tagger"),
    [("a/x.rules", "a/x.tagger"), ("x.rules.gz", "x.tagger"), ("x.v2", "x.v2.tagger")],
)
def test_the_tagger_is_named_after_the_rules(rules, tagger):
    assert tagger_beside(rules) == tagger


@pytest.mark.parametrize("name", [VERSION_1, "english"])
def test_a_worker_builds_a_tagger_once_for_all_its_tasks(name):
    tagger = load_tagger(name)
    first, second = (pickle.loads(pickle.dumps(tagger)) for _ in range(2))
    assert first is second
    assert first.guess(["The", "dog", "ran"]) == tagger.guess(["The", "dog", "ran"])
