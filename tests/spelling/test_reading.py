import pytest

from partparse import InputError
from partparse.spelling.reading import count_words, read_pairs, warn_if_swapped

COUNTS = {"the": 2, "cat": 1, "café": 1}


@pytest.fixture
def write(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "file").write_text(text, encoding, newline="")
        return [str(tmp_path / "file")]

    return write


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "the\ncat\n\n# my words\nthe\ncafé",
        "the 2\r\ncat 1\r\ncafé 1\r\n",
        'word,count\n"the",2\ncat,1\ncafé,1.0\n',
        "      2 the\n      1 cat\n      1 café\n",
        "the cat\t1\nthe café\t1\n",
        "(the cat), the café! Bmp7 x_y 42 www.a.org\n",
        "the cat\nthe café\n",
        "the/DT cat/NN the/DT café/NN ./.\n",
        "the\tDT\ncat\tNN\n\nthe\tDT\ncafé\tNN\n",
        "(S (NP (DT the) (NN cat)) (NP (DT the) (NN café)))\n",
    ],
)
def test_lists_text_and_treebanks(write, text, encoding):
    assert count_words(write(text, encoding)).words == COUNTS


def test_neighbours_do_not_reach_across_other_tokens(write):
    assert count_words(write("The cat has 9 lives\n")).neighbours == {
        ("the", "cat"): 1,
        ("cat", "has"): 1,
    }


def test_grouped_thousands(write):
    text = "the\t9 000\ncat 1\u202f200\ndog 1,500\nroute 66 100\n"
    assert count_words(write(text)).words == {"the": 9000, "cat": 1200, "dog": 1500, "route": 100}


def test_swapped_columns_get_a_warning(caplog):
    warn_if_swapped([("teh", "the")], "the".__eq__)
    assert not caplog.text
    warn_if_swapped([("The", "teh")], "the".__eq__)
    assert "swapped" in caplog.text


def test_a_count_is_no_correction(write):
    assert read_pairs(write("teh\tthe\t12\n")) == [("teh", "the")]
    with pytest.raises(InputError, match=":2: expected a misspelling"):
        read_pairs(write("teh\tthe\nrecieve\t12\n"))


def test_a_bad_count_is_named(write):
    with pytest.raises(InputError, match=":3: expected a word and its count"):
        count_words(write("the 5\ncat 3\ndog many\nfox 1\n"))


def test_an_empty_lexicon_is_refused(write):
    with pytest.raises(InputError, match="no words"):
        count_words(write("\n"))


def test_pairs(write):
    pairs = read_pairs(write("# mine\nteh\tthe\r\n\nwich->which, witch\nalot,a lot\nadn and\n"))
    assert pairs == [
        ("teh", "the"),
        ("wich", "which"),
        ("wich", "witch"),
        ("alot", "a lot"),
        ("adn", "and"),
    ]
    with pytest.raises(InputError, match=":2: expected a misspelling"):
        read_pairs(write("teh\tthe\nalone\n"))
