"""Score a grammar from words alone, in each letter case, and with gold tags.

Usage: python scripts/benchmarks/raw_text.py GOLD [--rules FILE] [--tagger FILE] [--tags-only]

Tag accuracy counts every token; that of `partparse eval --retag` leaves out punctuation.
"""

import argparse
from collections.abc import Callable, Sequence

import partparse
from partparse import Parse, Tree
from partparse.scoring.sweep import Sweep

CASES: dict[str, Callable[[str], str]] = {
    "as typed": str,
    "in capitals": str.upper,
    "in lower case": str.lower,
    "in headline case": lambda word: word[0].upper() + word[1:],
}


def in_case(tree: Tree, case: Callable[[str], str]) -> Tree:
    children = (
        in_case(child, case) if isinstance(child, Tree) else child._replace(word=case(child.word))
        for child in tree.children
    )
    return Tree(tree.label, children)


def tag_accuracy(gold: list[Tree], parses: Sequence[Parse]) -> str:
    pairs = zip(gold, parses, strict=True)
    right = [a.tag == b.tag for g, p in pairs for a, b in zip(g.tokens(), p.tokens(), strict=True)]
    return f"tags {100 * sum(right) / len(right):.2f}"


def scores(gold: list[Tree], parses: Sequence[Parse], theta: float) -> str:
    curve = Sweep(zip(gold, parses, strict=True))
    own, precise = curve.at(theta), curve.at_precision(95)
    return (
        f"P {own.precision:.2f}  R {own.recall:.2f}  "
        f"R at 95% {precise.recall if precise else 0:.2f}  best F1 {curve.best_f1().f1:.2f}  "
        f"calibration error {curve.calibration_error():.4f}"
    )


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("gold")
    arguments.add_argument("--rules", default="english")
    arguments.add_argument("--tagger")
    arguments.add_argument("--tags-only", action="store_true", help="GOLD has no phrases")
    given = arguments.parse_args()
    parser = partparse.TextParser(given.rules, tagger=given.tagger)
    typed = list(partparse.read_trees(given.gold))
    for name, case in CASES.items():
        gold = [in_case(tree, case) for tree in typed]
        parses = [parser.parse_words(word for word, _ in tree.tokens()) for tree in gold]
        phrases = "" if given.tags_only else scores(gold, parses, parser.theta)
        print(f"{name:<18}{tag_accuracy(gold, parses)}  {phrases}")
    if not given.tags_only:
        tagged = list(partparse.Parser(given.rules).parse_many(tree.tokens() for tree in typed))
        print(f"{'with gold tags':<30}{scores(typed, tagged, parser.theta)}")


if __name__ == "__main__":
    main()
