"""The two tables of Choi, Lim and Choi (2005), measured with the classic method on any treebank.

Usage: python scripts/benchmarks/paper_tables.py TRAIN DEV
"""

import argparse
from collections.abc import Sequence
from dataclasses import replace

from pcfg import pcfg_parses

from partparse import Parser, Tree, evaluate, learn, read_trees
from partparse.grammar.rules import Rule
from partparse.learning.classic.method import (
    DEFAULT_THETA,
    RefinedGroup,
    refine_groups,
    select_groups,
)
from partparse.learning.learner import prepare_corpus
from partparse.learning.options import Ablations
from partparse.parallel.workers import Workers

THETAS = (6.0, 11.0, 16.0, 21.0, 26.0)
PRECISION = 95.0  # about that of the paper
SHORT_TOKENS, SHORT_SENTENCES = 20, 300  # the PCFG's time grows with the cube of the length


class Experiment:
    """Learns classic grammars from one treebank, and prints their scores as rows of a table."""

    def __init__(self, train: list[Tree], jobs: int) -> None:
        self.corpus, _ = prepare_corpus(train, "classic", "auto")
        self.workers = Workers(jobs, progress=True)

    def refine(self, ablations: Ablations, thetas: tuple[float, ...]) -> list[RefinedGroup]:
        return refine_groups(self.corpus, thetas, ablations, seed=0, workers=self.workers)

    def ablated(self, ablations: Ablations) -> list[Rule]:
        return select_groups(self.refine(ablations, (DEFAULT_THETA,)), DEFAULT_THETA).rules

    def report(self, name: str, rules: list[Rule], gold: list[Tree]) -> None:
        parser = Parser(replace(self.corpus.frame, rules=rules))
        report(name, f"{len(rules):,}", gold, list(parser.parse_many(t.tokens() for t in gold)))


def report(name: str, rules: str, gold: list[Tree], parses: Sequence[Tree]) -> None:
    score = evaluate(gold, parses)
    figures = (score.precision, score.recall, score.f(), score.f1, score.complete_trees)
    print("|", " | ".join([name, rules, *(f"{x:.1f}" for x in figures)]), "|", flush=True)


def heading(first: str) -> None:
    print(f"\n| {first} | rules | precision | recall | F0.4 | F1 | complete trees |")
    print("|---|" + "--:|" * 6)


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("train")
    arguments.add_argument("dev")
    arguments.add_argument("--jobs", type=int, default=-1)
    options = arguments.parse_args()
    train, dev = list(read_trees(options.train)), list(read_trees(options.dev))
    experiment = Experiment(train, options.jobs)
    groups = experiment.refine(Ablations(), THETAS)
    heading("θ")
    for theta in THETAS:
        experiment.report(f"{theta:g}", select_groups(groups, theta).rules, dev)

    full = select_groups(groups, DEFAULT_THETA).rules
    heading("Grammar")
    experiment.report(
        "most frequent outcome", experiment.ablated(Ablations(most_frequent=True)), dev
    )
    experiment.report("depth-1 rules only", experiment.ablated(Ablations(depth_one=True)), dev)
    experiment.report(
        "not underspecified", select_groups(groups, DEFAULT_THETA, underspecified=False).rules, dev
    )
    experiment.report("underspecified", full, dev)
    judged = learn(train, method="classic", precision=PRECISION, jobs=options.jobs, progress=True)
    experiment.report(f"`--precision {PRECISION:g}`", judged.rules, dev)
    short = [tree for tree in dev if len(tree.tokens()) <= SHORT_TOKENS][:SHORT_SENTENCES]
    experiment.report("underspecified, short sentences", full, short)
    report("PCFG, short sentences", "", short, pcfg_parses(train, [t.tokens() for t in short]))


if __name__ == "__main__":
    main()
