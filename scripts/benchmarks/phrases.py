"""Score base noun phrases from words alone, and measure the speed and memory of tables.

Usage: python scripts/benchmarks/phrases.py GOLD [--rules FILE] [--text FILE] [--records N]

A base noun phrase is an NP with no NP inside. It is right if its first and last word are, leaving
out punctuation.
"""

import argparse
import csv
import os
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import accumulate, cycle, islice
from pathlib import Path

from speed import PARTPARSE, measure

import partparse
from partparse import Tree

Edges = Iterable[tuple[int, int]]

PUNCTUATION = frozenset({",", ".", ":", "``", "''"})  # what evalb leaves out
RECORD_WORDS = 8


def base_nps(tree: Tree) -> Edges:
    return [(phrase.start, phrase.end) for phrase in tree.phrases("NP", base=True)]


def score(name: str, gold: list[Tree], guesses: Iterable[Edges]) -> None:
    right = guessed = wanted = 0
    for tree, guess in zip(gold, guesses, strict=True):
        words = list(accumulate((tag not in PUNCTUATION for _, tag in tree.tokens()), initial=0))
        ours, theirs = (
            Counter((words[start], words[end]) for start, end in edges if words[start] < words[end])
            for edges in (guess, base_nps(tree))
        )
        right += (ours & theirs).total()
        guessed, wanted = guessed + ours.total(), wanted + theirs.total()
    print(f"{name:<44} P {100 * right / guessed:.2f}  R {100 * right / wanted:.2f}  of {wanted:,}")


def compare_speeds(name: str, commands: list[list[str]], shared: list[str], rounds: int) -> None:
    """The best of some rounds, against the first command."""
    times = [
        [measure(*PARTPARSE, *c, *shared).cpu_seconds for c in commands] for _ in range(rounds)
    ]
    best = [min(column) for column in zip(*times, strict=True)]
    print(name)
    for command, seconds in zip(commands, best, strict=True):
        shown = " ".join(map(os.path.basename, command))
        print(f"  {shown:<62} {seconds:6.2f} s  {best[0] / seconds:.2f} of the first's speed")


def short_texts(text: str, count: int) -> Iterator[str]:
    words = cycle(text.split())
    return (" ".join(islice(words, RECORD_WORDS)) for _ in range(count))


def write_records(path: Path, text: str, count: int) -> str:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["id", "text"])
        writer.writerows((f"r{n}", cell) for n, cell in enumerate(short_texts(text, count)))
    return str(path)


def measure_tables(text: str, folder: Path, arguments: argparse.Namespace) -> None:
    rules, fields = ["--rules", arguments.rules], ["--field", "text", "--id", "id"]
    plain, short = folder / "text.txt", folder / "short.txt"
    copies = max(round(arguments.words / len(text.split())), 1)
    plain.write_text(f"{text}\n\n" * copies, encoding="utf-8")
    commands = [["parse", "--raw"], ["phrases"], ["chunks"], ["terms"], ["clauses"]]
    title = f"{copies * len(text.split()):,} words of running text"
    compare_speeds(title, commands, [str(plain), *rules], arguments.rounds)

    count = arguments.words // RECORD_WORDS
    short.write_text("\n\n".join(short_texts(text, count)), encoding="utf-8")
    table = [write_records(folder / "short.csv", text, count), *fields]
    commands = [["parse", "--raw", str(short)], ["phrases", *table], ["chunks", *table]]
    compare_speeds(f"{count:,} records of {RECORD_WORDS} words", commands, rules, arguments.rounds)

    for count in (arguments.records // 10, arguments.records):
        path = write_records(folder / "many.csv", text, count)
        _, seconds, peak = measure(*PARTPARSE, "chunks", path, *fields, *rules)
        print(f"{count:>11,} records: {seconds:.1f} s, at most {peak:.0f} MB")


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("gold")
    options.add_argument("--rules", default="english")
    options.add_argument("--text", help="plain text to time; default: the words of GOLD")
    options.add_argument("--words", type=int, default=1_000_000, help="to time; 0 only scores")
    options.add_argument("--rounds", type=int, default=3)
    options.add_argument("--records", type=int, default=1_000_000, help="to measure memory on")
    arguments = options.parse_args()
    parser, gold = partparse.TextParser(arguments.rules), list(partparse.read_trees(arguments.gold))
    sentences = [[word for word, _ in tree.tokens()] for tree in gold]
    guesses = map(base_nps, map(parser.parse_words, sentences))
    score(f"partparse, θ = {parser.theta:g}", gold, guesses)
    if arguments.words:
        own = "\n\n".join(map(" ".join, sentences))
        with tempfile.TemporaryDirectory() as folder:
            measure_tables(
                Path(arguments.text).read_text("utf-8") if arguments.text else own,
                Path(folder),
                arguments,
            )


if __name__ == "__main__":
    main()
