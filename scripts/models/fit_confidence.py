"""Fit the confidences of English chunks and clauses, and write partparse/phrases/weights.py.

Usage: python scripts/models/fit_confidence.py EWT_TRAIN.conllu
"""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from sklearn.linear_model import LogisticRegression

from partparse import TextParser
from partparse.phrases import confidence, weights
from partparse.phrases.chunks import find_noun_chunks
from partparse.phrases.clauses import find_predicates
from partparse.phrases.flat import FlatParse
from partparse.tree import flatten

sys.path.append(str(Path(__file__).parents[1] / "benchmarks"))
from dependency_gold import OBJECTS, SUBJECTS, DependencyGold

Example = tuple[str, list[float], bool]  # the model's name, the features, and whether it is right
PRECISIONS = (80, 85, 90, 92, 94, 95, 96, 97, 98)
HEADER = '''"""The weights of the features in `confidence`, and the θ for each precision.

`scripts/models/fit_confidence.py` writes this file.
"""
'''


class Judge:
    """Says of each chunk, verb group and clause whether the gold dependencies agree with it."""

    def __init__(self, gold: DependencyGold) -> None:
        self._chunks, self._verb_groups = gold.chunks(), gold.verb_groups()
        self._links = gold.links(SUBJECTS), gold.links(OBJECTS)
        self._linked = [{(record, verb) for record, verb, _ in links} for links in self._links]
        self._copulas, self._pronouns = gold.offsets("AUX"), gold.offsets("PRON", "SYM", "NUM")

    def examples(self, parse: FlatParse) -> Iterator[Example]:
        [(first, last, record, _, shift)] = parse.source.places
        assert isinstance(record, int) and shift is not None
        starts = [start + shift for start in parse.source.starts]
        for start, end, head in find_noun_chunks(parse, first, last):
            if parse.classes[head] != "PRON" and (record, starts[head]) not in self._pronouns:
                span = record, starts[start], parse.source.ends[end - 1] + shift
                features = confidence.chunk_features(parse, start, end, head, first, last)
                yield "NOUN_CHUNK", features, span in self._chunks
        for predicate in find_predicates(parse, first, last):
            verb = starts[predicate.group.verb]
            is_right = (record, verb, verb) in self._verb_groups
            yield "VERB_GROUP", confidence.verb_group_features(parse, predicate.group), is_right
            if (record, verb) in self._copulas:
                continue
            arguments = None if predicate.shares_subject else predicate.subject, predicate.object
            for found, links, linked in zip(arguments, self._links, self._linked, strict=True):
                if found:
                    is_right &= (record, verb, starts[found.head]) in links
                else:
                    is_right &= (record, verb) not in linked
            yield "CLAUSE", confidence.clause_features(parse, predicate, last), is_right


def theta_table(chances: np.ndarray, right: np.ndarray) -> list[tuple[int, int]]:
    """The highest whole θ that gives each precision, while it keeps a tenth of the rows."""
    kept = {theta: right[chances >= 1 - theta / 100] for theta in range(1, 101)}
    useful = {theta: rows.mean() for theta, rows in kept.items() if len(rows) > len(right) / 10}
    thetas = ([t for t in useful if 100 * useful[t] >= precision] for precision in PRECISIONS)
    return [(p, max(found)) for p, found in zip(PRECISIONS, thetas, strict=True) if found]


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("conllu", type=Path)
    gold = DependencyGold(options.parse_args().conllu)
    judge, documents = Judge(gold), TextParser().parse_many(gold.texts)
    examples = [e for document in documents for s in document for e in judge.examples(flatten(s))]
    lines = [HEADER, "# fmt: off"]
    for name in ("NOUN_CHUNK", "VERB_GROUP", "CLAUSE"):
        features = np.array([row for model, row, _ in examples if model == name], float)
        right = np.array([is_right for model, _, is_right in examples if model == name])
        model = LogisticRegression(C=10, max_iter=1000).fit(features, right)
        numbers = [f"{number:.2f}," for number in (*model.coef_[0], *model.intercept_)]
        rows = (" ".join(numbers[at : at + 10]) for at in range(0, len(numbers), 10))
        lines += [f"{name} = [", *(f"    {row}" for row in rows), "]"]
        if name != "VERB_GROUP":
            table = theta_table(model.predict_proba(features)[:, 1], right)
            lines += [f"{name}_THETAS = [", "    " + ", ".join(map(str, table)) + ",", "]"]
    Path(weights.__file__).write_text("\n".join([*lines, ""]), "utf-8")


if __name__ == "__main__":
    main()
