import logging
import random

import pytest

from partparse import PartparseError, ReadOptions, Tree, read_sentences, read_trees
from partparse.formats.readers.relations import LAYERS
from tests.helpers.treebanks import dependencies


def outline(node):
    """Show phrases and words, with a star on each head that is not an only child."""
    if not isinstance(node, Tree):
        return node.word
    parts = [outline(child) for child in node.children]
    if node.label == "TOP":
        return " ".join(parts)
    parts[node.head_child] = "*" * (len(parts) > 1) + parts[node.head_child]
    return f"({node.label} {' '.join(parts)})"


DOCTOR = "She/PRON/4/nsubj is/AUX/4/cop a/DET/4/det doctor/NOUN/0/root ./PUNCT/4/punct"
CASES = {
    "copula": (DOCTOR, "(S (NP She) *(VP *is (NP a *doctor)) .)"),
    "shared preposition": (
        "lives/VERB/0/root in/ADP/3/case Rome/PROPN/1/obl and/CCONJ/5/cc Paris/PROPN/3/conj",
        "(VP *lives (PP *in (NP *(NP Rome) and (NP Paris))))",
    ),
    "repeated preposition": (
        "in/ADP/2/case Rome/PROPN/0/root or/CCONJ/5/cc in/ADP/5/case Paris/PROPN/2/conj",
        "(PP *(PP *in (NP Rome)) or (PP *in (NP Paris)))",
    ),
    "shared postposition": (
        "Roma/PROPN/0/root ve/CCONJ/3/cc Paris/PROPN/1/conj için/ADP/3/case",
        "(PP (NP *(NP Roma) ve (NP Paris)) *için)",
    ),
    "shared subject": (
        "I/PRON/2/nsubj came/VERB/0/root and/CCONJ/4/cc saw/VERB/2/conj",
        "(S (NP I) *(VP *(VP came) and (VP saw)))",
    ),
    "two clauses": (
        "if/SCONJ/3/mark I/PRON/3/nsubj go/VERB/0/root ,/PUNCT/3/punct you/PRON/6/nsubj "
        "stay/VERB/3/conj",
        "(SBAR *if (S *(S (NP I) *(VP go)) , (S (NP you) *(VP stay))))",
    ),
    "possessor and case ending": (
        "Annan/PROPN/3/nmod:poss isossa/ADJ/3/amod talossa/NOUN/4/obl asutaan/VERB/0/root",
        "(VP (ADVP (NP Annan isossa *talossa)) *asutaan)",
    ),
    "adjectives after the noun": (
        "vin/NOUN/0/root rouge/ADJ/1/amod de/ADP/4/case pays/NOUN/1/nmod cher/ADJ/1/amod",
        "(NP *(NP *vin rouge) (PP *de (NP pays)) (ADJP cher))",
    ),
    "phrase between article and noun": (
        "der/DET/5/det auf/ADP/3/case sie/PRON/4/obl stolze/ADJ/5/amod Mann/NOUN/0/root",
        "(NP der (ADJP (PP *auf (NP sie)) *stolze) *Mann)",
    ),
    "classifier": ("三/NUM/3/nummod 本/NOUN/1/clf 书/NOUN/0/root", "(NP 三 本 *书)"),
    "verb, subject, object": (
        "las/VERB/0/root er/PRON/1/nsubj es/PRON/1/obj",
        "(S *(VP las) (NP er) (NP es))",
    ),
    "object, verb, subject": (
        "das/PRON/2/obj las/VERB/0/root er/PRON/2/nsubj",
        "(S *(VP (NP das) *las) (NP er))",
    ),
    "copula before the subject": (
        "is/AUX/3/cop it/PRON/3/nsubj red/ADJ/0/root",
        "(S *(VP is) (NP it) (ADJP red))",
    ),
    "clause as subject": (
        "smoking/VERB/2/csubj kills/VERB/0/root",
        "(S (S (VP smoking)) *(VP kills))",
    ),
    "reflexive clitic": (
        "il/PRON/3/nsubj se/PRON/3/expl lave/VERB/0/root",
        "(S (NP il) *(VP se *lave))",
    ),
    "light verb": (
        "onu/PRON/2/obj iptal/NOUN/0/root etti/VERB/2/compound:lvc",
        "(VP (NP onu) (NP iptal) *etti)",
    ),
    "crossing arc": (
        "men/NOUN/2/nsubj came/VERB/0/root from/ADP/4/case town/NOUN/1/nmod",
        "(S (NP men) *(VP *came (PP *from (NP town))))",
    ),
    "version 1": (
        "Al/PROPN/3/nsubj Gore/PROPN/1/name saw/VERB/0/root it/PRON/3/dobj and/CONJ/4/cc "
        "me/PRON/4/conj today/NOUN/3/nmod:tmod",
        "(S (NP *Al Gore) *(VP *saw (NP *(NP it) and (NP me)) (ADVP (NP today))))",
    ),
    "no UPOS": (
        "de/Art/2/det kat/N/3/nsubj slaapt/V/0/root",
        "(S (NP de *kat) *(VP slaapt))",
    ),
    "only punctuation": ("!/PUNCT/0/root ?/PUNCT/1/punct", "! ?"),
}


@pytest.mark.parametrize(("sentence", "expected"), CASES.values(), ids=CASES)
def test_phrases_by_relations(write, sentence, expected):
    (tree,) = read_trees(write(dependencies(sentence)), ReadOptions("conllu"))
    assert outline(tree) == expected


def test_flat_phrases_on_request(write):
    (tree,) = read_trees(write(dependencies(DOCTOR)), ReadOptions(projection="flat"))
    assert outline(tree) == "(NP She is a *doctor .)"
    with pytest.raises(PartparseError, match="relations or flat"):
        ReadOptions(projection="deep")


@pytest.mark.parametrize(
    ("relations", "notice"),
    [
        (("prep", "pobj"), "not Universal Dependencies"),
        (("mod", "comp:obj"), "not Universal Dependencies"),
        (("_", "_"), "no relations"),
    ],
)
def test_other_relations_stay_flat(write, caplog, relations, notice):
    caplog.set_level(logging.INFO)
    path = write(dependencies("go/VERB/0/root to/ADP/1/{} bed/NOUN/2/{}".format(*relations)))
    list(read_sentences(path))
    assert not caplog.text
    assert list(map(outline, read_trees(path))) == ["(VP *go (PP *to bed))"]
    assert notice in caplog.text


def test_any_tree_keeps_its_words_in_order_and_marks_its_heads(write):
    rng = random.Random(0)
    sentences = []
    for _ in range(300):
        order = rng.sample(range(1, 11), 10)
        heads = {word: rng.choice([0, *order[:index] * 5]) for index, word in enumerate(order)}
        tags = rng.choices(["NOUN", "VERB", "ADJ", "ADV", "ADP", "PART", "PUNCT"], k=10)
        relations = rng.choices([*LAYERS, "conj", "conj", "case", "punct"], k=10)
        words = (f"w{n}/{tags[n - 1]}/{heads[n]}/{relations[n - 1]}" for n in range(1, 11))
        sentences.append(dependencies(" ".join(words)))
    for tree in read_trees(write("".join(sentences))):
        assert [word for word, _ in tree.tokens()] == [f"w{n}" for n in range(1, 11)]
        for phrase in filter(lambda node: isinstance(node, Tree), list(tree.walk())[1:]):
            assert phrase.label in {"NP", "PP", "VP", "S", "SBAR", "ADJP", "ADVP"}
            assert phrase.head_child is not None
