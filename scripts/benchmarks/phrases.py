"""Score base noun phrases from words alone, and measure the speed and memory of `phrases`.

Usage: python scripts/benchmarks/phrases.py GOLD [--rules FILE] [--text FILE] [--records N]

A base noun phrase is an NP with no NP inside. It is right if its first and last word are, leaving
out punctuation. spaCy's `noun_chunks` are defined differently: they come from dependencies, end at
the head noun, take in possessors, and include some pronouns and no bare numbers.
"""

import argparse
import csv
import os
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import accumulate, cycle, islice
from pathlib import Path

import partparse
from partparse import Tree

Edges = Iterable[tuple[int, int]]

PUNCTUATION = frozenset({",", ".", ":", "``", "''"})  # what evalb leaves out
RECORD_WORDS = 8
BASE_NPS = ["--label", "NP", "--base"]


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


def score_spacy(gold: list[Tree], sentences: list[list[str]]) -> None:
    try:
        import spacy

        nlp = spacy.load("en_core_web_sm", exclude=["ner", "lemmatizer"])
    except (ImportError, OSError):
        print("skipping spaCy's noun_chunks: spaCy or its model en_core_web_sm is not installed")
        return
    docs = nlp.pipe(
        spacy.tokens.Doc(nlp.vocab, words, sent_starts=[True, *[False] * (len(words) - 1)])
        for words in sentences
    )
    chunks = ([(chunk.start, chunk.end) for chunk in doc.noun_chunks] for doc in docs)
    score("spaCy's noun_chunks, defined differently", gold, chunks)


def run(*arguments: str | Path) -> tuple[float, float]:
    """A command's CPU seconds, and its peak memory in MB."""
    # A child's peak starts at its parent's size, so a small process stands between.
    report = "usage = os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)"
    code = f"import os, sys; {report}; print(usage[1], *usage[2][:3], file=sys.stderr)"
    command = [sys.executable, "-c", code, sys.executable, "-m", "partparse", *arguments]
    done = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    status, user, system, peak = map(float, done.stderr.split()[-4:])
    if status:
        sys.exit(done.stderr)
    return user + system, peak / (1 << 20 if sys.platform == "darwin" else 1 << 10)


def compare_speeds(name: str, commands: list[list[str]], shared: list[str], rounds: int) -> None:
    """The best of some rounds, against the first command."""
    times = [[run(*command, *shared)[0] for command in commands] for _ in range(rounds)]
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


def measure(text: str, folder: Path, given: argparse.Namespace) -> None:
    rules, fields = ["--rules", given.rules], ["--field", "text", "--id", "id"]
    plain, short = folder / "text.txt", folder / "short.txt"
    copies = max(round(given.words / len(text.split())), 1)
    plain.write_text(f"{text}\n\n" * copies, encoding="utf-8")
    commands = [["parse", "--raw"], ["phrases"], ["phrases", *BASE_NPS], ["phrases", "--outermost"]]
    title = f"{copies * len(text.split()):,} words of running text"
    compare_speeds(title, commands, [str(plain), *rules], given.rounds)

    count = given.words // RECORD_WORDS
    short.write_text("\n\n".join(short_texts(text, count)), encoding="utf-8")
    table = [write_records(folder / "short.csv", text, count), *fields]
    commands = [["parse", "--raw", str(short)], ["phrases", *table], ["phrases", *table, *BASE_NPS]]
    compare_speeds(f"{count:,} records of {RECORD_WORDS} words", commands, rules, given.rounds)

    for count in (given.records // 10, given.records):
        path = write_records(folder / "many.csv", text, count)
        seconds, peak = run("phrases", path, *fields, *BASE_NPS, *rules)
        print(f"{count:>11,} records: {seconds:.1f} s, at most {peak:.0f} MB")


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("gold")
    arguments.add_argument("--rules", default="english")
    arguments.add_argument("--text", help="plain text to time; default: the words of GOLD")
    arguments.add_argument("--words", type=int, default=1_000_000, help="to time; 0 only scores")
    arguments.add_argument("--rounds", type=int, default=3)
    arguments.add_argument("--records", type=int, default=1_000_000, help="to measure memory on")
    given = arguments.parse_args()
    parser, gold = partparse.TextParser(given.rules), list(partparse.read_trees(given.gold))
    sentences = [[word for word, _ in tree.tokens()] for tree in gold]
    score(
        f"partparse, θ = {parser.theta:g}", gold, map(base_nps, map(parser.parse_words, sentences))
    )
    score_spacy(gold, sentences)
    if given.words:
        own = "\n\n".join(map(" ".join, sentences))
        with tempfile.TemporaryDirectory() as folder:
            measure(Path(given.text).read_text("utf-8") if given.text else own, Path(folder), given)


if __name__ == "__main__":
    main()
