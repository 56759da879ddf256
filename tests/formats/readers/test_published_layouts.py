"""Small files laid out as published corpora are, and other members of each kind."""

from pathlib import Path

import pytest

from partparse import ReadOptions, evaluate, read_trees
from partparse.formats.options import for_grammar
from partparse.scoring.params import Params

CASES = Path(__file__).parents[2] / "data" / "treebanks"
DOG = "(S (NP (DT The) (NN dog)) (VP (VBD saw) (NP (DT a) (NN cat))))"
ROME = "(S (NP (DT The) (JJ old) (NN dog)) (VP (VBD saw) (NP (NNP Rome))) (. .))"
OMA = "(S (NP (ART {}) (NN Hund)) (VVFIN sieht) (NN Oma)) ($. .)"
# For each file, its trees and the words that its notices must have.
EXPECTED = {
    "abbrev.pos": (
        [
            "(NP (NNP Smith)) (-LRB- -LRB-) (NP (NNP R.)) (, ,) (NP (NNP Ohio)) (. .) "
            "(-RRB- -RRB-) (VBD said) (NP (NN nothing)) (. .)",
            "(NP (NNP Acme) (NNP Co)) (. .) (VBZ sells) (NP (NNS nails)) (. .)",
        ],
        [],
    ),
    "attributes.mrg": (["(S (NP Kedi) (VP uyudu))"], []),
    "cintil-entity.xml": (["(NP (N A) (CONJ &) (N João))"], []),
    "conll2005.conll": ([ROME], ["word,_,tag,_,_,parse"]),
    "conll2012-noparse.conll": (["(NNP Anna) (VBD saw) (NNP Rome) (. .)"], ["no phrase"]),
    "conllx-comment.conll": ([DOG], []),
    "conllx-penn.conll": (
        ["(VP (NP (PRP We) (DT all)) (VBD paid) (NP ($ $) (CD 5)))"],
        ["made up"],
    ),
    "conllx-punct-no-head.conll": (
        ["(VP (NP (A Iso) (N koira)) (V nukkuu)) (Punct .)"],
        ["without a head", "made up"],
    ),
    "functions.discbracket": ([OMA.format("Den")], ["functions cut"]),
    "greynir.gld": (["(S0 (S (IP (NP (no_et_nf_kk Hundur)) (VP (so_0_et_p3 sefur)))))"], []),
    "meta.psd": (["(IP (NP (NPR-N Jón)) (VBDI svav) (. .-.))"], ["under META", "--from icepahc"]),
    "no-upos.conllu": ([DOG], []),
    "sentid.discbracket": (
        ["(S (VP (PROAV Darüber)) (VMFIN muss) (PIS man) (VVINF reden))"],
        ["made continuous"],
    ),
    "spmrl-functions.ptb": ([OMA.format("Der")], ["functions cut"]),
    "stts-bracket.export": (
        ["(NP (ART Der) ($-LRB- -LRB-) (ADJA alte) ($-LRB- -RRB-) (NN Hund))"],
        ["moved from the root"],
    ),
    "tiger-corpus-id.xml": (["(NP (ART Der) (NN Hund))"], []),
    "ud-np.conllu": (
        [
            "(S (NP (PRON She)) (VP (AUX is) (NP (DET a) (NOUN doctor))) (PUNCT .))",
            "(S (NP (PROPN Anna)) (VP (VERB lives) (PP (ADP in) (NP (NP (PROPN Rome)) "
            "(CCONJ and) (NP (PROPN Paris))))) (PUNCT .))",
        ],
        [],
    ),
}


def case(name):
    return (CASES / name).read_text("utf-8")


def under_top(*trees):
    return [f"(TOP {tree})" for tree in trees]


@pytest.mark.parametrize("path", sorted(CASES.iterdir()), ids=lambda path: path.name)
def test_cases(path, caplog):
    caplog.set_level("INFO")
    trees, notices = EXPECTED[path.name]
    assert list(map(str, read_trees(path))) == under_top(*trees)
    assert all(notice in caplog.text for notice in notices)
    assert bool(caplog.text) == bool(notices)


def columns(layout, gap=" "):
    """The sentence of `conll2005.conll`, with the columns that `layout` names."""
    names = ["word", "name", "tag", "chunk", "clause", "tree", "sense", "verb", "role"]
    rows = [
        dict(zip(names, row.split(), strict=True))
        for row in case("conll2005.conll").splitlines()
        if row
    ]
    for number, row in enumerate(rows):
        row.update(doc="nw/a", n0=str(number), n1=str(number + 1), lemma=row["word"].lower())
        row.update(iob=["B-NP", "I-NP", "I-NP", "B-VP", "B-NP", "O"][number], star="*", dash="-")
    return "".join(gap.join(row[name] for name in layout.split()) + "\n" for row in rows) + "\n"


@pytest.mark.parametrize("header", ["", "# A long header, with a * in it.\n" * 400 + "\n"], ids=len)
@pytest.mark.parametrize(
    "layout",
    [
        "word tag tree name sense verb role",
        "word name tag chunk clause tree",
        "n1 word name tag chunk clause tree sense verb role role",
        "word tag chunk clause tag tree name verb role",
        "word star tag tree",
        "n0 word lemma tag tree",
        "word tag lemma iob tree",
        "doc dash n0 word tag tree verb sense dash doc name role dash",
    ],
)
def test_the_tree_is_found_among_other_brackets(read, layout, header):
    assert read(header + columns(layout) + columns(layout, "\t")) == under_top(ROME, ROME)


def test_the_titles_of_the_2005_example(read):
    titles = "WORDS---->  NE--->  POS  PARTIAL_SYNT  FULL_SYNT------>  VS  TARGETS  PROPS--->\n\n"
    assert read(titles + case("conll2005.conll")) == under_top(ROME)


def test_the_2012_layout_without_tags(read):
    [tree] = read(columns("doc n0 n0 word dash dash verb sense dash doc name"))
    assert tree.startswith("(TOP (- The) (- old)")


@pytest.mark.parametrize("parse", ["star", "dash"])
@pytest.mark.parametrize("rest", ["verb sense dash doc name role dash", "name"])
def test_names_and_roles_are_no_tree(read, caplog, parse, rest):
    [tree] = read(columns(f"doc n0 n0 word tag {parse} {rest}"))
    assert tree == "(TOP (DT The) (JJ old) (NN dog) (VBD saw) (NNP Rome) (. .))"
    assert "no phrase" in caplog.text


@pytest.mark.parametrize("layout", ["word tag iob clause", "word name tag chunk clause"])
def test_chunks_are_preferred_to_clauses(read, layout):
    chunks = "(NP (DT The) (JJ old) (NN dog)) (VP (VBD saw)) (NP (NNP Rome)) (. .)"
    assert read(columns(layout)) == under_top(chunks)


@pytest.mark.parametrize(
    ("text", "tags"),
    [
        ("(S (NP-SB (ART-NK Der) (NN-NK Hund)) (VVFIN-HD bellt) ($.-- .))", "ART NN VVFIN $."),
        ("Der ART-NK (NP-SB*\nHund NN-NK *)", "ART NN"),
        ("(NX (ART:- Der) ($-LRB--PUNCT x) (NN:HD Hund))", "ART $-LRB- NN"),
        ("(S (NN-SB-HD 0=Oma) (VVFIN-HD/3.Sg 1=lacht))", "NN VVFIN/3.Sg"),
        ("(smain (np-su (lid-det 0=de) (n-hd 1=kat)) (ww-hd 2=eet))", "lid n ww"),
        (
            "(S (NP-SS (DT-DT##a## en) (NN-HD##b## ko)) (PN-SS##c## vi) (-LRB-##d## x))",
            "DT NN PN -LRB-",
        ),
        ("(IP (NP-SBJ (D-N 0=sá) (N-N-HD 1=maður)) (-LRB- 2=x))", "D-N N-N -LRB-"),
        ("(S (NP-SBJ (NN-TL Court) (N-N a) (P-ROLE b)) (-LRB- x))", "NN-TL N-N P-ROLE -LRB-"),
    ],
)
def test_functions_are_cut_from_tags(write, text, tags):
    for keep in (False, True):
        [tree] = read_trees(write(text + "\n"), ReadOptions(keep_function_tags=keep))
        assert [token.tag for token in tree.tokens()] == tags.split()


def test_tags_stay_whole_on_request_and_for_a_grammar_that_knows_them():
    for options in ReadOptions(separator=""), for_grammar(ReadOptions(), None, None, {"NN-OA"}):
        [tree] = read_trees(CASES / "spmrl-functions.ptb", options)
        assert ("Oma", "NN-OA") in tree.tokens()


@pytest.mark.parametrize("name", ["no-upos.conllu", "conllx-comment.conll"])
def test_flat_labels_without_upos(read, name):
    flat = "(VP (NP (DT The) (NN dog)) (VBD saw) (NP (DT a) (NN cat)))"
    assert read(case(name), projection="flat") == under_top(flat)


@pytest.mark.parametrize(
    "text",
    [
        "0 a _ DT DT _ 1 det _ _\n1 b _ NN NN _ -1 root _ _\n",
        "7_1 a _ DT DT _ 2 det _ _\n7_2 b _ NN NN _ 0 root _ _\n",
        "1 a _ DT DT _ _ _ 2 det\n2 b _ NN NN _ _ _ 0 root\n",
        "1 a _ a _ DT _ _ _ 2 _ det _ _\n2 b _ b _ NN _ _ _ 0 _ root _ _\n",
        "1 a _ a _ DT _ _ -1 2 _ det _ _\n2 b _ b _ NN _ _ -1 0 _ root _ _\n",
    ],
)
@pytest.mark.parametrize("comment", ["", "# sentence 1\n"])
def test_other_numbering_and_predicted_columns(read, text, comment):
    assert read(comment + text.replace(" ", "\t")) == under_top("(NP (DT a) (NN b))")


def test_punctuation_without_a_head_cuts_no_phrase(read):
    text = "1 a _ A A _ 4 x\n2 , _ P P _ _ _\n3 - _ P P _ _ _\n4 b _ N N _ 5 x\n5 c _ V V _ 0 x\n"
    assert read(text) == under_top("(VP (NP (A a) (P ,) (P -) (N b)) (V c))")


def test_only_punctuation_may_lack_a_head(refusal):
    assert refusal(case("conllx-punct-no-head.conll").replace(".\t.", "ja\tja")).line == 4


@pytest.mark.parametrize("before", ["", "12|", "s_12\t", "12: ", "# made by a parser\n\n%% x\n"])
@pytest.mark.parametrize("first", [0, 1])
def test_discbracket_identifiers_and_numbering(read, before, first):
    text = f"{before}(S (VP (V {first + 1}=b)) (N {first}=a))\n"
    assert read(text * 2) == under_top("(S (N a) (VP (V b)))") * 2


def test_greynir_names_brackets_and_notes(read):
    text = (
        "( (META (URL http://a.is/b) (COMMENT ))\n"
        "  (S0 (NP (person Jón Páll (lemma Jón Páll)) (grm \\()\n"
        "          (ao t.d. (lemma t.d.) (exp_abbrev til dæmis)) (grm \\)))))\n"
    )
    assert read(text) == under_top("(S0 (NP (person Jón_Páll) (grm -LRB-) (ao t.d.) (grm -RRB-)))")


def test_attributes_in_any_order(read, refusal):
    text = "(S (N {english=a b} {turkish=kedi}) (D {turkish=*NONE*}) (V {turkish=yok etti}))\n"
    assert read(text) == under_top("(S (N kedi) (V yok_etti))")
    assert refusal(text + "(S (N {english=cat}))\n").line == 2


def test_unknown_attributes_get_a_warning(read, caplog):
    read("(S (N {a=b}{c=d}) (V {a=e}{c=f}))")
    assert "markup" in caplog.text


@pytest.mark.parametrize(
    "element",
    ["<tree>{}</tree>", "<id>1</id><raw>a (b)</raw><tree>{}</tree><n/>", "<tree>\n{}\n</tree>"],
)
def test_entities_are_expanded_only_in_markup(read, element):
    tree = "(NP (N R&amp;D&amp;lt;) (P &#x28;) (N p&atilde;o) (N a&b;))"
    text = f'<?xml version="1.0"?>\n<all>\n<s>{element.format(tree)}</s>\n</all>\n'
    assert read(text) == under_top("(NP (N R&D&lt;) (P -LRB-) (N pão) (N a&b;))")
    assert read(tree) == under_top(tree)


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("[ Mr/NNP ./. Li/NNP ] left/VBD ./.", 1),
        ("[ J/NNP ]\n./.\n[ Li/NNP ] left/VBD ./.", 1),
        ("[ Acme/NNP Inc/NNP ] ./. [ 's/POS nails/NNS ] ./.", 1),
        ("[ nails/NNS ] etc/FW ./. are/VBP sold/VBN ./.", 1),
        ("[ Acme/NNP Inc/NNP ] ./. [ It/PRP ] sells/VBZ ./.", 2),
        ("[ Ohio/NNP ] ./. [ eBay/NNP ] sells/VBZ ./.", 2),
        ("[ it/PRP ] rains/VBZ ./. and/CC pours/VBZ ./.", 2),
    ],
)
def test_stops_of_abbreviations(read, text, count):
    assert len(read(f"# a comment\n{text}\n")) == count


@pytest.mark.parametrize(
    "header", ["<corpus>a</corpus>", "<corpus/>", "<corpus-name>a</corpus-name>"]
)
def test_a_tiger_header_may_repeat_the_name_of_the_root(read, refusal, header):
    text = case("tiger-corpus-id.xml").replace("<corpus_id>7</corpus_id>", f"{header}\n" * 500)
    assert read(text) == under_top("(NP (ART Der) (NN Hund))")
    assert "cut short" in refusal(text.rpartition("</corpus>")[0]).cause


@pytest.mark.parametrize("deleted", [None, "$(", "$-LRB-"])
def test_a_tag_with_a_bracket_equals_its_conversion(write, deleted):
    gold = CASES / "stts-bracket.export"
    converted = write("".join(f"{tree}\n" for tree in read_trees(gold)))
    score = evaluate(gold, converted, Params(delete_labels=frozenset({deleted or "TOP"})))
    assert score.correct_tags == score.words == (3 if deleted else 5)
