"""Treebanks small enough to check by eye."""

import re

import nltk

from partparse import Tree
from partparse.grammar.file.notation import format_rule


def tree(text):
    """Read brackets such as `(NP the/DT NN)`. A tag alone is its own word."""

    def token(match):
        word, _, tag = match[0].rpartition("/")
        return f"({tag} {word or tag})"

    return Tree.from_nltk(nltk.Tree.fromstring(f"(TOP {re.sub(r'(?<![^ ])[^ ()]+', token, text)})"))


def dependencies(sentence):
    """Write words such as `cat/NOUN/3/nsubj` as CoNLL-U."""
    rows = (word.split("/") for word in sentence.split())
    lines = [
        f"{number}\t{form}\t_\t{upos}\t_\t_\t{head}\t{relation}\t_\t_\n"
        for number, (form, upos, head, relation) in enumerate(rows, 1)
    ]
    return "".join(lines) + "\n"


def rule_texts(rules):
    return [format_rule(rule._replace(evidence=None), {}) for rule in rules]
