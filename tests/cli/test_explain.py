import json
import os
import re
from pathlib import Path

import pytest
from click.testing import CliRunner

from partparse import InputError, PartparseError
from partparse.cli import explain, parse

RULES = """partparse rules 1
theta 20
| JJ NN | -> NP  {99 of 100, error 1%}
<edge> <edge> | DT NP[length=2/3] | VBD[suffix=ept/ell] -> (NP DT *NP)  {48 of 50, error 4%}
| IN NN | -> (PP IN (NP NN))
| VBD PP | -> VP  {5 of 10, error 50%}
| NP VP | . -> null  {7 of 8, error 9%}
| NP VP . | DT -> S  {7 of 8, error 9%}
| JJ NP | -> (NP JJ *NP)  {9 of 10, error 2%}
| NN VBD | -> X  {1 of 10, error 90%}
tiers 20
end
"""
GUIDED = Path(__file__).parents[1] / "data/v2/grammar.rules"
TEXT = "The/DT old/JJ cat/NN slept/VBD at/IN home/NN ./.\n"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("r").write_text(RULES)


def run(*arguments, input=TEXT, command=explain.command, **settings):
    arguments = ["-r", "r", *arguments]
    return CliRunner().invoke(command, arguments, input, catch_exceptions=False, **settings)


def body(*arguments, input=TEXT):
    """The lines after the heading, without their indentation."""
    lines = run(*arguments, input=input).stdout.splitlines()[5:]
    return [" ".join(line.split()) for line in lines]


def test_the_whole_explanation():
    assert run().stdout == (
        "Rules: r\n"
        "\n"
        "Sentence 1: The old cat slept at home .\n"
        "(TOP (NP (DT The) (JJ old) (NN cat)) (VBD slept) (PP (IN at) (NP (NN home))) (. .))\n"
        "\n"
        "Brackets\n"
        "  NP  The old cat  (confidence 96%)\n"
        "    r:3   | JJ NN | -> (NP JJ NN)  {99 of 100, error 1%}\n"
        "          An adjective and a singular noun form part of a noun phrase,"
        " as in “old cat”.\n"
        "          on old/JJ + cat/NN\n"
        "          decided by this rule\n"
        "    r:4   <edge> <edge> | DT NP[length=2/3] | VBD[suffix=ept/ell] -> (NP DT *NP)"
        "  {48 of 50, error 4%}\n"
        "          A determiner and part of a noun phrase of length 2 or 3 form a noun phrase"
        " at the start of the sentence and before a past-tense verb ending in “ept” or “ell”,"
        " as in “The old cat”.\n"
        "          on The/DT + [part of NP: old cat]\n"
        "          decided by this rule, as left is the sentence edge; “old cat” has length=2;"
        " right “slept” is VBD and has suffix=ept\n"
        "  PP  at home  (confidence 100%)\n"
        "    r:5   | IN NN | -> (PP IN (NP NN))  # added, so trusted\n"
        "          A preposition and a singular noun form a prepositional phrase, with the singular"
        " noun as a noun phrase, as in “at home”.\n"
        "          on at/IN + home/NN\n"
        "          decided by this rule\n"
        "  NP  home  (confidence 100%)\n"
        "    r:5   in the same step as above\n"
        "\n"
        "Dissolved: the chance of being wrong is above θ = 20%\n"
        "  VP  slept at home  (confidence 50%)\n"
        "    doubted for a weak rule: r:6 has an error rate of 50%\n"
        "    r:6   | VBD PP | -> (VP VBD PP)  {5 of 10, error 50%}\n"
        "          A past-tense verb and a prepositional phrase form a verb phrase,"
        " as in “slept at home”.\n"
        "          on slept/VBD + [PP at home]\n"
        "          decided by this rule\n"
        "\n"
        "Stayed apart\n"
        "  [NP The old cat]  ‖  slept/VBD\n"
        "    r:7   | NP VP | . -> null  {7 of 8, error 9%}\n"
        "          Before a sentence-final mark: a noun phrase and a verb phrase form no phrase,"
        " as in “The old cat slept at home”.\n"
        "          on [NP The old cat] + [VP slept at home]\n"
        "          as right is “.”\n"
        "    no rule for NP VP . matches; the first is r:8\n"
        "  slept/VBD  ‖  [PP at home]  were joined in the dissolved [VP slept at home]\n"
        "  [PP at home]  ‖  ./.\n"
        "    no group for VP ., on [VP slept at home] + ./.\n"
        "    no rule for NP VP . matches; the first is r:8\n"
    )


def test_theta_decides_what_is_dissolved():
    assert "Dissolved" not in run("-θ", "50").stdout


def test_a_repeated_rule_is_spelt_out_once():
    lines = body(input="big/JJ fat/JJ old/JJ cat/NN")
    assert lines[-2] == "r:9 again on big/JJ + [part of NP: fat old cat]"


def test_why_a_bracket():
    assert body("--why", "slept AT home")[:2] == [
        "Dissolved over “slept at home”: the chance of being wrong is above θ = 20%",
        "VP slept at home (confidence 50%)",
    ]


def test_why_a_phrase_that_grew():
    lines = body("--why", "old cat")
    assert lines[:2] == [
        "No bracket over “old cat”",
        "They were only [part of NP: old cat], which then grew:",
    ]
    assert lines[2].startswith("r:4 ")


def test_why_a_rule_that_came_too_late():
    assert [line for line in body("--why", "cat slept")[2:-3] if ", as in " not in line] == [
        "r:10 | NN VBD | -> (X NN VBD) {1 of 10, error 90%}",
        "on cat/NN + slept/VBD",
        "matched, but was still waiting for its turn",
        "Then [part of NP: old cat] was built instead:",
        "r:3 | JJ NN | -> (NP JJ NN) {99 of 100, error 1%}",
        "on old/JJ + cat/NN",
        "decided by this rule",
        "",
        "A rule that would build it",
        "| NN[word=cat] VBD[word=slept] | -> (X NN VBD)",
    ]


def test_why_leaves_out_other_sentences():
    output = run("--why", "cat", input=f"dogs/NN\n{TEXT}").stdout
    assert re.findall(r"Sentence \d", output) == ["Sentence 2"]
    with pytest.raises(PartparseError, match="no sentence has the words 'cats'"):
        run("--why", "cats")
    assert run("--why", " ").exit_code == 2


def test_control_characters_cannot_reach_the_terminal():
    output = run(input="a\x1b[2J/JJ b/NN \x07/X\n", color=True, env={"NO_COLOR": "1"}).stdout
    assert "a\\x1b[2J" in output
    assert not re.search("[\x1b\x07]", output)
    assert "\x1b[1m" in run(color=True, env={"NO_COLOR": ""}).stdout


def test_bad_input_names_its_line():
    with pytest.raises(InputError, match=":2: "):
        run("--from", "tagged", input=f"{TEXT}untagged\n")


def test_rules_from_a_pipe_are_refused_clearly():
    reader, writer = os.pipe()
    os.write(writer, RULES.encode())
    os.close(writer)
    with pytest.raises(InputError, match="put them in a file"):
        run("-r", f"/dev/fd/{reader}")
    os.close(reader)


def test_a_very_long_sentence():
    assert len(body(input="old/JJ " * 3000 + "cat/NN")) > 3000


def test_raw_text_has_the_confidences_of_parse():
    arguments, text = ("-r", "english", "--raw"), "Blorf set that left glims round, didn't it?"
    record = json.loads(run(*arguments, "--format=json", input=text, command=parse.command).stdout)
    output = run(*arguments, input=text).stdout
    stated = [float(figure) for figure in re.findall(r"\(confidence ([\d.]+)%", output)]
    spans = record["spans"] + record["dissolved"]
    assert stated == pytest.approx([100 * span["confidence"] for span in spans], abs=0.006)
    assert re.search(r"doubted for an unsure tag: \S+/\S+ is \d+% sure", output)
    assert re.search(r"^Doubtful tags: \S+/\S+ [1-9]\d%", output, re.MULTILINE)


def test_a_guided_firing_has_both_scores_and_its_rival():
    output = run("-r", str(GUIDED), input=(GUIDED.parents[1] / "sample.txt").read_text()).stdout
    scores = r"rule ([\d.]+)%, guide [\d.]+%, together [\d.]+%"
    firings = re.findall(rf"error ([\d.]+)%}}.*\n(.*)\n +on .*\n +(.*)\n +scores: {scores}", output)
    assert len(firings) > 100
    for error, words, verdict, rule in firings:
        assert abs(100 - float(error) - float(rule)) <= 0.5
        if float(error) > 11:
            assert "can form" in words and verdict.startswith("allowed by this rule")
            assert ", as " not in verdict  # its conditions were not the reason
    assert any(verdict.startswith("decided by this rule") for _, _, verdict, _ in firings)
    rival = rf"the guide over \[.*\] of \S*grammar.rules:\d+\n.*{scores}; the other: {scores}"
    assert re.search(rival, output)


@pytest.mark.parametrize(
    ("typed", "found"),
    [("$20", "$ 20"), ("DON\u2019T pay", "do n't pay"), ('"it"', "`` it ''"), ("(now)", "( now )")],
)
def test_why_takes_words_as_typed(typed, found):
    text = "do/V n't/R pay/V $/$ 20/CD ``/Q it/N ''/Q (/L now/R )/R"
    assert body("--why", typed, input=text)[0] == f"No bracket over “{found}”"


@pytest.mark.parametrize("typed", ["ca", "c at", "at slept"])
def test_why_does_not_split_a_token(typed):
    with pytest.raises(PartparseError, match="no sentence has"):
        run("--why", typed)


def test_why_offers_to_remove_or_relabel_a_bracket():
    assert "| PP[first_word=at last_word=home] | -> null finally" in body("--why", "at home")
    relabelling = "| PP[first_word=at last_word=home] | -> (PLACE *PP) finally"
    assert relabelling in body("--why", "at home", "--label", "PLACE")


def test_a_rival_reading_is_named_as_a_cause_of_doubt():
    Path("r").write_text(
        "partparse rules 1\ntheta 20\nA B -> X  {5 of 9, error 40%}\n"
        "B C -> Y  {5 of 9, error 45%}\nX C -> Z  {9 of 9, error 21%}\nend\n"
    )
    lines = body(input="a/A b/B c/C")
    assert "doubted for a rival reading: [Y b c] of r:4 had 55% against 60%" in lines
    assert "doubted for a doubtful part: [X a b] has a confidence of 60%" in lines


def test_only_what_lacks_words_is_called_a_part():
    Path("r").write_text(
        "partparse rules 1\nCC N -> NP  {9 of 9, error 1%}\n"
        "N NP -> (NP N *NP)  {9 of 9, error 1%}\nNP V -> S  {9 of 9, error 1%}\n"
        "S . -> (S *S .)  {9 of 9, error 1%}\nend\n"
    )
    lines = body(input="cats/N and/CC dogs/N ran/V ./.")
    assert "A conjunction and an N form part of a noun phrase, as in “and dogs”." in lines
    assert "on cats/N + [part of NP: and dogs]" in lines
    assert "on [S cats and dogs ran] + ./." in lines


def test_sure_open_and_doubtful_rules_are_told_apart():
    Path("r").write_text(
        "partparse rules 3\ntheta 100\n"
        "| A B | [label!=B] -> X  {sure, error 1%, used 9, right 9}\n"
        "X C -> Y  {open, share 30%, used 9, right 3}\n"
        "Y D -> null  {ordered, error 40%, used 9, right 5}\nend\n"
    )
    lines = body(input="a/A b/B c/C d/D")
    assert "decided by this rule, as right “c” is C" in lines
    assert "allowed by this rule, and taken as the best guess" in lines
    assert "An X and a C can form a Y, as in “a b c”." in lines
    assert "A Y and a D are left without a bracket, as in “a b c d”." in lines
