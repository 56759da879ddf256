"""Tiger XML, Negra export, discbracket and Alpino, with the quirks of published files."""

import logging

import pytest

from partparse import ReadOptions, Token, Tree, read_trees
from partparse.formats import check_trees
from tests.helpers.writers import EXAMPLE, alpino, heads, tiger

TIGER = """<?xml version="1.0" encoding="ISO-8859-1" standalone="yes"?>
<corpus xmlns:xsi="urn:x"
        id="test">
<head><meta><description>Some words
on two lines</description></meta></head>
<body><subcorpus name="a">
<!-- <s id="old">
</s> -->
<s
 id="s1"><graph root="s1_VROOT" discontinuous="true">
<terminals>
  <t id="1" word="Darüber" lemma="darüber" pos="PROAV" morph="--"/>
  <t id="2" word="muss" pos="VMFIN"/>
  <t id="3" word="&quot;" pos="$("/>
  <t id="4" word="man" pos="PIS"><secedge label="SB" idref="500"/></t>
  <t id="e" word="*T*" pos="-NONE-"/>
  <t id="5" word="reden" pos="VVINF"/>
  <t id="6" word="." pos="$."/>
</terminals>
<nonterminals>
  <nt id="500" cat="VP"><edge label="MO" idref="1"/><edge label="HD" idref="5"/></nt>
  <nt id="502" cat="NP"><edge label="HD" idref="e"/></nt>
  <nt id="501" cat="S">
    <edge label="HD" idref="2"/><edge label="SB" idref="4"/><edge label="OC" idref="500"/>
  </nt>
  <nt id="s1_VROOT" cat="VROOT"><edge label="--" idref="501"/><edge label="--" idref="3"/></nt>
</nonterminals></graph></s>
</subcorpus></body></corpus>
"""
EXPORT = """%% a comment
#FORMAT 4
#BOT ORIGIN
0\t--\t%% none
#EOT ORIGIN
#BOS 1 2 3 0 %% a comment
Darüber\t\tdarüber\tPROAV\t--\tMO\t500
muss\t\tmüssen\tVMFIN\t3.Sg\tHD\t501\t%% a comment
"\t\t--\t$(\t--\t--\t0
man\t\tman\tPIS\t--\tSB\t501\tSB\t500
*T*\t\t--\t-NONE-\t--\t--\t501
reden\t\treden\tVVINF\t--\tHD\t500
.\t\t--\t$.\t--\t--\t0
#500\t\t--\tVP\t--\tOC\t501
#501\t\t--\tS\t--\t--\t0
#EOS 1
"""
RAISED_PHRASES = (
    '(TOP (S (PROAV Darüber) (VMFIN muss) ($-LRB- ") (PIS man) (VP (VVINF reden))) ($. .))'
)
ALPINO = """<?xml version="1.0" encoding="UTF-8"?>
<alpino_ds version="1.3">
  <node begin="0" cat="top" end="5" id="0" rel="top">
    <node begin="2" end="3" pos="punct" postag="LET()" pt="let" rel="--" word=","/>
    <node begin="0" cat="smain" end="5" rel="--">
      <node begin="0" end="1" index="1" pos="pron" rel="su" word="Zij"/>
      <node begin="1" end="2" postag="WW(pv,tgw)" rel="hd" word="wil"><ud id="2"/></node>
      <node begin="0" cat="inf" end="5" rel="vc">
        <node begin="0" end="1" index="1" rel="su"/>
        <node begin="4" end="5" pt="ww" rel="hd" word="gaan"/>
        <node begin="3" end="4" pt="bw" rel="mod" word="nu"/>
      </node>
    </node>
  </node>
  <sentence><![CDATA[Zij wil , nu gaan </alpino_ds>]]></sentence>
</alpino_ds>
"""


@pytest.mark.parametrize("text", [TIGER, EXPORT, EXPORT.replace("\t", " ")])
def test_gaps_are_closed_and_counted(write, caplog, text):
    caplog.set_level(logging.INFO)
    [tree] = read_trees(write(text.encode("latin-1")))
    assert str(tree) == RAISED_PHRASES
    assert heads(tree) == [None, 1, 0]
    assert caplog.messages[-1].count(": 1") == 4
    assert "discontinuous" in caplog.messages[-1]


@pytest.mark.parametrize("text", [TIGER, EXPORT])
def test_edge_labels_are_function_tags(read, text):
    assert read(text, keep_function_tags=True) == [RAISED_PHRASES.replace("VP", "VP-OC")]
    assert "VP" not in read(text, keep_function_tags=True, drop_labels=("VP",))[0]


def test_a_phrase_without_a_head_keeps_its_last_noun_kernel_or_first_child(read):
    text = "#BOS 1\na A -- {} 500\nb B -- -- 0\nc C -- {} 500\n#500 R-SIMPX=X -- -- 0\n#EOS 1\n"
    assert read(text.format("NK", "NK")) == ["(TOP (A a) (B b) (R-SIMPX (C c)))"]
    assert read(text.format("CJ", "CJ")) == ["(TOP (R-SIMPX (A a)) (B b) (C c))"]


def test_a_word_that_looks_like_the_number_of_a_phrase(read):
    text = "#BOS 1\n#2024 A -- -- 500\nb B -- -- 500\n#500 X -- -- 0\n#EOS 1\n"
    assert read(text) == ["(TOP (X (A #2024) (B b)))"]


def test_alpino_files_give_one_notice(write, caplog):
    caplog.set_level(logging.INFO)
    write(ALPINO, "a/1.xml")
    folder = write(ALPINO * 2, "a/2.xml").parent
    tree = "(TOP (smain (pron Zij) (WW wil) (let ,) (inf (bw nu) (ww gaan))))"
    assert list(map(str, read_trees(folder))) == [tree] * 3
    [notice] = caplog.messages
    assert "empty nodes left out: 3" in notice


@pytest.mark.parametrize(
    "text",
    [
        "(S (VP (VB 0=is) (JJ 2=#LRB#)) (NP 1=Jo))\n",
        "(ROOT (S (VP (VB 0=is) (JJ 2=#LRB#)) (NP 1=Jo)))\ta comment (\n",
        "(S (VP (VB 0) (JJ 2)) (NP 1))\tis Jo (\n",
    ],
)
def test_discbracket(read, text):
    assert read(text) == ["(TOP (S (VP (VB is)) (NP Jo) (JJ -LRB-)))"]


@pytest.mark.parametrize(
    ("text", "old", "new", "line", "cause"),
    [
        (TIGER, 'idref="5"', 'idref="9"', 21, "no node"),
        (TIGER, 't id="5"', 't id="4"', 17, "twice"),
        (TIGER, ' pos="VVINF"', "", 17, "no pos"),
        (TIGER, '"reden"', '"a & b"', 17, "not valid XML"),
        (TIGER, 'idref="1"', 'idref="501"', 23, "cycle"),
        (TIGER, "</graph></s>", "", 9, "never closed"),
        (EXPORT, "HD\t500", "HD\t507", 12, "neither 0 nor"),
        (EXPORT, "VVINF\t--\tHD\t500", "VVINF", 12, "expected a word"),
        (EXPORT, "#EOS 1\n", "", 6, "no #EOS"),
        (ALPINO, 'begin="3"', 'begin="4"', 11, "two words"),
        (ALPINO, 'cat="inf" ', "", 8, "no cat"),
        ("(S (A 0=a) (B 1=b))\n", "1=b", "2=b", 1, "place 1"),
        ("(S (A 0=a) (B 1=b))\n", "1=b", "0=b", 1, "two words"),
        ("(S (A 0=a) (B 1=b))\n", "b))", "b)", 1, "never closed"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_bad_sentence_is_named_and_can_be_skipped(read, refusal, text, old, new, line, cause):
    error = refusal(text.replace(old, new) + text)
    assert (error.line, cause in error.cause) == (line, True)
    assert read(text.replace(old, new) + text, skip_bad=True) == read(text)


@pytest.mark.parametrize("write_xml", [tiger, alpino])
def test_xml_that_is_cut_between_sentences(refusal, write_xml):
    error = refusal(write_xml([EXAMPLE]).rstrip().rpartition("\n")[0])
    assert (error.line, "cut short" in error.cause) == (2, True)


@pytest.mark.parametrize("outside", [False, True])
def test_no_entity_is_expanded(refusal, write, outside):
    value = f'SYSTEM "{write("word", "word.txt").as_uri()}"' if outside else '"word"'
    text = ALPINO.replace("<alpino_ds ", f"<!DOCTYPE a [<!ENTITY e {value}>]>\n<alpino_ds ")
    error = refusal(text.replace('"nu"', '"&e;"'))
    assert (error.line, "not expanded" in error.cause) == (12, True)


@pytest.mark.parametrize(
    ("word", "encoding"), [("łódź", "iso-8859-2"), ("да", "koi8-r"), ("雨", "gb2312")]
)
def test_the_declared_encoding(read, refusal, word, encoding):
    text = ALPINO.replace("UTF-8", encoding).replace('"nu"', f'"{word}"')
    assert word in read(text.encode(encoding))[0]
    assert word in read(text.encode("utf-16"))[0]
    assert "unknown encoding" in refusal(text.replace(encoding, "none")).cause


def test_other_xml_is_not_passed_over_in_silence(read, refusal, caplog):
    assert "is XML" in refusal('<?xml version="1.0"?>\n<text>\nrain\n</text>\n').cause
    assert read('<?xml version="1.0"?>\n<text>\n<w pos="N">rain</w>\n</text>\n') == []
    assert "no sentence in Tiger or Alpino XML" in caplog.text


@pytest.mark.parametrize(
    ("dropped", "expected"),
    [
        ((), [None, 1, 1, 1]),
        (("A",), [None, 2, 1]),
        (("B",), [None, 2, 1]),
        (("A", "B"), [None, 3]),
    ],
)
def test_heads_last_through_cleaning(write, dropped, expected):
    path = write("(S (A (X 0=a) (X-HD 1=b)) (B-HD (X 2=c) (X-HD 3=d)))\n")
    options = ReadOptions(drop_labels=dropped)
    assert heads(next(read_trees(path, options))) == expected
    assert heads(next(check_trees(read_trees(path), options))) == expected


@pytest.mark.parametrize(("head", "left"), [(0, None), (1, 0), (2, 1)])
def test_heads_last_when_a_trace_goes(head, left):
    tree = Tree("S", [Tree("NP", [Token("*", "-NONE-")]), Token("a", "X"), Token("b", "X")])
    tree.head_child = head
    assert heads(next(check_trees([tree]))) == [None, left]
