import pytest

from partparse import InputError, Token
from partparse.scoring import DEFAULT_PARAMS, Params


def test_every_keyword_of_evalb_is_read(write):
    lines = ["## a comment", "", "DEBUG 0", "MAX_ERROR 10", "QUOTE_LABEL POS", "LABELED 0"]
    lines += ["CUTOFF_LEN\t7", "DELETE_LABEL #", "DELETE_LABEL ,", "DELETE_LABEL_FOR_LENGTH ,"]
    lines += ["EQ_LABEL A B", "EQ_WORD Mr. Mr"]
    assert Params.read(write("x.prm", *lines)) == Params(
        labelled=False,
        cutoff_length=7,
        delete_labels=frozenset("#,"),
        delete_for_length=frozenset(","),
        equal_labels=(("A", "B"),),
        equal_words=(("Mr.", "Mr"),),
    )


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("DELETE_LABLE .", "unknown keyword"),
        ("EQ_LABEL ADVP", "two values"),
        ("DELETE_LABEL", "one value"),
        ("LABELED yes", "0 or 1"),
        ("CUTOFF_LEN -1", "number of tokens"),
    ],
)
def test_a_mistake_names_line_and_cause(write, line, cause):
    with pytest.raises(InputError, match=rf"x\.prm:2: .*{cause}"):
        Params.read(write("x.prm", "LABELED 1", line))


def test_equal_labels_form_classes():
    params = Params(equal_labels=(("A", "B"), ("C", "D"), ("B", "D")))
    assert [params.label(label) for label in "ABCDE"] == list("AAAAE")


@pytest.mark.parametrize("text", [",/,", "。/PU", "./sf", "(/SS", "-LRB-/SS", "!/PUNCT", '„/"'])
def test_punctuation_is_not_scored(text):
    assert not DEFAULT_PARAMS.scores(Token(*text.split("/")))


@pytest.mark.parametrize("text", ["-LRB-/-LRB-", "-/HYPH", "%/SW", "%/su", "吗/SP", "de/sp"])
def test_symbols_and_words_of_other_tag_sets_are_scored(text):
    assert DEFAULT_PARAMS.scores(Token(*text.split("/")))
