import pickle

import pytest

from partparse import InputError, PartparseError
from partparse.text.tagging.loading import load_tagger
from partparse.text.tokens.abbreviations import read_abbreviations
from partparse.text.tokens.sentences import split_text


def forms(tagger, text):
    sentences = split_text(text, tagger.tokenizer)
    return " | ".join(" ".join(word.form for word in s.words) for s in sentences)


@pytest.mark.parametrize(
    ("listed", "text", "expected"),
    [
        (["mech.", "Elec"], "See Mech. Elec. Works now.", "See Mech. Elec. Works now ."),
        (["pat."], "It has a pat. The rest don't.", "It has a pat . | The rest do n't ."),
        (["Pat."], "Read Pat. Law, or pat. Dogs do.", "Read Pat. Law , or pat . | Dogs do ."),
        (["Dipl.-Ing."], "Ask (Dipl.-Ing. Roth).", "Ask ( Dipl.-Ing. Roth ) ."),
        (["op. cit."], "See op. cit. Smith too.", "See op. cit. Smith too ."),
    ],
)
def test_a_users_abbreviations_end_no_sentence(listed, text, expected):
    tagger = load_tagger("english").with_abbreviations(read_abbreviations(listed))
    assert forms(tagger, text) == expected
    assert forms(pickle.loads(pickle.dumps(tagger)), text) == expected


def test_the_tagger_that_was_copied_is_unchanged():
    tagger = load_tagger("english")
    tagger.with_abbreviations(["pat"])
    assert forms(tagger, "A pat. Dogs ran.") == "A pat . | Dogs ran ."


def test_a_file_has_one_a_line(tmp_path):
    (tmp_path / "a").write_bytes("\ufeff# law\r\nSupp.  # a report\r\n\r\n éd\r\n".encode())
    assert read_abbreviations(tmp_path / "a") == ["Supp", "éd"]


@pytest.mark.parametrize("line", ["a., b.", "...", "two words", "x" * 50])
def test_a_bad_line_is_named(tmp_path, line):
    (tmp_path / "a").write_text(f"ok.\n{line}\n")
    with pytest.raises(InputError, match=r"a:2: expected one abbreviation"):
        read_abbreviations(tmp_path / "a")


@pytest.mark.parametrize("given", [[3], 3, [""]])
def test_a_bad_item_is_refused(given):
    with pytest.raises(PartparseError, match="expected one abbreviation"):
        read_abbreviations(given)
