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
from partparse.spelling.corrector import Corrector, count_folded_words
from partparse.spelling.evaluation import CUTOFFS, evaluate_ranking
from partparse.spelling.ipadist import load_ipadist
from partparse.spelling.learning import learn_model
from partparse.spelling.reading import SpellingPair, read_pairs
from partparse.spelling.speller import SHORTLIST_SIZE, Speller, load_speller
from partparse.spelling.syntax import SyntaxScorer
from partparse.spelling.voters import CorrectionVotes
from partparse.spelling.words import fold
from partparse.text.batch import Sentence
from partparse.text.pipeline import Pipeline, load_pipeline

sys.path.append(str(Path(__file__).parents[1] / "models"))
from build_spelling import unlabelled_english
from misspellings import random_typo, with_errors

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


def children_seconds() -> float:
    times = os.times()
    return times.children_user + times.children_system


def run(command: list[str], lines: Iterable[str], **environment: str) -> tuple[str, float]:
    """Run a command on the lines, and return its output and its CPU seconds."""
    text, start = "".join(f"{line}\n" for line in lines), children_seconds()
    done = subprocess.run(
        command, input=text.encode(), capture_output=True, check=True, env=os.environ | environment
    )
    return done.stdout.decode(), children_seconds() - start


def aspell(words: Iterable[str]) -> dict[str, list[str]]:
    """Return Aspell's suggestions for each word. A word that it accepts gets just itself."""
    words = sorted(set(words))
    output, _ = run(ASPELL, (f"^{word}" for word in words))
    # After a version line, each word has a paragraph, such as `& teh 2 1: the, tea`.
    answers = output.partition("\n")[2].replace("\n\n", "\n\0").split("\0")
    return {
        word: answer.split("\n")[0].partition(": ")[2].split(", ") if answer[0] == "&" else [word]
        for word, answer in zip(words, answers, strict=False)
    }


def aspell_for_text(text: list[Sentence]) -> dict[str, list[str]]:
    return aspell(w.text for sentence in text for w in sentence.words if w.text.isalpha())


def with_ipadist(speller: Speller, weight: float, word: str) -> list[str]:
    """Rank by the default costs plus `weight` times the Ipadist distance."""
    typed, distance = fold(word), load_ipadist().distance
    candidates = speller.index.candidates(typed, SHORTLIST_SIZE)
    costs = speller.costs(candidates, word, "channel")
    costs += weight * np.array([distance(typed, other) for other in candidates.words])
    return [candidates.words[place] for place in costs.argsort(kind="stable")]


def report_rankings(pairs: list[SpellingPair], speller: Speller, skip_em: bool) -> None:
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


def report_speed(words: list[str]) -> None:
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


def proposals(votes: CorrectionVotes, corrector: Corrector) -> Iterator[tuple[str, list[str]]]:
    """Yield each voter with the candidates it scores highest, unless it has no preference."""
    for voter, scores in votes.scores.items():
        if len(scores) == 1 or (len(scores) and scores.min() < scores.max()):
            yield voter, [votes.candidates[i] for i in np.flatnonzero(scores == scores.max())]
    if votes.candidates:
        yield "all, never abstaining", [votes.candidates[votes.chances()[:-1].argmax()]]
    if choice := corrector.choose(votes):
        yield "all", [choice]


def changed(before: list[Sentence], after: list[Sentence]) -> Iterator[tuple[int, int, str]]:
    """Yield the sentence number, token number and new form of each change."""
    for number, (old, new) in enumerate(zip(before, after, strict=True)):
        for token, (word, fixed) in enumerate(zip(old.words, new.words, strict=True)):
            if word.form != fixed.form:
                yield number, token, fixed.form


def report_voters(trees: list[Tree], texts: list[list[Sentence]], corrector: Corrector) -> None:
    """Print how well each voter does on the typos that are not words of the lexicon."""
    answers: dict[str, list[tuple[bool, int]]] = defaultdict(list)
    typos = errors = 0
    for text in texts:
        counts = count_folded_words(word.text for sentence in text for word in sentence.words)
        peer = aspell_for_text(text)
        for tree, sentence in zip(trees, text, strict=True):
            votes = {u.token_index: v for u, v in corrector.vote(sentence, counts)}
            for token, (right, word) in enumerate(zip(tree.tokens(), sentence.words, strict=True)):
                typos += right.word != word.text
                if right.word == word.text or fold(word.text) in corrector.lexicon:
                    continue
                errors += 1
                proposed = list(proposals(votes[token], corrector)) if token in votes else []
                if peer[word.text] != [word.text]:
                    proposed.append(("aspell, first suggestion", peer[word.text][:1]))
                for voter, words in proposed:
                    answers[voter].append((fold(right.word) in map(fold, words), len(words)))
    title = f"Votes on the {errors:,} non-words among {typos:,} typos"
    heading(title, "Voter", "Coverage", "Precision", "Proposals a word", "Right, of all")
    for voter, results in sorted(answers.items()):
        precision, size = np.mean(results, axis=0).tolist()
        coverage = 100 * len(results) / errors
        row(voter, coverage, 100 * precision, size, coverage * precision)


def fix_by_aspell(text: list[Sentence]) -> list[Sentence]:
    """Replace each word with Aspell's first suggestion, if that is one word."""
    peer = aspell_for_text(text)
    first = {word: best for word, (best, *_) in peer.items() if " " not in best}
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
    """Put the gold words into a parse, since the scorer wants the same words on both sides."""
    tokens = iter(gold.tokens())

    def visit(node: Tree) -> None:
        for place, child in enumerate(node.children):
            if isinstance(child, Tree):
                visit(child)
            else:
                node.children[place] = child._replace(word=next(tokens).word)

    visit(parse)


def report_parsing(
    trees: list[Tree], texts: list[list[Sentence]], corrector: Corrector, parser: Pipeline
) -> None:
    """Print what each corrector does to clean text, and how much F1 it regains on typos."""
    clean = with_errors(trees, random_typo, share=0, seed=0)
    words = sum(word.text.isalpha() for sentence in clean for word in sentence.words)
    fixers: dict[str, Callable[[list[Sentence]], list[Sentence]]] = {
        "none": list,
        "aspell, first suggestion": fix_by_aspell,
        "parse --raw --fix-spelling": lambda text: list(corrector.stream(text)),
    }
    columns = "Clean words changed in 1,000", "Changes right", "F1, clean", "F1, typos", "Regained"
    heading(f"Correcting and parsing {words:,} words", "Corrector", *columns)
    baseline_clean = parse_f1(trees, clean, parser)
    baseline_typos = float(np.mean([parse_f1(trees, text, parser) for text in texts]))
    for name, fix in fixers.items():
        fixed_clean, fixed = fix(clean), [fix(text) for text in texts]
        right = [
            fold(form) == fold(trees[number].tokens()[token].word)
            for pair in zip(texts, fixed, strict=True)
            for number, token, form in changed(*pair)
        ]
        f1_clean = parse_f1(trees, fixed_clean, parser)
        f1_typos = float(np.mean([parse_f1(trees, text, parser) for text in fixed]))
        regained = 100 * (f1_typos - baseline_typos) / (baseline_clean - baseline_typos)
        changes = 1000 * len(list(changed(clean, fixed_clean))) / words
        precision = 100 * float(np.mean(right)) if right else ""
        row(name, changes, precision, f1_clean, f1_typos, regained)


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
    report_rankings(pairs, speller, options.skip_em)
    report_speed([typed for typed, _ in pairs])
    corrector = Corrector(speller, SyntaxScorer(parser))
    texts = [with_errors(trees, random_typo, 1 / 20, seed) for seed in TYPO_SEEDS]
    report_voters(trees, texts, corrector)
    report_parsing(trees, texts, corrector, parser)


if __name__ == "__main__":
    main()
