"""Measure recall against speed for guides of several sizes.

Usage: python scripts/benchmarks/guide_sizes.py TREEBANK TEXT [--passes N]

It learns from a quarter of the treebank and scores another, from words alone. TEXT is plain text.
"""

import argparse
import tempfile
from functools import partial
from pathlib import Path

from speed import PARTPARSE, best_of_rounds, measure

from partparse import TextParser, read_trees
from partparse.grammar.guide import GuideSizes
from partparse.learning.learner import learn_grammar
from partparse.learning.options import GUIDE_CONFIGS, GuideConfig, LearnOptions
from partparse.parallel.workers import Workers
from partparse.scoring.sweep import Sweep

SIZES = {
    "small": GUIDE_CONFIGS["small"].sizes,
    "narrow": GuideSizes(embedding=96, hidden=64, layers=2, gap=96),
    "english": GuideSizes(embedding=96, hidden=96, layers=2, gap=96),
    "large": GUIDE_CONFIGS["large"].sizes,
}
BLOCK = 200  # trees that stay together, so that the two quarters share few documents


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("treebank", type=Path)
    arguments.add_argument("text", type=Path)
    arguments.add_argument("--passes", type=int, default=6, help="as in `GuideConfig`")
    options = arguments.parse_args()
    trees = list(read_trees(options.treebank))
    train, test = ([t for n, t in enumerate(trees) if n // BLOCK % 4 == part] for part in (0, 2))
    with tempfile.TemporaryDirectory() as folder:
        for name, sizes in SIZES.items():
            settings = LearnOptions(tagger=True, guide_config=GuideConfig(sizes, options.passes))
            learn_grammar(train, settings, Workers(jobs=1)).save(Path(folder, name))
            parser = TextParser(Path(folder, name))
            curve = Sweep((t, parser.parse_words(word for word, _ in t.tokens())) for t in test)
            at_95 = curve.at_precision(95)
            recall, f1 = at_95.recall if at_95 else 0, curve.best_f1().f1
            print(f"{name}, {sizes}: recall at 95% {recall:.1f}, best F1 {f1:.1f}", flush=True)
        commands = [
            (*PARTPARSE, "parse", options.text, "--raw", "-r", Path(folder, n)) for n in SIZES
        ]
        costs = best_of_rounds(*(partial(measure, *command) for command in commands))
    for name, cost in zip(SIZES, costs, strict=True):
        print(f"{name}: {costs[0].cpu_seconds / cost.cpu_seconds:.2f} of the first one's speed")


if __name__ == "__main__":
    main()
