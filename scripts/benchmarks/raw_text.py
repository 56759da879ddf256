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


def recased(tree: Tree, case: Callable[[str], str]) -> Tree:
    """Copy a tree with `case` applied to each word."""
    children = (
        recased(child, case) if isinstance(child, Tree) else child._replace(word=case(child.word))
        for child in tree.children
    )
    return Tree(tree.label, children)


def tag_accuracy(gold: list[Tree], parses: Sequence[Parse]) -> str:
    right = [
        gold_token.tag == token.tag
        for tree, parse in zip(gold, parses, strict=True)
        for gold_token, token in zip(tree.tokens(), parse.tokens(), strict=True)
    ]
    return f"tags {100 * sum(right) / len(right):.2f}"


def scores(gold: list[Tree], parses: Sequence[Parse], theta: float) -> str:
    curve = Sweep(zip(gold, parses, strict=True))
    at_theta, at_95 = curve.at(theta), curve.at_precision(95)
    return (
        f"P {at_theta.precision:.2f}  R {at_theta.recall:.2f}  "
        f"R at 95% {at_95.recall if at_95 else 0:.2f}  best F1 {curve.best_f1().f1:.2f}  "
        f"calibration error {curve.calibration_error():.4f}"
    )


def main() -> None:
    argument_parser = argparse.ArgumentParser(description=__doc__)
    argument_parser.add_argument("gold")
    argument_parser.add_argument("--rules", default="english")
    argument_parser.add_argument("--tagger")
    argument_parser.add_argument("--tags-only", action="store_true", help="GOLD has no phrases")
    options = argument_parser.parse_args()
    parser = partparse.TextParser(options.rules, tagger=options.tagger)
    originals = list(partparse.read_trees(options.gold))
    for name, case in CASES.items():
        gold = [recased(tree, case) for tree in originals]
        parses = [parser.parse_words(word for word, _ in tree.tokens()) for tree in gold]
        phrases = "" if options.tags_only else scores(gold, parses, parser.theta)
        print(f"{name:<18}{tag_accuracy(gold, parses)}  {phrases}")
    if not options.tags_only:
        tagged = list(
            partparse.Parser(options.rules).parse_many(tree.tokens() for tree in originals)
        )
        print(f"{'with gold tags':<30}{scores(originals, tagged, parser.theta)}")


if __name__ == "__main__":
    main()
