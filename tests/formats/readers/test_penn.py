import pytest

from partparse import InputError
from partparse.formats import ReadOptions, read_located_trees, read_trees
from partparse.formats.input import limits

RAIN = "(S (NP (NN rain)) (VP (VBD fell)))"
SNOW = "(S (NP (NN snow)) (VP (VBD melted)))"
TOP_RAIN, TOP_SNOW = f"(TOP {RAIN})", f"(TOP {SNOW})"


@pytest.mark.parametrize(
    "root", ["{}", "( {} )", "({})", "(ROOT {})", "(TOP {})", "(S1 {})", "( (TOP {}))"]
)
def test_any_root_gives_one_top(read, root):
    assert read(root.format(RAIN)) == [TOP_RAIN]


@pytest.mark.parametrize(
    "text",
    [
        f"{RAIN} {SNOW}",
        f"{RAIN}{SNOW}",
        f"\n\n  {RAIN}\n\n\t{SNOW}  \n\n",
        f"{RAIN}\n   {SNOW}",
        f"(S\n  (NP (NN rain))\n  (VP\n    (VBD fell)))\n{SNOW}",
        f"(S\n(NP (NN rain))\n(VP\n(VBD fell)\n)\n)\n{SNOW}",
        f"( S ( NP ( NN\train ) ) (VP(VBD\nfell)))\n{SNOW}",
        f"*x*x*x\n*x* (c) nobody *x*\n# one (\n{RAIN}\n; two )\n%% 3\n{SNOW}\n# end",
        f"<DOC>\n<S ID=1>\n{RAIN}\n</S>\n<S ID=2>\n{SNOW}\n</S>",
        f"/*\nsearch (results\n*/\n/~*\nrain fell\n*~/\n{RAIN}\n{SNOW}",
        f"(S (NP (NN rain))\n  # a remark (\n  (VP (VBD fell)))\n{SNOW}",
    ],
)
def test_layout_and_comments_do_not_matter(read, text):
    assert read(text) == [TOP_RAIN, TOP_SNOW]


@pytest.mark.parametrize(
    ("text", "inside"),
    [
        ("( (NP (NN rain)) (. .) )", "(NP (NN rain)) (. .)"),
        ("(S (NN rain) (.) (,) (?!))", "(S (NN rain) (. .) (, ,) (?! ?!))"),
        ("(NN rain)", "(NN rain)"),
        ("(NP (-LRB- -LRB-) (CD 1/2) (-RRB- ]))", "(NP (-LRB- -LRB-) (CD 1/2) (-RRB- ]))"),
        ("(NP (CD 5\u2009000) (NN a\xa0b))", "(NP (CD 5\u2009000) (NN a\xa0b))"),
        ("(NP (#\n #) (:\n ;))", "(NP (# #) (: ;))"),
        ("(NP (CC and/or))", "(NP (CC and/or))"),
        ("(NP-SBJ-1 (NP=2 (N-D x)) (NP;*SBJ* (N y)))", "(NP (NP (N-D x)) (NP (N y)))"),
        ("(-X- (NN a))", "(-X- (NN a))"),
        ("(S (NP (NP (-NONE- *T*-1))) (SBAR (-NONE- 0)) (VB go))", "(S (VB go))"),
        ("(IP (NP-SBJ *pro*) (CONJ *) (WNP-1 0) (C 0) (VB go))", "(IP (VB go))"),
        ("( (IP (BE *) (P 0) (NUM 0) (SYM *)) (ID a,1))", "(IP (NUM 0) (SYM *))"),
        ("(NP (CD 0) (SYM *) (NN *) (RB *so*))", "(NP (CD 0) (SYM *) (NN *) (RB *so*))"),
        ("(S (NP (-NONE- *)) (NN *) (ID 7))", "(S (NN *))"),
        ("(TOP (C 0) (NP 0) (ID idiom))", "(C 0) (NP 0) (ID idiom)"),
        ("( (S (CODE a long note) (VB go)) (ID x))", "(S (VB go))"),
        ("(TOP (S (VB go)) (ID text_1))", "(S (VB go))"),
        ("( (META (AUTHOR A B) (YEAR ) loose) (S (VB go)))", "(S (VB go))"),
        ("( (IP (META (N dog)) (VB go)) (ID 1))", "(IP (META (N dog)) (VB go))"),
        ("(TOP (META (N dog)) (VB go))", "(META (N dog)) (VB go)"),
    ],
)
def test_cleaning_and_that_it_settles(read, text, inside):
    clean = f"(TOP {inside})"
    assert read(text) == [clean]
    assert read(clean) == [clean]


def test_label_options(read):
    text = "( (CAPTION (S (NP-SBJ-1 (NN a)) (VP_X=2 (VB b)))))"
    assert read(text, keep_function_tags=True, drop_labels=("CAPTION", "S")) == [
        "(TOP (NP-SBJ (NN a)) (VP_X (VB b)))"
    ]
    assert read(text, separator="_") == ["(TOP (CAPTION (S (NP-SBJ-1 (NN a)) (VP (VB b)))))"]
    assert read(text, drop_labels=("NP",)) == ["(TOP (CAPTION (S (NN a) (VP_X (VB b)))))"]


def test_lemmas_throughout_are_left_out(read, caplog):
    caplog.set_level("INFO")
    text = "(S (NP (NNS cats cat)) (NP (-NONE- *)) (VBD slept sleep) (. .))"
    assert read(text) == ["(TOP (S (NP (NNS cats)) (VBD slept) (. .)))"]
    assert "lemma" in caplog.text


def test_hyphenated_lemmas_are_only_removed_on_request(read, caplog):
    text = "(IP (NP *T*-1) (N x-rays-x-ray) (, ---)" + " (N cats-cat)" * 10 + ")"
    assert "(N cats-cat)" in read(text)[0]
    assert "--from icepahc" in caplog.text
    assert read(text, format="icepahc")[0].startswith("(TOP (IP (N x-rays) (, -) (N cats)")


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        ("(S (NNP San Jose) (VBZ is) (JJ warm))", "San Jose"),
        ("(NP (NN x) (HYPH ) (NN ray))", "(HYPH )"),
        ("(NP (N cat) q)", "'q'"),
        ("(NP q (N cat))", "'q'"),
        ("(NP (NN cat(s)))", "'cat'"),
        ("(NP (-LRB- () (NN a) (-RRB- )))", "-LRB-"),
        ("(S (NP ((NN a))))", "no label"),
        ("(NP (NN a)))", "closes nothing"),
        ("(S (VP", "never closed"),
        ("( (S (VP", "never closed"),
        ("(X (VP (VB go)", "never closed"),
        ("Chapter two", "'Chapter'"),
    ],
)
@pytest.mark.parametrize("after", ["", f"{SNOW}\n{SNOW}\n", f"( {SNOW})\n"])
def test_a_bad_tree_is_named_and_can_be_skipped(read, refusal, caplog, bad, cause, after):
    text = f"{RAIN}\n\n{bad}\n{after}"
    error = refusal(text)
    assert error.line == 3
    assert cause in error.cause
    assert bad[:10] in error.excerpt
    assert read(text, skip_bad=True) == [TOP_RAIN] + [TOP_SNOW] * after.count("snow")
    assert caplog.text.count("input:3: ") == 1


def test_a_lone_leaf_of_two_words_is_not_taken_for_a_lemma(refusal):
    assert "San Jose" in refusal("(NP (NNP San Jose))").cause


def test_a_fault_is_placed_on_its_own_line(refusal):
    error = refusal("(S\n  (NP (NN a))\n\n  (VP (HYPH )))")
    assert (error.line, error.excerpt.strip()) == (4, "(VP (HYPH )))")


@pytest.mark.parametrize(
    "text",
    [
        f"(S (VP\n{RAIN}\n{SNOW}))\n",
        f"(TOP (S (VP\n{TOP_RAIN}\n{TOP_SNOW})))\n",
        f"(X\n  (VP\n\n{RAIN}\n\n{SNOW}))\n",
    ],
)
def test_a_later_spare_bracket_does_not_complete_a_cut_tree(read, refusal, text):
    assert refusal(text).line == 1
    assert read(text, skip_bad=True) == [TOP_RAIN]


def test_no_part_of_a_tree_that_closes_early_is_kept(read, pipe):
    text = f"(S (NP (NN a)))\n   (VP (VB b)))\n{RAIN}"
    assert read(text, skip_bad=True) == [TOP_RAIN]
    pipe([text.encode()])
    assert list(map(str, read_trees("-", ReadOptions(skip_bad=True)))) == [TOP_RAIN]


def test_an_unclosed_comment_does_not_hide_trees(refusal):
    assert refusal(f"{RAIN}\n/*\n{SNOW}\n").line == 2


def test_failed_parses_keep_their_place_on_request(read, write, caplog):
    text = f"(())\n{RAIN}\n()\n(TOP)\n(ROOT ())\n( (CODE <p>))\n{SNOW}\n"
    assert read(text) == [TOP_RAIN, TOP_SNOW]
    assert "input:1: passing over a tree without words, and 4 more" in caplog.text
    located = list(read_located_trees(write(text), ReadOptions(keep_empty=True)))
    assert [len(tree.children) for tree, _, _ in located] == [0, 1, 0, 0, 0, 0, 1]
    assert [line for _, _, line in located] == [1, 2, 3, 4, 5, 6, 7]


@pytest.mark.parametrize("text", ["", "\n \n", "# nothing\n", "(())\n"])
def test_an_empty_treebank_is_an_error(write, text):
    with pytest.raises(InputError, match="input: no trees found"):
        list(read_trees(write(text)))


def test_tagged_text_is_no_treebank(write):
    with pytest.raises(InputError, match="input:1: expected a treebank"):
        list(read_trees(write("rain/NN fell/VBD\n")))


@pytest.mark.parametrize("gap", [" ", "\n"])
def test_deep_and_long_trees(read, gap):
    deep = f"(NP{gap}" * 1500 + "(NN x)" + ")" * 1500
    long = "(NP" + " (NN x)" * 5000 + ")"
    assert read(f"{deep}\n{long}") == [f"(TOP {deep.replace(gap, ' ')})", f"(TOP {long})"]


def test_limits(refusal):
    depth, length = limits.MAX_DEPTH + 1, limits.MAX_TOKENS + 1
    assert "deeper than the limit" in refusal("(X " * depth + "(N x)" + ")" * depth).cause
    assert "deeper than the limit" in refusal("(X " * depth).cause
    assert "longer than the limit" in refusal("(X" + " (N x)" * length + ")").cause
    assert "within the limit" in refusal("(X\n" + f" (N {'x' * 1000})\n" * 5000).cause
