"""The other parsers that the speed benchmarks time. Each reads a file and prints its parses.

Usage: python peers.py cascade TEXT | chunk TEXT MODEL | spacy RAW_TEXT
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from partparse import Tree

Sentence = list[tuple[str, str]]

CHUNK_LABELS = ("NP", "PP", "VP", "ADJP", "ADVP")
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
    """Parse with four stages of nltk.RegexpParser."""
    from nltk import RegexpParser

    def brackets(node: Any) -> str:
        if isinstance(node, tuple):
            return f"({node[1]} {node[0]})"
        return f"({node.label()} {' '.join(map(brackets, node))})"

    parser = RegexpParser(CASCADE, root_label="TOP")
    for sentence in read(path):
        print(brackets(parser.parse(sentence)))


def features(sentence: Sentence) -> list[list[str]]:
    """Make ten features a token: three words, five tags and two pairs of tags around it.

    Each begins with a letter that tells it from the other nine.
    """
    words = ["", *(word.lower() for word, _ in sentence), ""]
    tags = ["", "", *(tag for _, tag in sentence), "", ""]
    windows = zip(words, words[1:], words[2:], *(tags[n:] for n in range(5)), strict=False)
    return [
        [
            *(f"w{word}", f"v{word_before}", f"x{word_after}"),
            *(f"a{left2}", f"b{left}", f"c{tag}", f"d{right}", f"e{right2}"),
            *(f"f{left} {tag}", f"g{tag} {right}"),
        ]
        for word_before, word, word_after, left2, left, tag, right, right2 in windows
    ]


def train_chunker(trees: list[Tree], model: str) -> None:
    """Train a CRFsuite chunker. It has only the five commonest labels, which keeps it fast."""
    import pycrfsuite

    from partparse.formats.writers import chunk_tags

    trainer = pycrfsuite.Trainer("ap", {"max_iterations": 3}, verbose=False)
    for tree in trees:
        iob_tags = [iob if iob[2:] in CHUNK_LABELS else "O" for iob in chunk_tags(tree)]
        trainer.append(features(list(tree.tokens())), iob_tags)
    trainer.train(model)


def chunk(path: str, model: str) -> None:
    """Chunk with the model of `train_chunker`, and print the chunks as brackets."""
    import pycrfsuite

    tagger = pycrfsuite.Tagger()
    tagger.open(model)
    for sentence in read(path):
        parts, in_chunk = ["(TOP"], False
        for (word, tag), iob in zip(sentence, tagger.tag(features(sentence)), strict=True):
            if iob[0] != "I" or not in_chunk:
                parts.append(")" * in_chunk + (f" ({iob[2:]}" if iob != "O" else ""))
                in_chunk = iob != "O"
            parts.append(f" ({tag} {word})")
        print("".join(parts) + ")" * (1 + in_chunk))


def spacy_pipeline(path: str) -> None:
    """Print spaCy's tags and dependencies for raw text, without lemmas and names."""
    import spacy

    nlp = spacy.load(SPACY_MODEL, exclude=["ner", "lemmatizer", "attribute_ruler"])
    with open(path, encoding="utf-8") as lines:
        for doc in nlp.pipe(filter(None, map(str.strip, lines))):
            print(*(f"{token.text}/{token.tag_}/{token.head.i}" for token in doc))


if __name__ == "__main__":
    PEERS: dict[str, Any] = {"cascade": cascade, "chunk": chunk, "spacy": spacy_pipeline}
    PEERS[sys.argv[1]](*sys.argv[2:])
