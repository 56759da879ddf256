"""Score chunks and clauses from raw text against Universal Dependencies, beside spaCy.

Usage: python scripts/benchmarks/chunks.py GOLD.conllu [--rules FILE]

Chunks without a noun are left out on both sides, since every parser finds pronouns. So are the
subjects of copulas, which the dependencies attach elsewhere.
"""

import argparse
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import numpy as np
from dependency_gold import OBJECTS, SUBJECTS, DependencyGold, Key, score
from peers import SPACY_MODEL

import partparse


class Answers(NamedTuple):
    """What a parser found. A chunk has its confidence."""

    chunks: dict[Key, float]
    subjects: set[Key]
    objects: set[Key]


def partparse_answers(texts: list[str], rules: str) -> Answers:
    answers = Answers({}, set(), set())
    for record, document in enumerate(partparse.TextParser(rules).parse_many(texts), 1):
        for chunk in document.chunks():
            key = record, chunk.start_char or 0, chunk.end_char or 0
            answers.chunks[key] = chunk.confidence or 0
        for clause in document.clauses():
            heads = clause.subject_head_char, clause.object_head_char
            for links, head in zip((answers.subjects, answers.objects), heads, strict=True):
                if head is not None:
                    links.add((record, clause.verb_head_char or 0, head))
    return answers


def spacy_answers(texts: list[str]) -> Answers:
    import spacy

    answers = Answers({}, set(), set())
    links = dict.fromkeys(("nsubj", "nsubjpass", "expl"), answers.subjects)
    links["dobj"] = answers.objects
    nlp = spacy.load(SPACY_MODEL, exclude=["ner", "lemmatizer"])
    for record, doc in enumerate(nlp.pipe(texts), 1):
        answers.chunks.update({(record, c.start_char, c.end_char): 1 for c in doc.noun_chunks})
        for token in doc:
            if token.dep_ in links:
                links[token.dep_].add((record, token.head.idx, token.idx))
    return answers


def with_nouns(gold: DependencyGold, chunks: dict[Key, float]) -> dict[Key, float]:
    nouns = gold.offsets("NOUN", "PROPN")
    return {
        (record, start, end): confidence
        for (record, start, end), confidence in chunks.items()
        if any((record, offset) in nouns for offset in range(start, end))
    }


def table_row(name: str, gold: DependencyGold, answers: Answers) -> str:
    copulas = gold.offsets("AUX")
    scores = [score(gold.chunks(), with_nouns(gold, answers.chunks))]
    for relations, links in ((SUBJECTS, answers.subjects), (OBJECTS, answers.objects)):
        scored = ((record, verb, at) for record, verb, at in links if (record, verb) not in copulas)
        scores.append(score(gold.links(relations), scored))
    cells = (", ".join(f"{figure:.1f}" for figure in figures) for figures in scores)
    return f"| {name} | {' | '.join(cells)} |"


def describe_confidence(gold: DependencyGold, chunks: dict[Key, float]) -> str:
    """The expected calibration error over ten bins, and the precision of the surer chunks."""
    key, chunks = gold.chunks(), with_nouns(gold, chunks)
    chances, right = np.array([*chunks.values()]), np.array([chunk in key for chunk in chunks])
    error = np.abs(np.bincount((10 * chances).astype(int), chances - right)).sum() / len(right)
    parts = [f"calibration error of chunks {error:.3f}"]
    for theta in (50, 20, 10):
        precision, recall, _ = score(key, (c for c in chunks if chunks[c] >= 1 - theta / 100))
        parts.append(f"at θ {theta}: {precision:.1f}, {recall:.1f}")
    return "; ".join(parts)


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("conllu", type=Path)
    options.add_argument("--rules", default="english")
    arguments = options.parse_args()
    gold = DependencyGold(arguments.conllu)
    answers = partparse_answers(gold.texts, arguments.rules)
    print("| Precision, recall, F1 | Chunks | Subjects | Objects |\n|---|--:|--:|--:|")
    print(table_row("partparse", gold, answers))
    if arguments.rules == "english" and find_spec(SPACY_MODEL):
        print(table_row("spaCy", gold, spacy_answers(gold.texts)))
    print(describe_confidence(gold, answers.chunks))


if __name__ == "__main__":
    main()
