"""Score rules alone, the guide alone and both, and recall against the number of rules.

Usage: python scripts/benchmarks/guide.py GOLD --rules FILE [--max-rules 100 300 1000]

The grammar is not learned again: a limit on rules keeps its guide and its verifier. The rules
alone are those of the guided grammar, with their own error rates as confidences. Of the sure rules
alone, every bracket counts.
"""

import argparse
import math
from array import array
from collections.abc import Iterable, Iterator
from dataclasses import replace

import partparse
from partparse import Grammar, Parse, Span, Tree
from partparse.grammar.rules import SURE
from partparse.learning.scaffold.method import TIERS
from partparse.learning.scaffold.selection import select_rules
from partparse.parsing.compiling.compiler import compile_grammar
from partparse.parsing.kernel.layout import ODDS_ONE
from partparse.parsing.kernel.network import GuideNetwork
from partparse.parsing.loading import load_grammar
from partparse.parsing.token_encoder import TokenEncoder
from partparse.scoring.sweep import Sweep

MIN_LOG_ODDS = -2  # a chance of 12%


def guide_only_parses(grammar: Grammar, gold: list[Tree]) -> Iterator[Parse]:
    """Yield for each sentence a flat parse that lists the guide's likely spans as dissolved.

    The spans need not make a tree. `Sweep` scores them by their confidence all the same.
    """
    assert grammar.guide
    network, encoder = GuideNetwork(grammar.guide), TokenEncoder(compile_grammar(grammar))
    for tree in gold:
        parse, size = Parse(children=tree.tokens()), len(tree.tokens())
        # Position 0 is the edge before the sentence, so its tokens are 1 to `size`.
        network.load(memoryview(array("i", range(size + 1))), encoder.rows(tree.tokens()), size)
        network.read(1, size + 1)
        # Each label has two outputs: 2n for a step toward the phrase, and 2n + 1 for the phrase.
        parse.dissolved = [
            Span(label, start, end, 1 / (1 + math.exp(-odds / ODDS_ONE)))
            for number, label in enumerate(grammar.guide.labels)
            for end in range(size + 1)
            for start in range(end)
            if (odds := network.score(start, end, 2 * number + 1)) > MIN_LOG_ODDS * ODDS_ONE
        ]
        yield parse


def report(name: str, gold: list[Tree], parses: Iterable[Parse]) -> None:
    curve = Sweep(zip(gold, parses, strict=True))
    at_95 = curve.at_precision(95)
    recall = at_95.recall if at_95 else 0
    print(f"{name:<24} recall at 95% {recall:.1f}  best F1 {curve.best_f1().f1:.1f}", flush=True)


def main() -> None:
    argument_parser = argparse.ArgumentParser(description=__doc__)
    argument_parser.add_argument("gold")
    argument_parser.add_argument("--rules", required=True)
    argument_parser.add_argument("--max-rules", type=int, nargs="*", default=[100, 200, 400, 800])
    options = argument_parser.parse_args()
    gold, grammar = list(partparse.read_trees(options.gold)), load_grammar(options.rules)
    alone = replace(grammar, guide=None, verifier=None, tiers=TIERS)
    sure = replace(alone, rules=[rule for rule in grammar.rules if rule.kind == SURE])
    point = partparse.sweep(gold, partparse.Parser(sure)).at(100)
    print(
        f"{'its sure rules alone':<24} precision {point.precision:.1f}  recall {point.recall:.1f}"
    )
    variants = {
        "its rules alone": alone,
        f"both, {len(grammar.rules):,} rules": grammar,
    } | {
        f"both, {limit:,} rules": replace(grammar, rules=select_rules(grammar, limit))
        for limit in options.max_rules
    }
    report("its guide alone", gold, guide_only_parses(grammar, gold))
    for name, variant in variants.items():
        report(name, gold, partparse.Parser(variant).parse_many(tree.tokens() for tree in gold))


if __name__ == "__main__":
    main()
