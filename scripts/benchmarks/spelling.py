"""Measure spelling correction beside Aspell, in one run. Times are CPU seconds on one core.

Usage: python scripts/benchmarks/spelling.py HARD_TSV GUM_DEV [--skip-em]

Needs the extra partparse[spell-data], and aspell with its English dictionary.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from speed import PARTPARSE

from partparse import Tree, evaluate, read_trees
from partparse.spelling import MATCHERS
from partparse.spelling.corrector import Corrector, count_document
from partparse.spelling.evaluation import CUTOFFS, evaluate_ranking
from partparse.spelling.ipadist import load_ipadist
from partparse.spelling.learning import learn_model
from partparse.spelling.reading import Pair, read_pairs
from partparse.spelling.speller import SHORTLIST, Speller, load_speller
from partparse.spelling.syntax import Syntax
from partparse.spelling.voters import Ballot
from partparse.spelling.words import fold
from partparse.text.batch import Sentence
from partparse.text.pipeline import Pipeline, load_pipeline

sys.path.append(str(Path(__file__).parents[1] / "models"))
from build_spelling import unlabelled_english
from misspellings import slip, with_errors

ASPELL = ["aspell", "pipe", "--lang=en_US", "--encoding=utf-8"]
REPEATS = 10  # of the list, when timing
IPADIST_WEIGHTS = (0.1, 0.3, 1.0)  # log odds for each unit of distance
TYPO_SEEDS = range(5)


def row(*cells: object) -> None:
    print("|", " | ".join(f"{c:.2f}" if isinstance(c, float) else str(c) for c in cells), "|")


def heading(title: str, *columns: str) -> None:
    print(f"\n### {title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def run(command: list[str], lines: Iterable[str], **environment: str) -> tuple[str, float]:
    """A command's output and its CPU seconds."""
    text, start = "".join(f"{line}\n" for line in lines), sum(os.times()[2:4])
    done = subprocess.run(
        command, input=text.encode(), capture_output=True, check=True, env=os.environ | environment
    )
    return done.stdout.decode(), sum(os.times()[2:4]) - start


def aspell(words: Iterable[str]) -> dict[str, list[str]]:
    """The suggestions for each word; a word that Aspell accepts is its own."""
    words = sorted(set(words))
    output, _ = run(ASPELL, (f"^{word}" for word in words))
    answers = output.partition("\n")[2].replace("\n\n", "\n\0").split("\0")
    return {
        word: answer.split("\n")[0].partition(": ")[2].split(", ") if answer[0] == "&" else [word]
        for word, answer in zip(words, answers, strict=False)
    }


def with_ipadist(speller: Speller, weight: float, word: str) -> list[str]:
    """The default ranking, if Ipadist had a vote in it."""
    typed, distance = fold(word), load_ipadist().distance
    found = speller.index.candidates(typed, SHORTLIST)
    costs = speller.costs(found, word, "channel")
    costs += weight * np.array([distance(typed, other) for other in found.words])
    return [found.words[place] for place in costs.argsort(kind="stable")]


def rank(pairs: list[Pair], speller: Speller, skip_em: bool) -> None:
    heading("Suggestions", "Ranking", *(f"top-{cutoff}" for cutoff in CUTOFFS), "MAP")

    def report(name: str, suggest: Callable[[str], list[str]]) -> None:
        ranking = evaluate_ranking(pairs, suggest)
        row(name, *ranking.top.values(), ranking.mean_average_precision)

    report("aspell", aspell(typed for typed, _ in pairs).__getitem__)
    for matcher in MATCHERS:
        report(matcher, partial(speller.suggest, count=CUTOFFS[-1], matcher=matcher))
    for weight in IPADIST_WEIGHTS:
        report(f"channel + {weight} × ipadist", partial(with_ipadist, speller, weight))
    uniform = load_speller(model="uniform")
    report("channel, uniform costs", partial(uniform.suggest, count=CUTOFFS[-1]))
    if not skip_em:
        learned = Speller(uniform.lexicon, learn_model(uniform, unlabelled_english(), {}))
        report("channel, EM alone", partial(learned.suggest, count=CUTOFFS[-1]))


def time_commands(words: list[str]) -> None:
    heading("Speed", "Command", "First start, s", "Start, s", "Misspellings a second", "/ aspell")
    ours = [*PARTPARSE, "spell", "suggest"]
    rates = []
    with tempfile.TemporaryDirectory() as folder:
        timed = partial(run, PARTPARSE_CACHE=folder, OPENBLAS_NUM_THREADS="1")
        for name, command in ("aspell", ASPELL), ("spell suggest", ours):
            first, start = (timed(command, words[:1])[1] for _ in range(2))
            seconds = min(timed(command, words * REPEATS)[1] for _ in range(3))
            rates.append(len(words) * REPEATS / (seconds - start))
            row(name, first, start, round(rates[-1]), rates[-1] / rates[0])


def proposals(ballot: Ballot, corrector: Corrector) -> Iterator[tuple[str, list[str]]]:
    """A voter proposes the candidates it scores highest, and abstains if it has no preference."""
    for voter, scores in ballot.votes.items():
        if len(scores) == 1 or (len(scores) and scores.min() < scores.max()):
            yield voter, [ballot.candidates[i] for i in np.flatnonzero(scores == scores.max())]
    if ballot.candidates:
        yield "all, never abstaining", [ballot.candidates[ballot.chances()[:-1].argmax()]]
    if choice := corrector.choose(ballot):
        yield "all", [choice]


def changed(before: list[Sentence], after: list[Sentence]) -> Iterator[tuple[int, int, str]]:
    """The sentence, token and new form of each change."""
    for number, (old, new) in enumerate(zip(before, after, strict=True)):
        for token, (word, fixed) in enumerate(zip(old.words, new.words, strict=True)):
            if word.form != fixed.form:
                yield number, token, fixed.form


def vote(trees: list[Tree], texts: list[list[Sentence]], corrector: Corrector) -> None:
    """On the typos that are not words of the lexicon."""
    answers: dict[str, list[tuple[bool, int]]] = defaultdict(list)
    typos = errors = 0
    for text in texts:
        counts = count_document(word.text for sentence in text for word in sentence.words)
        peer = aspell(w.text for sentence in text for w in sentence.words if w.text.isalpha())
        for tree, sentence in zip(trees, text, strict=True):
            ballots = {s.token: ballot for s, ballot in corrector.ballots(sentence, counts)}
            for token, (right, word) in enumerate(zip(tree.tokens(), sentence.words, strict=True)):
                typos += right.word != word.text
                if right.word == word.text or fold(word.text) in corrector.lexicon:
                    continue
                errors += 1
                found = list(proposals(ballots[token], corrector)) if token in ballots else []
                if peer[word.text] != [word.text]:
                    found.append(("aspell, first suggestion", peer[word.text][:1]))
                for voter, words in found:
                    answers[voter].append((fold(right.word) in map(fold, words), len(words)))
    title = f"Votes on the {errors:,} non-words among {typos:,} typos"
    heading(title, "Voter", "Coverage", "Precision", "Proposals a word", "Right, of all")
    for voter, results in sorted(answers.items()):
        precision, size = np.mean(results, axis=0).tolist()
        coverage = 100 * len(results) / errors
        row(voter, coverage, 100 * precision, size, coverage * precision)


def fix_by_aspell(text: list[Sentence]) -> list[Sentence]:
    """The first suggestion for each word, if it is one word."""
    peer = aspell(w.text for sentence in text for w in sentence.words if w.text.isalpha())
    first = {word: found[0] for word, found in peer.items() if " " not in found[0]}
    return [
        sentence._replace(
            words=[w._replace(form=first.get(w.text, w.text)) for w in sentence.words]
        )
        for sentence in text
    ]


def parse_f1(trees: list[Tree], text: list[Sentence], parser: Pipeline) -> float:
    parses = list(map(parser.parse_sentence, text))
    for parse, tree in zip(parses, trees, strict=True):
        restore_words(parse, tree)
    return evaluate(trees, parses).f1


def restore_words(parse: Tree, gold: Tree) -> None:
    """The scorer wants the same words on both sides."""
    tokens = iter(gold.tokens())

    def visit(node: Tree) -> None:
        for place, child in enumerate(node.children):
            if isinstance(child, Tree):
                visit(child)
            else:
                node.children[place] = child._replace(word=next(tokens).word)

    visit(parse)


def repair(
    trees: list[Tree], texts: list[list[Sentence]], corrector: Corrector, parser: Pipeline
) -> None:
    clean = with_errors(trees, slip, 0, seed=0)
    words = sum(word.text.isalpha() for sentence in clean for word in sentence.words)
    fixers: dict[str, Callable[[list[Sentence]], list[Sentence]]] = {
        "none": list,
        "aspell, first suggestion": fix_by_aspell,
        "parse --raw --fix-spelling": lambda text: list(corrector.stream(text)),
    }
    columns = "Clean words changed in 1,000", "Changes right", "F1, clean", "F1, typos", "Regained"
    heading(f"Correcting and parsing {words:,} words", "Corrector", *columns)
    scores = []
    for name, fix in fixers.items():
        spoilt, fixed = fix(clean), [fix(text) for text in texts]
        right = [
            fold(form) == fold(trees[number].tokens()[token].word)
            for pair in zip(texts, fixed, strict=True)
            for number, token, form in changed(*pair)
        ]
        noisy = float(np.mean([parse_f1(trees, text, parser) for text in fixed]))
        scores.append((parse_f1(trees, spoilt, parser), noisy))
        regained = 100 * (noisy - scores[0][1]) / (scores[0][0] - scores[0][1])
        changes = 1000 * len(list(changed(clean, spoilt))) / words
        row(name, changes, 100 * float(np.mean(right)) if right else "", *scores[-1], regained)


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("pairs")
    arguments.add_argument("treebank")
    arguments.add_argument("--skip-em", action="store_true", help="it takes a few minutes")
    options = arguments.parse_args()
    if not shutil.which("aspell"):
        sys.exit("install aspell and aspell-en")
    pairs, trees = read_pairs([options.pairs]), list(read_trees(options.treebank))
    speller, parser = load_speller(), load_pipeline()
    rank(pairs, speller, options.skip_em)
    time_commands([typed for typed, _ in pairs])
    corrector = Corrector(speller, Syntax(parser))
    texts = [with_errors(trees, slip, 1 / 20, seed) for seed in TYPO_SEEDS]
    vote(trees, texts, corrector)
    repair(trees, texts, corrector, parser)


if __name__ == "__main__":
    main()
