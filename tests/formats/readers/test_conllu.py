import random

import pytest

from partparse import ReadOptions, Token, Tree
from partparse.formats.readers.cleaning import TreeCleaner
from partparse.formats.readers.projection import DependencyWord, project


def conllu(*rows):
    """Rows of `id form lemma upos xpos head [misc]`, with "~" for a space."""
    lines = ["# sent_id = 1"]
    for row in rows:
        number, form, lemma, upos, xpos, head, *misc = row.split()
        cells = [number, form, lemma, upos, xpos, "_", head, "dep", "_", *(misc or ["_"])]
        lines.append("\t".join(cells).replace("~", " "))
    return "\n".join(lines) + "\n\n"


CAT = conllu("1 the _ DET DT 2", "2 cat _ NOUN NN 3", "3 sat _ VERB _ 0", "4 . _ PUNCT . 3")
CAT_TREE = "(TOP (VP (NP (DT the) (NN cat)) (VERB sat) (. .)))"


def test_a_head_and_its_dependents_make_a_phrase(read):
    assert read(CAT) == [CAT_TREE]
    assert read(CAT.replace("\t", "  ")) == [CAT_TREE]


def test_a_dependent_beyond_a_gap_is_raised(read):
    text = conllu(
        "1 a _ DET DT 2",
        "2 man _ NOUN NN 3",
        "3 came _ VERB VBD 0",
        "4 from _ ADP IN 5",
        "5 town _ NOUN NN 2",
    )
    assert read(text) == ["(TOP (VP (NP (DT a) (NN man)) (VBD came) (NP (IN from) (NN town))))"]


def test_multiword_tokens_and_empty_nodes_give_no_token(read):
    text = conllu(
        "1-2 del _ _ _ _",
        "1 de _ ADP _ 3",
        "2 el _ DET _ 3",
        "2.1 x _ VERB _ _",
        "3 mar _ NOUN _ 0",
    )
    assert read(text) == ["(TOP (NP (ADP de) (DET el) (NOUN mar)))"]


def test_tagger_output_without_heads(read):
    assert read(conllu("1 10~000 _ NUM _ _", "2 # _ SYM _ _")) == ["(TOP (NUM 10_000) (SYM #))"]


def test_morphemes(read, caplog):
    text = conllu(
        "1 비가 비+가 NOUN ncn+jcs 2",
        "2 오고 오 VERB pvg+ecx 0",
        "3 있다 있 AUX px+ef 2 OrigLemma=있+다|SpaceAfter=No",
    )
    assert read(text) == ["(TOP (VP (ncn+jcs 비가) (pvg+ecx 오고) (px+ef 있다)))"]
    assert read(text, split_morphemes=True) == [
        "(TOP (VP (NP (ncn 비) (jcs 가)) (pvg+ecx 오고) (VP (px 있) (ef 다))))"
    ]
    assert "오고" in caplog.text


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("2 b _ X X 2", "cycle"),
        ("2 b _ X X 9", "from 0 to 2"),
        ("2 b _ X X _", "from 0 to 2"),
        ("1 b _ X X 1", "word number 2"),
        ("2 b _ _ _ 1", "no UPOS or XPOS"),
        ("2 ~ _ X X 1", "column 2 is empty"),
    ],
)
def test_a_bad_word(read, refusal, row, cause):
    text = conllu("1 a _ X X 0", row) + CAT
    error = refusal(text)
    assert error.line == 3
    assert cause in error.cause
    assert read(text, skip_bad=True) == [CAT_TREE]


def test_a_file_cut_inside_a_line(refusal):
    assert "10 columns" in refusal(CAT[:-8]).cause


def spans_by_plain_raising(heads):
    """The documented rule, slowly: from the bottom up, raise what a head cannot reach."""
    heads = dict(heads)

    def depth(word):
        return 0 if word == 0 else 1 + depth(heads[word])

    covered = {}
    for word in sorted(heads, key=depth, reverse=True):
        span = {word}
        waiting = [other for other in covered if heads[other] == word]
        while near := [o for o in waiting if {min(span) - 1, max(span) + 1} & covered[o]]:
            span |= covered[near[0]]
            waiting.remove(near[0])
        heads.update(dict.fromkeys(waiting, heads[word]))
        covered[word] = span
    return {(str(word), min(span), max(span)) for word, span in covered.items() if len(span) > 1}


@pytest.mark.parametrize("seed", range(30))
def test_projection_of_random_trees(seed):
    rng = random.Random(seed)
    order = rng.sample(range(1, 13), 12)
    heads = {word: rng.choice(order[:index] or [0]) for index, word in enumerate(order)}
    words = [
        DependencyWord([Token(str(word), "T")], str(word), heads[word]) for word in sorted(heads)
    ]
    tree = TreeCleaner(ReadOptions()).build(project(words)[0])
    spans = {(span.label, span.start + 1, span.end) for span in tree.spans()}
    assert [int(word) for word, _ in tree.tokens()] == sorted(heads)
    for phrase in filter(lambda node: isinstance(node, Tree), list(tree.walk())[1:]):
        assert phrase.children[phrase.head_child].word == phrase.label
    assert spans == spans_by_plain_raising(heads)
