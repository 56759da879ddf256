"""Layouts of published files that are near to a plainer format."""

import pytest

from partparse import PartparseError

RAIN = "(TOP (S (NP (NN Rain)) (VP (VBD fell)) (. .)))"
CHUNKS = "(TOP (NP (DT The) (NNS dogs)) (VP (VBD ran)))"
CHINESE = "(TOP (IP (NP (NN 猫)) (VP (VV 睡觉)) (PU 。)))"
CTB = "<DOC>\n<HEADER>\n<DATE>\n2001\n</DATE>\n</HEADER>\n<S ID=1>{0}{1}{0}</S>\n</DOC>\n"


@pytest.mark.parametrize(
    "text",
    [
        "( (S (NP-SBJ (NN Rain))\n\xa0\xa0 (VP\xa0(VBD fell))\u3000\n\xa0\xa0 (. .)))\n",
        "SNT.1.1\t(S (NP (NN Rain)) (VP (VBD fell)) (. .))\n",
        "doc 1\t-3.5\t(S (NP (NN Rain)) (VP (VBD fell)) (. .))\n",
        "7: ( (S\n  (NP (NN Rain)) (VP (VBD fell)) (. .)))\n",
        "(S (NP (NN##lem=rain|n=s## Rain)) (VP##x=y## (VBD##_## fell)) (.##lem=.## .))\n",
        "(S (NP (NONE *E*)) (NP (NN Rain) (N-H *E*)) (VP (VBD fell) (sn.e *0*) (*T1* -)) (. .))\n",
        "a\t0\t0\tRain\tNN\t(TOP(S(NP*)\t-\t*\na\t0\t1\tfell\tVBD\t(VP*)\tfall\t(V*)\n"
        "a\t0\t2\t.\t.\t*))\t-\t*\n\n",
        "Rain NN (S1(S(NP*)\nfell VBD (VP*)\n. . *))\n\n",
    ],
)
def test_trees(read, text):
    assert read(text * 2) == [RAIN] * 2


def test_a_wide_space_can_be_a_word(read):
    assert read("(S (PU \u3000) (N a\xa0b))") == ["(TOP (S (PU \u3000) (N a\xa0b)))"]


@pytest.mark.parametrize("gap", ["\n", "", " "])
@pytest.mark.parametrize("encoding", ["gb2312", "utf-8"])
def test_the_chinese_treebank(read, gap, encoding):
    tree = "( (IP (NP-SBJ (-NONE- *pro*)) (NP-SBJ (NN 猫)) (VP (VV 睡觉)) (PU 。)) )"
    assert read(CTB.format(gap, tree).encode(encoding)) == [CHINESE]


def test_its_tagged_files(read):
    assert read(CTB.format("\n", "猫_NN 睡觉_VV")) == ["(TOP (NN 猫) (VV 睡觉))"]


@pytest.mark.parametrize("encoding", ["big5", "utf-8"])
def test_sinica(read, encoding):
    text = "#2:2.[7] S(time:Nd:10:30|agent:NP(Head:Nh:他)|Head:VA4[+ASP]:走了)#。(PERIODCATEGORY)\n"
    text += "NP(N:我們|Head:Head:Na:學校)#\n"
    assert read(text.encode(encoding)) == [
        "(TOP (S (Nd 10:30) (NP (Nh 他)) (VA4 走了)) (PERIODCATEGORY 。))",
        "(TOP (NP (N 我們) (Na 學校)))",
    ]


@pytest.mark.parametrize("bad", ["S(a:N:b", "S(a:N:b))", "S(b)", "S(a:N:b||a:N:b)", "S(N:b)#c"])
def test_a_bad_sinica_tree(read, refusal, bad):
    text = f"S(Head:N:a)\n{bad}\n"
    assert refusal(text).line == 2
    assert read(text, skip_bad=True) == ["(TOP (S (N a)))"]


def test_sejong_quotations(read):
    text = '; "Q=2"\n(Q "/SS + Q="2/Q" + "/SS)\n; ”\n(R ” /SS)\n; (\n(L ( /SS)\n'
    assert read(text.encode("utf-16")) == [
        '(TOP (Q (SS ") (Q Q="2") (SS ")))',
        "(TOP (R (SS ”)))",
        "(TOP (L (SS -LRB-)))",
    ]


def test_pos_files(read, refusal):
    text = (
        "*x* a notice *x*\n\n==========\n``/`` Why/WRB ?/. ''/''\n[ she/PRP ]\n\n"
        "[ herself/PRP ]\nasked/VBD|VBN ./. ''/''\n\n[ A/DT title/NN ]\n==========\n[/( Go/VB\n"
    )
    assert read(text) == [
        "(TOP (`` ``) (WRB Why) (. ?) ('' '') (NP (PRP she)) (NP (PRP herself)) (VBD asked) "
        "(. .) ('' ''))",
        "(TOP (NP (DT A) (NN title)))",
        "(TOP (-LRB- [) (VB Go))",
    ]
    assert refusal(text.replace("herself/PRP ]", "herself/PRP")).line == 7


@pytest.mark.parametrize(("piece", "line"), [("*)))", 3), ("*)", 1), ("NP", 3)])
def test_a_bad_parse_column(refusal, piece, line):
    assert refusal(f"Rain NN (TOP(S(NP*)\nfell VBD (VP*)\n. . {piece}\n").line == line


@pytest.mark.parametrize(
    "text",
    [
        "The\tThe\tDT\tB-NP\tO\ndogs\tdog\tNNS\tI-NP\tO\nran\trun\tVBD\tB-VP\tO\n\n",
        "1 The the DT B-NP\n2 dogs dog NNS I-NP\n3 ran run VBD B-VP\n\n",
        "The DT the B-NP\ndogs NNS dog I-NP\nran VBD run B-VP\n\n",
        "The DT NP-B\ndogs NNS NP-I\nran VBD VP-B\n-X- -X- O\n",
        "-DOCSTART- -X- O O\nThe DT B-NP O\ndogs NNS I-NP B-PER\nran VBD B-VP O\n",
        "The DT B-NP B-NP\ndogs NNS I-NP B-NP\nran VBD B-VP O\n\n",
    ],
)
def test_chunk_columns(read, text):
    assert read(text * 2) == [CHUNKS] * 2


def test_chunk_tags_without_labels_or_word_tags(read):
    assert read("a DT I\nb NN I\nc NN B\nd VB O\n") == [
        "(TOP (NP (DT a) (NN b)) (NP (NN c)) (VB d))"
    ]
    assert read("Oslo B-LOC\nis O\n", columns=("word", "chunk")) == ["(TOP (LOC (_ Oslo)) (_ is))"]


def test_a_lemma_column_in_tagged_text(read):
    assert read("Dogs dog NNS\nbarked bark VBD\n") == ["(TOP (NNS Dogs) (VBD barked))"]


@pytest.mark.parametrize(
    ("row", "columns", "tree"),
    [
        ("B-NP x NN a", "chunk,_,tag,word", "(NP (NN a))"),
        ("NN a", ("POS", "form"), "(NN a)"),
        ("(S*) a NN", "parse,word,tag", "(S (NN a))"),
        ("a DT 2 det\nb NN 0 root", "word,tag,head", "(NP (DT a) (NN b))"),
    ],
)
def test_named_columns(read, row, columns, tree):
    assert read(row, columns=columns) == [f"(TOP {tree})"]


@pytest.mark.parametrize("columns", ["word", "word,tag,tag", "word,tag,chunks", "tag,chunk"])
def test_wrong_column_names(read, columns):
    with pytest.raises(PartparseError, match="column"):
        read("a DT\n", columns=columns)


@pytest.mark.parametrize(
    "text",
    [
        "# global.columns = ID FORM UPOS XPOS HEAD\n1\ta\tDET\tDT\t2\n2\tb\tNOUN\tNN\t0\n",
        "1\ta\t_\tDT\tDT\t_\t2\tdet\t_\t_\n2\tb\t_\tNN\tNN\t_\t0\tROOT\t_\t_\n",
        "1\ta\t_\tD\tDT\t_\t2\tdet\n2\tb\t_\tN\tNN\t_\t0\tROOT\n",
        "1 a a a DT DT _ _ 2 2 D D _ _ _\n2 b b b NN NN _ _ 0 0 R R Y b.01 A0\n",
    ],
)
def test_dependency_columns(read, text):
    assert read(text) == ["(TOP (NP (DT a) (NN b)))"]
