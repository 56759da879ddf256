"""Tiny treebanks in CoNLL-U with their text as typed, from a short notation.

In `L'|eau du=de+le puits/NOUN/puits|.`, a bar parts tokens without a space between them, `=` gives
the words of a contraction, `~` is a space within a word, and a tag and a lemma may follow a word.
"""

import re

import partparse
from partparse.text.tokens.keys import lexicon_key
from partparse.text.tokens.learning import learn_tokenization
from partparse.text.tokens.tokenizer import Tokenizer

FRENCH = """\
Il parle/VERB/parler du=de+le chat/NOUN/chat|.
Le prix/NOUN/prix des=de+les livres/NOUN/livre monte/VERB/monter|.
La fin/NOUN/fin des=de+les vacances/NOUN/vacance arrive/VERB/arriver|.
Le prix/NOUN/prix des=de+les pommes/NOUN/pomme arrive/VERB/arriver à 10~000|.
La fin/NOUN/fin des=de+les chats/NOUN/chat monte/VERB/monter|.
Il mange/VERB/manger des pommes/NOUN/pomme|.
Elle lit/VERB/lire des livres/NOUN/livre|.
Elle mange/VERB/manger des chats/NOUN/chat et/CCONJ lit/VERB/lire des vacances/NOUN/vacance|.
Au=À+le marché/NOUN/marché|, M. Roux/PROPN/Roux boit/VERB/boire l'|eau/NOUN/eau|.
Il va aux=à+les Halles/PROPN/Halles av. Paul|.
"""
CHINESE = """\
我们|喜欢|北京|。
他们|喜欢|学习|，|我们|也|喜欢|。
学生|在|北京|学习|中文|。
老师|说|：|“|你们|好|！|”
他们|有|30|个|学生|。
我们|的|老师|在|上海|。
"""


def conllu(notation):
    blocks = []
    for line in notation.splitlines():
        rows, text, number = [], "", 0
        for token, gap in re.findall(r"([^ |]+)([ |]?)", line):
            typed, _, words = token.replace("~", " ").partition("=")
            misc = "SpaceAfter=No" if gap == "|" else "_"
            text += typed.split("/")[0] + gap.strip("|")
            if words:
                last = number + 1 + words.count("+")
                rows.append([f"{number + 1}-{last}", typed, *"_______", misc])
            for word in (words or typed).split("+"):
                number += 1
                form, tag, lemma, *_ = *word.split("/"), *["X", "_"][word.count("/") :]
                head = ["1", "dep"] if number > 1 else ["0", "root"]
                rows.append(
                    [str(number), form, lemma, tag, *"__", *head, "_", "_" if words else misc]
                )
        blocks.append("\n".join([f"# text = {text}", *map("\t".join, rows)]) + "\n\n")
    return "".join(blocks)


def write_treebank(notation, folder):
    path = folder / "treebank.conllu"
    path.write_text(conllu(notation), encoding="utf-8")
    return path


def learn_tokenizer(notation, folder, abbreviations=()):
    trees = list(partparse.read_trees(write_treebank(notation, folder)))
    known = {lexicon_key(word) for tree in trees for word, _ in tree.tokens()}
    return Tokenizer(learn_tokenization(trees), known, abbreviations)
