import pytest

from partparse.formats import read_sentences

SEJONG = """<!DOCTYPE tei.2 SYSTEM "tei2.dtd" [
\t<!ENTITY % TEI.corpus "INCLUDE">
]>
<tei.2>
<teiHeader>
<title>시험 (하나</title>
여러 줄에 걸친 설명
</teiHeader>
<text>
<body>
; 학교가 (아주 크다.
(S\t(NP_SBJ 학교/NNG + 가/JKS)
\t(VP;Q2 + 크/VA + + 다/EF + ./SF +))

; (1/2)+
(NP\t(L_PRN (/SS)
\t(NP (NP 1/SN + //SP + 2/SN) (R_PRN )/SS + +/SW)))
</body>
</text>
</tei.2>
"""


def test_sejong_as_distributed(read, write):
    data = SEJONG.replace("\n", "\r\n").encode("utf-16")
    assert read(data) == [
        "(TOP (S (NP (NNG 학교) (JKS 가)) (VP (VA 크) (EF 다) (SF .))))",
        "(TOP (NP (L (SS -LRB-)) (NP (NP (SN 1) (SP /) (SN 2)) (R (SS -RRB-) (SW +)))))",
    ]
    assert "".join(word for word, _ in list(read_sentences(write(data)))[1]) == "(1/2)+"


def test_sejong_function_tags(read):
    assert read(SEJONG, keep_function_tags=True)[0].startswith(
        "(TOP (S (NP_SBJ (NNG 학교) (JKS 가)) (VP (VA"
    )


@pytest.mark.parametrize(
    ("bad", "line"), [("(NP 비/NNG + 가)", 4), ("(S (NP 비/NNG)\n\t(VP", 4), ("(S\n\t(NP +))", 5)]
)
def test_a_bad_sejong_tree(read, refusal, bad, line):
    text = f"; 눈\n(NP 눈/NNG + 이/JKS)\n; 비가\n{bad}\n; 해\n(NP 해/NNG)\n"
    assert refusal(text).line == line
    assert read(text, skip_bad=True) == ["(TOP (NP (NNG 눈) (JKS 이)))", "(TOP (NP (NNG 해)))"]


@pytest.mark.parametrize(
    ("text", "inside"),
    [
        ("(NP na/npp)+neun/jxt", "(NP (npp na)) (jxt neun)"),
        ("(NP na/npp ) + neun/jxt", "(NP (npp na)) (jxt neun)"),
        (
            "; 비가 온다.\n(S (VP (NP 비/ncn)+가/jcs\n       오/pvg)+ㄴ다/ef\n   +./sf)",
            "(S (VP (NP (ncn 비)) (jcs 가) (pvg 오)) (ef ㄴ다) (sf .))",
        ),
        ("(NP (NP a/f)++/sy+(/sl b/f+)/sr)", "(NP (NP (f a)) (sy +) (sl -LRB-) (f b) (sr -RRB-))"),
    ],
)
def test_kaist(read, text, inside):
    assert read(text) == [f"(TOP {inside})"]


@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        ("na/npp+neun/jxt ga/pvg+nda/ef", "na/npp neun/jxt ga/pvg nda/ef"),
        ("비/NNG + 가/JKS", "비/NNG 가/JKS"),
        ("(/SS+비/NNG+)/SS 1/SN++/SW+2/SN+//SP", "(/SS 비/NNG )/SS 1/SN +/SW 2/SN //SP"),
        ("C++/SL+를/JKO +/SW km/h/SL", "C++/SL 를/JKO +/SW km/h/SL"),
        ("비가/ncn+jcs 온다/pvg+ef", "비가/ncn+jcs 온다/pvg+ef"),
    ],
)
def test_tagged_morphemes(write, text, tokens):
    [sentence] = read_sentences(write(text))
    assert sentence == [tuple(token.rsplit("/", 1)) for token in tokens.split()]


def test_a_morpheme_without_a_tag(refusal):
    error = refusal("비/ncn+가/jcs\n눈/ncn+이\n")
    assert error.line == 2
    assert "눈/ncn+이" in error.cause


def test_morphemes_after_a_long_plain_start_are_not_misread(refusal):
    error = refusal("비/ncn 가/jcs\n" * 500 + "눈/ncn+이/jcs\n")
    assert error.line == 501
    assert "--from korean" in error.cause
