"""The parsers that speed.py compares with. Each reads a file and writes what it found.

Usage: python peers.py cascade TEXT | chunk TEXT MODEL | spacy RAW_TEXT
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from partparse import Tree

Sentence = list[tuple[str, str]]

SPACY_MODEL = "en_core_web_sm"
CASCADE = r"""
NP: {<DT|PRP\$>?<JJ.*|CD>*<NN.*>+}
PP: {<IN|TO><NP>}
VP: {<MD>?<VB.*>+<NP|PP>*}
S: {<NP><VP>}
"""
# In OpenNLP's notation: the number of fields that follow, label, direction, children.
OPENNLP_HEADS = """\
4 S 0 VP S
3 SBAR 0 S
9 VP 1 TO MD VBD VBZ VBP VBN VB
4 PP 1 IN TO
3 ADJP 0 JJ
3 ADVP 0 RB
"""


def read(path: str) -> Iterator[Sentence]:
    with open(path, encoding="utf-8") as lines:
        for line in lines:
            fields = (field.rpartition("/") for field in line.rstrip("\n").split(" "))
            yield [(word, tag) for word, _, tag in fields]


def cascade(path: str) -> None:
    """Four stages of nltk.RegexpParser."""
    from nltk import RegexpParser

    def brackets(node: Any) -> str:
        if isinstance(node, tuple):
            return f"({node[1]} {node[0]})"
        return f"({node.label()} {' '.join(map(brackets, node))})"

    parser = RegexpParser(CASCADE, root_label="TOP")
    for sentence in read(path):
        print(brackets(parser.parse(sentence)))


def features(sentence: Sentence) -> list[list[str]]:
    """Ten for each token."""
    words = ["", *(word.lower() for word, _ in sentence), ""]
    tags = ["", "", *(tag for _, tag in sentence), "", ""]
    return [
        [
            *(f"w{word}", f"v{before}", f"x{after}", f"a{a}", f"b{b}", f"c{c}", f"d{d}", f"e{e}"),
            *(f"f{b} {c}", f"g{c} {d}"),
        ]
        for before, word, after, a, b, c, d, e in zip(
            words, words[1:], words[2:], *(tags[n:] for n in range(5)), strict=False
        )
    ]


def train_chunker(trees: list[Tree], model: str) -> None:
    """A flat chunker for the five commonest kinds of phrase, which keeps it fast."""
    import pycrfsuite

    from partparse.formats.writers import chunk_tags

    trainer = pycrfsuite.Trainer("ap", {"max_iterations": 3}, verbose=False)
    for tree in trees:
        marks = [
            m if m[2:] in ("NP", "PP", "VP", "ADJP", "ADVP") else "O" for m in chunk_tags(tree)
        ]
        trainer.append(features(list(tree.tokens())), marks)
    trainer.train(model)


def chunk(path: str, model: str) -> None:
    import pycrfsuite

    tagger = pycrfsuite.Tagger()
    tagger.open(model)
    for sentence in read(path):
        parts, inside = ["(TOP"], False
        for (word, tag), mark in zip(sentence, tagger.tag(features(sentence)), strict=True):
            if mark[0] != "I" or not inside:
                parts.append(")" * inside + (f" ({mark[2:]}" if mark != "O" else ""))
                inside = mark != "O"
            parts.append(f" ({tag} {word})")
        print("".join(parts) + ")" * (1 + inside))


def spacy_pipeline(path: str) -> None:
    """Tags and dependencies of raw text, without lemmas and names."""
    import spacy

    nlp = spacy.load(SPACY_MODEL, exclude=["ner", "lemmatizer", "attribute_ruler"])
    with open(path, encoding="utf-8") as lines:
        for doc in nlp.pipe(filter(None, map(str.strip, lines))):
            print(*(f"{token.text}/{token.tag_}/{token.head.i}" for token in doc))


if __name__ == "__main__":
    PEERS: dict[str, Any] = {"cascade": cascade, "chunk": chunk, "spacy": spacy_pipeline}
    PEERS[sys.argv[1]](*sys.argv[2:])
