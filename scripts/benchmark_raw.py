"""Score a tagger, and a grammar with gold and with predicted tags.

Usage: python scripts/benchmark_raw.py GOLD [--rules FILE] [--tagger FILE]

Tag accuracy counts every token; that of `partparse eval --retag` leaves out punctuation.
"""

import argparse
import time
from collections.abc import Callable, Iterable

import nltk

import partparse
from partparse import Parse, Token, Tree
from partparse.scoring.sweep import Sweep
from partparse.text.parser import pipeline_of


def report(name: str, gold: list[Tree], parses: Iterable[Parse], theta: float) -> None:
    curve = Sweep(zip(gold, parses, strict=True))
    own, precise = curve.at(theta), curve.at_precision(95)
    print(
        f"{name:<34} P {own.precision:.2f}  R {own.recall:.2f}  "
        f"R at 95% {precise.recall if precise else 0:.2f}  best F1 {curve.best_f1().f1:.2f}  "
        f"calibration error {curve.calibration_error():.4f}"
    )


def speed(function: Callable[[list[str]], object], sentences: list[list[str]]) -> float:
    """Tokens in a second of CPU time."""
    start = time.process_time()
    for words in sentences:
        function(words)
    return sum(map(len, sentences)) / (time.process_time() - start)


def compare_speeds(parser: partparse.TextParser, tagged: list[list[Token]]) -> None:
    sentences = [[word for word, _ in tokens] for tokens in tagged]
    peer = nltk.PerceptronTagger(load=False)
    peer.train(tagged, nr_iter=1)  # on the text that it will tag, which favours its speed
    base = speed(peer.tag, sentences)
    print(f"{'NLTK perceptron, tagging':<34} {base:,.0f} tokens/s")
    for name, step in (
        ("tagging", pipeline_of(parser).tagger.tag),
        ("and parsing", parser.parse_words),
    ):
        rate = speed(step, sentences)
        print(f"{name:<34} {rate:,.0f} tokens/s ({rate / base:.2f} times NLTK's tagging)")


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("gold")
    arguments.add_argument("--rules", default="english")
    arguments.add_argument("--tagger")
    given = arguments.parse_args()
    parser = partparse.TextParser(given.rules, tagger=given.tagger)
    plain, gold = partparse.Parser(given.rules), list(partparse.read_trees(given.gold))
    tagged = [tree.tokens() for tree in gold]
    compare_speeds(parser, tagged)
    parses = [parser.parse_words(word for word, _ in tokens) for tokens in tagged]
    predicted = [parse.tokens() for parse in parses]
    pairs = zip(tagged, predicted, strict=True)
    right = [a == b for ours, theirs in pairs for a, b in zip(ours, theirs, strict=True)]
    print(f"{'tag accuracy':<34} {100 * sum(right) / len(right):.2f}")
    report(f"gold tags, θ = {plain.theta:g}", gold, plain.parse_many(tagged), plain.theta)
    report("predicted tags, taken for certain", gold, plain.parse_many(predicted), plain.theta)
    report("predicted tags, as --raw", gold, parses, plain.theta)


if __name__ == "__main__":
    main()
