"""The command, from a treebank and text to trees."""

import gzip
import re
from pathlib import Path

import pytest

from partparse import evaluate, learn, read_sentences, read_trees
from tests.helpers.teachers import DATA, MINILM, NEWS, TEACHER, TINY, refusal, run, teach

network = pytest.importorskip("partparse.teaching.network")
TAGGED = DATA / "sample.txt"
STORED = ("--teacher", TEACHER)


def words(path="silver.mrg"):
    return [" ".join(word for word, _ in tree.tokens()) for tree in read_trees(path)]


@pytest.mark.slow
def test_a_real_encoder_learns_to_parse_and_learn_takes_its_trees():
    report = teach(NEWS, "--text", TAGGED, "--encoder", MINILM, "--passes", 20)
    assert re.search(r"trees +50, of which 2 are held out", report)
    assert re.search(r"from words precision \d+\.\d, recall \d+\.\d; best F1 \d", report)
    assert [tree.tokens() for tree in read_trees("silver.mrg")] == list(read_sentences(TAGGED))
    assert evaluate(DATA / "sample.mrg", "silver.mrg").f1 > 60
    assert "silver     25 sentences (246 tokens)" in learn(NEWS, 20, silver="silver.mrg").notes
    assert [path.name for path in Path().iterdir()] == ["silver.mrg"]


def test_a_teacher_of_version_1_writes_the_same_trees(monkeypatch):
    monkeypatch.setattr(network, "has_bfloat16", lambda device: False)
    teach(*STORED, "--text", TAGGED)
    assert Path("silver.mrg").read_bytes() == (DATA / "teacher-1.mrg").read_bytes()


def test_a_teacher_of_version_2_writes_the_same_trees(monkeypatch):
    monkeypatch.setattr(network, "has_bfloat16", lambda device: False)
    text = "\n".join(words(DATA / "teacher-2.mrg"))
    teach("--teacher", DATA / "teacher-2", "--text", "-", "--tokenized", "--no-int8", input=text)
    assert Path("silver.mrg").read_bytes() == (DATA / "teacher-2.mrg").read_bytes()


def test_a_kept_teacher_labels_as_it_did_and_is_not_tuned_again(caplog):
    caplog.set_level("INFO")
    first = teach(*TINY, "--text", TAGGED, "--teacher", "kept", "-o", "kept/1.mrg")
    assert "tuning" in caplog.text and "teacher 2" in Path("kept/teacher.json").read_text()
    caplog.clear()
    again = teach(NEWS, "--text", TAGGED, "--teacher", "kept", "-o", "2.mrg", "-j2")
    assert "tuning" not in caplog.text and again == first.replace("kept/1", "2")
    assert Path("2.mrg").read_bytes() == Path("kept/1.mrg").read_bytes()


@pytest.mark.parametrize(
    ("name", "content", "options"),
    [
        ("a.txt", "It didn't rain. We (all) ran.", ""),
        ("a.txt", "It didn't\nrain.\n\nWe (all) ran.", "--raw"),
        ("a.txt", "It did n't rain .\nWe ( all ) ran .", "--tokenized"),
        ("a.txt", "It didn't rain.\nWe (all) ran.", "--lines --tagger english"),
        ("a.csv", "n,body\n1,It didn't rain.\n2,We (all) ran.", "--field body"),
        ("a.txt", "It_PRP did_VBD n't_RB rain_VB ._.\nWe_PRP (_, all_DT )_, ran_VBD ._.", ""),
    ],
)
def test_the_text_comes_in_any_form(name, content, options):
    Path(f"{name}.gz").write_bytes(gzip.compress(content.encode("utf-16")))
    teach(*STORED, "--text", f"{name}.gz", *options.split())
    assert words() == ["It did n't rain .", "We -LRB- all -RRB- ran ."]


def test_each_input_has_options_of_its_own():
    Path("a").write_bytes("NN café\nVBD closed\n".encode("cp850"))
    options = "--from brackets --text-columns tag,word --text-encoding cp850"
    teach(NEWS, *STORED, "--text", "a", *options.split())
    assert list(read_sentences("silver.mrg")) == [[("café", "NN"), ("closed", "VBD")]]


@pytest.mark.parametrize(
    ("content", "option"),
    [
        ("Zoë Müller left.\n".encode() + b"A caf\xe9 closed.\n", "encoding"),
        (b"(S (NP (DT a) (NN b)) (VP (V d)))\n(NP (N a b c))", "from"),
    ],
)
def test_an_error_in_the_text_names_the_option_of_the_text(content, option):
    Path("a").write_bytes(content)
    assert f"--text-{option}" in refusal(*STORED, "--text", "a")


def test_a_notice_names_the_option_of_the_file_that_it_is_about(caplog):
    caplog.set_level("INFO")
    Path("a").write_bytes("The café closed. Müller left.".encode("cp1252"))
    Path("b.mrg").write_bytes("(NP (DT The) (NN café))".encode("cp1252"))
    teach(*STORED, "--text", "a")
    refusal("b.mrg", *STORED, "--text", "a")
    assert "a is not UTF-8; reading it as cp1252 (see --text-encoding)" in caplog.text
    assert "b.mrg is not UTF-8; reading it as cp1252 (see --encoding)" in caplog.text


def test_given_tags_are_kept_and_the_others_guessed():
    Path("plain").write_text("The vote failed.")
    teach(*STORED, "--text", "-", "--text", "plain", input="The/VBD cook/NEW slept/VBD ./.\n")
    given, guessed = ([tag for _, tag in tokens] for tokens in read_sentences("silver.mrg"))
    assert given == ["VBD", "NEW", "VBD", "."]
    assert (guessed[0], guessed[-1]) == ("DT", ".")


def test_given_tags_are_used():
    Path("a").write_text("zz/DT yy/NN xx/VBD ./.\n")
    Path("b").write_text("zz/VBD yy/DT xx/NN ./.\n")
    for name, noun_phrase in (("a", "(NP (DT zz) (NN yy))"), ("b", "(NP (DT yy) (NN xx))")):
        teach(*STORED, "--text", name)
        assert noun_phrase in Path("silver.mrg").read_text()


@pytest.mark.parametrize("treebank", [[NEWS], []])
def test_what_is_left_out_is_counted(treebank, caplog):
    known, fitting = words(NEWS)[7], " ".join("a" * 62)
    lines = ["We ran .", known.upper(), "We ran .", f"{fitting} a", fitting, "We ran ."]
    report = teach(*treebank, *STORED, "--text", "-", "--tokenized", input="\n".join(lines))
    assert words() == ["We ran .", fitting]
    assert "without 1 in the treebank, 2 repeated, 1 too long for the encoder" in report
    assert "such as: a a a" in caplog.text


def test_silver_trees_may_have_other_labels_and_long_trees_are_counted():
    Path("more.mrg").write_text(f"(ODD (NEW thing) (NN one))\n(NP {'(NN a)' * 70})")
    report = teach(*TINY, "--silver", "more.mrg", "--text", TAGGED)
    assert "and 1 silver; without 1 too long for the encoder" in report


def test_a_token_without_subwords_still_gets_its_place():
    teach(*STORED, "--text", "-", input="\u0301/NN [SEP]/NN 😀/NN\n")
    assert words() == ["\u0301 [SEP] 😀"]


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("", STORED, "no sentence to label"),
        ("The/DET dog/NOUN ran/VERB", TINY, "most tags of the text are not those"),
        ("A/DT dog/NN ran/VBD\nA/DT cat/NN sat\n", TINY, "text:2"),
        ("Hi.", (*TINY, "--device", "abacus"), "PyTorch cannot use the device 'abacus'"),
        ("Hi.", (*TINY, "--teacher", "."), "has no teacher, and is not empty"),
        ("Hi.", ("--teacher", "none"), "none: there is no teacher here"),
        ("Hi.", (DATA / "sample.mrg", *STORED), "tuned with another treebank"),
        ("Hi.", (*STORED, "--encoder", MINILM), "tuned with another --encoder"),
        ("Hi.", (*TINY, "-o", "text"), "this is an input file"),
        ("Hi.", (*TINY, "--teacher", "text/kept"), "cannot write there"),
        ("Hi.", (*TINY, "-o", "/dev/null"), "name a plain file"),
    ],
)
def test_a_mistake_is_refused_before_any_tuning(text, options, cause):
    Path("text").write_text(text)
    assert cause in refusal(*options, "--text", "text")


def test_one_tree_is_too_few():
    Path("one.mrg").write_text("(S (NP (PRP We)) (VP (VBD ran)))\n" * 3)
    assert "two different trees" in refusal("one.mrg", *TINY[1:], "--text", NEWS, "--raw")


def test_it_needs_a_treebank_or_a_teacher():
    assert run("--text", TAGGED).exit_code == 2
