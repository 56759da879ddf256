import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rapidfuzz.distance import OSA

from partparse import InputError
from partparse.spelling.channel import NoisyChannel
from partparse.spelling.index import CandidateWords
from partparse.spelling.model import ErrorModel, load_model

FIXTURE = Path(__file__).with_name("version-1.spelling")
WORDS = st.text("abc한", min_size=1, max_size=8)


def chance(model, word, typed, sound_distance=0):
    candidates = CandidateWords([word], np.zeros(1), np.zeros(1, bool), np.array([sound_distance]))
    return math.exp(-NoisyChannel(model).costs(candidates, typed)[0])


@pytest.mark.parametrize(
    ("word", "typed", "sound_distance", "expected"),
    [
        ("word", "word", 0, 2),
        ("graph", "graf", 0, 0.25 * 2),
        ("thief", "theif", 0, 0.1 * 2),
        ("knife", "nif", 0, 0.3 * 0.2 * 2 * 0.1),
        ("café", "cafe", 0, 0.5 * 2),
        ("truly", "truely", 0, 0.02 * 2),
        ("word", "work", 1, 0.001 * 0.5),
        ("word", "wordя", 2, 0.002 * 0.25),
        ("akin", "ain", 9, 0.003 * 0.125),
        ("word", "wrod", 0, 0.004 * 2),
        ("until", "untill", 0, 0.005 * 2),
        ("still", "stil", 0, 0.006 * 2),
        ("a lot", "alot", 0, 0.007 * 2),
    ],
)
def test_version_1_keeps_its_meaning(word, typed, sound_distance, expected):
    model = load_model(str(FIXTURE))
    assert chance(model, word, typed, sound_distance) == pytest.approx(expected, rel=1e-4)


@given(WORDS, WORDS)
def test_uniform_costs_are_the_edit_distance(word, typed):
    model = ErrorModel()
    edits = OSA.distance(word, typed)
    assert chance(model, word, typed) == pytest.approx(0.002**edits, rel=1e-3, abs=0)
    meant, written = zip(*NoisyChannel(model).steps(word, typed), strict=True)
    assert ("".join(meant), "".join(written)) == (f"^{word}$", f"^{typed}$")
    assert sum(map(str.__ne__, meant, written)) == edits


def test_a_word_too_long_for_the_tables_is_refused():
    assert chance(ErrorModel(), "a" * 40, "a" * 40) == 1
    with pytest.raises(ValueError, match="too long"):
        chance(ErrorModel(), "a" * 41, "a")


@pytest.mark.parametrize("name", [str(FIXTURE), "english", "uniform"])
def test_saving_loses_nothing(name, tmp_path):
    load_model(name).save(tmp_path / "copy")
    assert load_model(str(tmp_path / "copy")) == load_model(name)


def test_a_model_edited_on_windows(tmp_path):
    path = tmp_path / "edited"
    path.write_text(FIXTURE.read_text("utf-8").replace(" ->", "\t->"), "utf-16", newline="\r\n")
    assert load_model(str(path)) == load_model(str(FIXTURE))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("model 1", "model 2", ":1: this model has version 2"),
        ("spelling model", "rules", "not a spelling model"),
        ("\nend\n", "", "cut short"),
        ("any swap: 0.004\n", "", "`any swap: NUMBER` is missing"),
        ("ph -> f: 0.25", "ph -> f: 25", ":23: expected a number"),
        ("ph -> f: 0.25", "ph -> f: nan", ":23: expected a number"),
        ("ph -> f: 0.25", "ph -> f: 0,25", ":23: expected a number"),
        ("ph -> f", "ough -> f", ":23: expected a setting, or an edit"),
        ("ph -> f", "^p -> f", ":23: expected a setting, or an edit"),
        ("ph -> f", "ie -> ei", ":23: `ie -> ei` is given twice"),
    ],
)
def test_damage_is_refused(old, new, message, tmp_path):
    (tmp_path / "bad").write_text(FIXTURE.read_text("utf-8").replace(old, new), "utf-8")
    with pytest.raises(InputError, match=message):
        load_model(str(tmp_path / "bad"))
