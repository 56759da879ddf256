"""Score rules alone, the guide alone and both, and recall against the number of rules.

Usage: python scripts/benchmarks/guide.py GOLD --rules FILE [--max-rules 100 300 1000]

The grammar is not learned again: a limit on rules keeps its guide and its verifier, and the rules
alone are those of the guided grammar, with their own error rates as confidences.
"""

import argparse
import math
from array import array
from collections.abc import Iterable, Iterator
from dataclasses import replace

import partparse
from partparse import Grammar, Parse, Span, Tree
from partparse.learning.scaffold.method import TIERS
from partparse.learning.scaffold.selection import select_rules
from partparse.parsing.compiling.compiler import compile_grammar
from partparse.parsing.kernel.layout import ODDS_ONE
from partparse.parsing.kernel.network import GuideNetwork
from partparse.parsing.loading import load_grammar
from partparse.parsing.token_encoder import TokenEncoder
from partparse.scoring.sweep import Sweep


def best_spans(grammar: Grammar, gold: list[Tree]) -> Iterator[Parse]:
    """Every span that the guide gives a chance, whether or not they make a tree."""
    assert grammar.guide
    network, lexicon = GuideNetwork(grammar.guide), TokenEncoder(compile_grammar(grammar))
    for tree in gold:
        parse, size = Parse(children=tree.tokens()), len(tree.tokens())
        network.load(memoryview(array("i", range(size + 1))), lexicon.rows(tree.tokens()), size)
        network.read(1, size + 1)
        parse.dissolved = [
            Span(label, start, end, 1 / (1 + math.exp(-odds / ODDS_ONE)))
            for number, label in enumerate(grammar.guide.labels)
            for end in range(size + 1)
            for start in range(end)
            if (odds := network.score(start, end, 2 * number + 1)) > -2 * ODDS_ONE
        ]
        yield parse


def report(name: str, gold: list[Tree], parses: Iterable[Parse]) -> None:
    curve = Sweep(zip(gold, parses, strict=True))
    precise = curve.at_precision(95)
    recall = precise.recall if precise else 0
    print(f"{name:<24} recall at 95% {recall:.1f}  best F1 {curve.best_f1().f1:.1f}", flush=True)


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("gold")
    arguments.add_argument("--rules", required=True)
    arguments.add_argument("--max-rules", type=int, nargs="*", default=[100, 200, 400, 800])
    given = arguments.parse_args()
    gold, grammar = list(partparse.read_trees(given.gold)), load_grammar(given.rules)
    variants = {
        "its rules alone": replace(grammar, guide=None, verifier=None, tiers=TIERS),
        f"both, {len(grammar.rules):,} rules": grammar,
    } | {
        f"both, {most:,} rules": replace(grammar, rules=select_rules(grammar, most))
        for most in given.max_rules
    }
    report("its guide alone", gold, best_spans(grammar, gold))
    for name, variant in variants.items():
        report(name, gold, partparse.Parser(variant).parse_many(tree.tokens() for tree in gold))


if __name__ == "__main__":
    main()
