import pytest

from partparse.formats.input import limits


@pytest.mark.parametrize(
    "text",
    [
        "It\tPRP\nrains\tVBZ\n\nGo\tVB\n",
        "\nIt   PRP\nrains VBZ\n \n\n\nGo VB",
        "It\tPRP\tit\nrains\tVBZ\train\n\nGo\tVB\tgo\n",
        "1\tIt\tPRP\n2\trains\tVBZ\n\n1\tGo\tVB\n",
        "word\ttag\nIt\tPRP\nrains\tVBZ\n\t\nGo\tVB\t\n",
        '"It"\t"PRP"\n"rains"\t"VBZ"\n\n"Go"\t"VB"\n',
        "# first one\nIt PRP\nrains VBZ\n\n# second\nGo VB\n",
    ],
)
def test_columns(read, text):
    assert read(text) == ["(TOP (PRP It) (VBZ rains))", "(TOP (VB Go))"]


@pytest.mark.parametrize("gap", [" ", "\t"])
def test_rows_that_look_like_something_else(read, gap):
    text = '( (\n# #\n# sw\n1/2 CD\n" "\n) )\n'.replace(" ", gap)
    assert read(text) == ['(TOP (-LRB- -LRB-) (# #) (sw #) (CD 1/2) (" ") (-RRB- -RRB-))']


def test_a_space_in_a_word(read, refusal, caplog):
    assert read("in\tIN\nSan Jose\tNNP\n") == ["(TOP (IN in) (NNP San_Jose))"]
    assert "San_Jose" in caplog.text
    assert refusal("in IN\nSan Jose NNP\nnow RB\n").line == 2


def test_swapped_columns_get_a_warning(read, caplog):
    read("DT\tthe\nNN\tcat\nVBD\tsaw\nDT\ta\nNN\tdog\n")
    assert "looks like tags" in caplog.text


@pytest.mark.parametrize(
    "marks",
    [
        "B-NP I-NP B-NP O B-VP",
        "I-NP I-NP B-NP O I-VP",
        "B-NP E-NP S-NP O S-VP",
        "I-NP E-NP I-NP O U-VP",
    ],
)
def test_chunk_schemes(read, marks):
    rows = [f"{word} T {mark}" for word, mark in zip("abcde", marks.split(), strict=True)]
    assert read("-DOCSTART- -X- O\n\n" + "\n".join(rows)) == [
        "(TOP (NP (T a) (T b)) (NP (T c)) (T d) (VP (T e)))"
    ]


def test_chunk_labels_are_kept_whole(read):
    assert read("a T B-WORK-OF-ART O\n") == ["(TOP (WORK-OF-ART (T a)))"]


@pytest.mark.parametrize("bad", ["b NN", "b NN X-NP", "b NN B-"])
def test_a_bad_chunk_row(read, refusal, bad):
    text = f"a DT B-NP\n{bad}\nc NN I-NP\n\nd VB B-VP\n"
    assert refusal(text).line == 2
    assert read(text, skip_bad=True) == ["(TOP (VP (VB d)))"]


def test_a_file_without_sentence_breaks(refusal):
    assert "limit" in refusal("a\tDT\n" * (limits.MAX_TOKENS + 1)).cause


def test_one_numbered_row_among_narrower_ones(refusal):
    assert refusal("a\tb\nc\td\n1\te\tf\n").line == 3


def test_a_title_of_two_words_is_not_a_token(read, refusal):
    assert "title" in refusal("Weekly report\n\na\tDT\nb\tNN\n").cause
    assert read("a DT\nb\tNN\nc\tNN\n") == ["(TOP (DT a) (NN b) (NN c))"]
