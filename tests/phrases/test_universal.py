"""Chunks, terms and clauses from the phrases that dependencies project to."""

from pathlib import Path

import pytest

import partparse
from tests.helpers.phrases import objects, run
from tests.helpers.treebanks import dependencies

pytestmark = pytest.mark.usefixtures("folder")

# Each sentence has its chunks, and subject|verb|object|complement for each clause.
CASES = {
    "Marie/PROPN/2/nsubj vend/VERB/0/root la/DET/4/det maison/NOUN/2/obj rouge/ADJ/4/amod "
    "de/ADP/7/case Paul/PROPN/4/nmod": (
        ["Marie", "la maison rouge", "Paul"],
        ["Marie|vend|la maison rouge de Paul|"],
    ),
    "Gestern/ADV/6/advmod hat/AUX/6/aux er/PRON/6/nsubj das/DET/5/det Paket/NOUN/6/obj "
    "geliefert/VERB/0/root": (["er", "das Paket"], ["er|hat geliefert|das Paket|"]),
    "Heute/ADV/2/advmod liest/VERB/0/root er/PRON/2/nsubj Bücher/NOUN/2/obj": (
        ["er", "Bücher"],
        ["er|liest|Bücher|"],
    ),
    "Ist/AUX/4/cop das/DET/3/det Zimmer/NOUN/4/nsubj sauber/ADJ/0/root": (
        ["das Zimmer"],
        ["das Zimmer|Ist||sauber"],
    ),
    "Annan/PROPN/2/nmod:poss koira/NOUN/3/nsubj söi/VERB/0/root kotona/NOUN/3/obl "
    "ja/CCONJ/6/cc lähti/VERB/3/conj": (
        ["Annan koira", "kotona"],
        ["Annan koira|söi||", "Annan koira|lähti||"],
    ),
    "Ali/PROPN/4/nsubj kitap/NOUN/3/obj okumak/VERB/4/xcomp istedi/VERB/0/root": (
        ["Ali", "kitap"],
        ["|okumak|kitap|", "Ali|istedi||"],
    ),
}
WORDS = [("chats", "chat"), ("chevaux", "cheval"), ("chat", "chat"), ("livres", "livre")]


@pytest.mark.parametrize("sentence", CASES)
def test_gold_dependencies(sentence):
    Path("a.conllu").write_text(dependencies(sentence), "utf-8")
    [tree] = partparse.read_trees("a.conllu")
    clauses = [(c.subject, c.verb, c.object, c.complement) for c in tree.clauses()]
    outlines = ["|".join(cell or "" for cell in clause) for clause in clauses]
    assert ([chunk.text for chunk in tree.chunks()], outlines) == CASES[sentence]


def french_sentence(first, second):
    rows = [
        "1 Les le DET _ _ 2 det",
        f"2 {' '.join(first)} NOUN _ _ 3 nsubj",
        "3 parlent parler VERB _ _ 0 root",
        "4-5 aux _ _ _ _ _ _",
        "4 à à ADP _ _ 6 case",
        "5 les le DET _ _ 6 det",
        f"6 {' '.join(second)} NOUN _ _ 3 obl",
        "7 . . PUNCT _ _ 3 punct",
    ]
    lines = ["\t".join([*row.split(), "_", "_"]) for row in rows]
    return "\n".join([f"# text = Les {first[0]} parlent aux {second[0]} .", *lines, "\n"])


def test_from_a_cloned_folder_to_raw_text():
    Path("UD_French").mkdir()
    sentences = "".join(french_sentence(first, second) for first in WORDS for second in WORDS)
    Path("UD_French/fr-ud-train.conllu").write_text(sentences, "utf-8")
    Path("avis.csv").write_text("texte\nLes chevaux parlent aux chats. Les chat parlent.\n")
    run("learn UD_French --tagger -o fr.rules")
    options = "avis.csv --field texte --rules fr.rules"
    chunks = [(row["text"], row["start_char"]) for row in objects(f"chunks {options}")]
    assert chunks[:2] == [("Les chevaux", 0), ("aux chats", 20)]
    assert [(row["term"], row["count"]) for row in objects(f"terms {options}")] == [
        ("chat", 2),
        ("cheval", 1),
    ]
    clause = objects(f"clauses {options}")[0]
    assert (clause["subject"], clause["lemma"], clause["negated"]) == (
        "Les chevaux",
        "parler",
        None,
    )
