from collections import Counter

import numpy as np
import pytest
from click.testing import CliRunner

import partparse
from partparse import Parser, PartparseError, TextParser, Token, Tree
from partparse.cli import learn
from partparse.grammar.file.writer import format_grammar
from partparse.learning.guide import data as guide_data
from partparse.learning.guide import training
from partparse.learning.guide.batches import pack_sentences, sample_spans
from partparse.learning.guide.checkpoint import Checkpoint
from partparse.learning.guide.span_examples import SpanExamples
from partparse.learning.guide.vocabulary import choose_inputs
from partparse.learning.options import GUIDE_CONFIGS
from partparse.learning.scaffold import method
from partparse.text.pipeline import load_pipeline
from partparse.text.tagging.loading import load_tagger
from tests.conftest import CHECKOUT
from tests.helpers.guides import TINY

TREES = list(partparse.read_trees(CHECKOUT / "treebank"))
GOLD = list(partparse.read_trees(CHECKOUT / "tests/data/sample.mrg"))


@pytest.fixture(scope="module", autouse=True)
def small_is_enough():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(guide_data, "MIN_TOKENS", 1000)
        patch.setattr(method, "LARGE_TREEBANK", 400)
        patch.setitem(GUIDE_CONFIGS, "small", TINY)
        yield


@pytest.fixture(scope="module")
def guided(small_is_enough):
    return partparse.learn(TREES, tagger=True)


def test_a_guided_grammar_parses_tagged_and_raw_text(guided):
    assert guided.guide
    assert partparse.sweep(GOLD, Parser(guided)).best_f1().f1 > 75
    parser = TextParser(guided, 100)
    parses = [parser.parse_words(word for word, _ in tree.tokens()) for tree in GOLD]
    score = partparse.evaluate(GOLD, parses)
    assert score.f1 > 40


def test_the_same_seed_gives_the_same_file_whatever_the_jobs(guided):
    assert format_grammar(partparse.learn(TREES, tagger=True, jobs=2)) == format_grammar(guided)


def test_the_rules_are_short_and_were_right(guided):
    assert max(len(rule.conditions) for rule in guided.rules) <= 3
    assert all(rule.evidence.right for rule in guided.rules)


def test_beside_a_guide_there_are_sure_and_open_rules(guided):
    assert {(rule.kind, bool(rule.conditions)) for rule in guided.rules} == {
        ("sure", True),
        ("open", False),
    }


def renamed(tree, old, new):
    children = (
        renamed(child, old, new)
        if isinstance(child, Tree)
        else child._replace(word=new)
        if child.word == old
        else child
        for child in tree.children
    )
    return Tree(tree.label, children)


def test_silver_trees_and_tagged_text_teach_the_guide_but_not_the_promise():
    tagged = [[("They", "PRP"), ("zorp", "VBP"), ("it", "PRP"), (".", ".")]] * 60
    silver = [renamed(tree, "the", "teh") for tree in TREES[:150]]
    grammar = partparse.learn(TREES[150:], silver=[*silver, TREES[200]], tagged=tagged, tagger=True)
    notes = "\n".join(grammar.notes)
    assert "sentences  150 " in notes
    assert "that the treebank has too" in notes
    assert "allow for  15% more errors" in notes
    parser = TextParser(grammar)
    assert Token("teh", "DT") in parser.parse("We saw teh house.")[0].tokens()
    assert Token("zorp", "VBP") in parser.parse("They zorp it.")[0].tokens()


def test_silver_trees_with_other_tags_are_refused():
    foreign = [Tree("TOP", [Tree("X", [Token("chien", "nom"), Token("dort", "verbe")])])]
    with pytest.raises(PartparseError, match="most tags of the silver"):
        partparse.learn(TREES, silver=foreign)


def test_an_error_in_silver_trees_advises_no_option_of_the_treebank(tmp_path):
    (tmp_path / "a").write_bytes("(NP (NNP Zoë))\n".encode() + b"(NP (NN caf\xe9))\n")
    with pytest.raises(PartparseError, match=r"a:2: .* with partparse convert --encoding"):
        partparse.learn(TREES, silver=tmp_path / "a")


def test_no_guide_is_made_on_request_or_for_a_small_treebank(caplog):
    caplog.set_level("INFO")
    assert partparse.learn(TREES, guide="none").guide is None
    assert "too small for a guide" not in caplog.text
    assert partparse.learn(TREES[:40], guide="large").guide is None
    assert "too small for a guide" in caplog.text


def examples_of(lengths):
    """Each sentence is one phrase."""
    types = np.concatenate([[0], *([*range(1, length + 1), 0] for length in lengths)])
    return SpanExamples(
        types, (types == 1).astype(int), np.array(lengths), np.ones(len(lengths), int)
    )


def test_packing_takes_each_token_once():
    examples = examples_of([1, 31, 32, 100, 7, 7, 20])
    positions = pack_sentences(examples, 32, 4, np.random.default_rng(0))
    assert sorted(positions[positions > 0]) == np.flatnonzero(examples.types).tolist()
    assert not positions.reshape(-1, 32)[:, 0].any()


def test_a_sample_of_spans_has_the_true_ones_and_weighs_as_much_as_all():
    examples, random = examples_of([60] * 16), np.random.default_rng(0)
    [spans] = sample_spans(examples, pack_sentences(examples, 64, 16, random), 2, random)
    true = spans.truth[:, 1]
    assert (spans.lengths[true].tolist(), spans.weights[true].tolist()) == ([60] * 16, [1] * 16)
    assert len(spans.weights) < 16 * 1830 / 4
    assert spans.weights.sum() == pytest.approx(16 * 1830, rel=0.05)


def test_the_command_stores_the_guide_as_the_tagger_too(guided, tmp_path):
    arguments = [CHECKOUT / "treebank", "--tagger", "--jobs", 1, "-o", tmp_path / "x.rules"]
    assert CliRunner().invoke(learn.command, map(str, arguments)).exit_code == 0
    assert load_tagger(tmp_path / "x.tagger").guide == guided.guide
    assert load_pipeline(tmp_path / "x.rules").in_one_pass


def test_stopped_training_goes_on_from_its_checkpoint(guided, monkeypatch, tmp_path):
    monkeypatch.setitem(GUIDE_CONFIGS, "small", TINY._replace(checkpoints=tmp_path))
    saved, save = [], Checkpoint.save

    def save_and_stop_once(self, passes, states):
        save(self, passes, states)
        saved.append(passes)
        if saved == [1, 2]:
            raise KeyboardInterrupt

    monkeypatch.setattr(Checkpoint, "save", save_and_stop_once)
    with pytest.raises(KeyboardInterrupt):
        partparse.learn(TREES, tagger=True)
    assert format_grammar(partparse.learn(TREES, tagger=True)) == format_grammar(guided)
    assert saved[:4] == [1, 2, 3, 4]


@pytest.mark.slow
def test_replicas_with_muon_learn_from_silver_trees(monkeypatch):
    monkeypatch.setitem(GUIDE_CONFIGS, "small", TINY._replace(muon=True, replicas=2))
    monkeypatch.setattr("partparse.learning.corpus._EXTRA_PART", 50)
    monkeypatch.setattr(training, "_SHARE_TOKENS", 1000)
    silver = [renamed(tree, "the", "teh") for tree in TREES[:150]]
    grammar = partparse.learn(TREES[150:], silver=silver, tagger=True)
    assert Token("teh", "DT") in TextParser(grammar).parse("We saw teh house.")[0].tokens()


def test_replicas_share_out_whole_passes_but_start_from_one_guide(monkeypatch):
    monkeypatch.setattr(training, "_SHARE_TOKENS", 20)
    parts = [examples_of([length]) for length in range(5, 15)]
    once, rounds = (
        training._extra_rounds(parts, TINY._replace(replicas=n), np.random.default_rng(0))
        for n in (1, 2)
    )
    read = Counter(id(part) for shares, _ in rounds for share in shares for part in share)
    assert read == dict.fromkeys(map(id, parts), 2 * len(once))
    assert [len(shares) for shares, _ in rounds[:3]] == [1, 2, 2]


def test_a_checkpoint_serves_only_the_same_training(tmp_path):
    Checkpoint(tmp_path, "seed 0", [np.arange(3)]).save(2, [b"state"])
    assert Checkpoint(tmp_path, "seed 0", [np.arange(3)]).load([]) == (2, [b"state"])
    assert Checkpoint(tmp_path, "seed 1", [np.arange(3)]).load([]) == (0, [])
    assert Checkpoint(tmp_path, "seed 0", [np.arange(4)]).load([]) == (0, [])


def test_contact_details_stay_out_of_the_vocabulary():
    words = ["ann@example.org", "@ann", "www.example.org", "555-0100", "@", "1999", "U.S.", "dog"]
    inputs = choose_inputs([Token(word, "NN") for word in words], np.full(8, 9), True, {})
    assert set(inputs["word"]) == {"@", "1999", "u.s.", "dog"}
    assert "@an" not in inputs["prefix"] and "dog" in inputs["prefix"]


@pytest.mark.slow
def test_the_guide_may_predict_a_tag_that_the_treebank_lacks():
    def with_article(tree):
        """Reversed, as a copy of a gold sentence would be left out."""
        return [Token(word, "ART" if tag == "DT" else tag) for word, tag in tree.tokens()][::-1]

    grammar = partparse.learn(TREES, tagger=True, tagged=[*map(with_article, TREES)] * 8)
    assert grammar.verifier and "ART" in grammar.guide.tags
