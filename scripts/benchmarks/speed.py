"""Measure partparse's speed and memory, beside its peers in the same run.

Usage: python scripts/benchmarks/speed.py TRAIN.mrg [--rules FILE] [--only parse,start,...]

Every figure is of a whole process, with reading and writing. Needs a POSIX system.
"""

import argparse
import os
import random
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count, islice
from pathlib import Path
from typing import NamedTuple

import peers

from partparse import Token, Tree, read_trees

# -P, or in a clone the uncompiled source would be timed instead of the installed package.
PARTPARSE = [sys.executable, "-P", "-m", "partparse"]
PEERS = [sys.executable, peers.__file__]
MILLION = 1_000_000
ROUNDS = 5
OPENNLP_TRAINING_TREES, OPENNLP_TOKENS = 2_000, 50_000  # it is too slow for more

# The peak memory of a child starts at its parent's, so a small process starts and measures it.
_MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
"""


class ProcessCost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float  # the peak of the largest process


def measure(*command: object, stdin: Path | None = None, cache: bool = True) -> ProcessCost:
    """Run a command and measure it. `cache=False` turns off the cache of compiled grammars."""
    with open(stdin or os.devnull, "rb") as source:
        done = subprocess.run(
            [sys.executable, "-c", _MEASURE, *map(str, command)],
            stdin=source,
            capture_output=True,
            text=True,
            env=os.environ | ({} if cache else {"PARTPARSE_CACHE": ""}),
        )
    if done.returncode:
        sys.exit(done.stderr)
    seconds, cpu_seconds, peak = map(float, done.stdout.split())
    return ProcessCost(seconds, cpu_seconds, peak / (2**20 if sys.platform == "darwin" else 2**10))


def best_of_rounds(*runs: Callable[[], ProcessCost], rounds: int = ROUNDS) -> list[ProcessCost]:
    """Return the fastest result of each run. They take turns, so a busy machine slows all alike."""
    costs = [[once() for once in runs] for _ in range(rounds)]
    return list(map(min, zip(*costs, strict=True)))


def endless_text(trees: list[Tree]) -> Iterator[list[Token]]:
    """Yield the treebank's sentences again and again, but never the same one twice.

    Each repeat gives new spellings to every word that the treebank has only once and to one more
    word of each sentence, so that the vocabulary keeps growing as in real text.
    """
    sentences = list(dict.fromkeys(tuple(tree.tokens()) for tree in trees))
    counts = Counter(token for sentence in sentences for token in sentence)
    yield from map(list, sentences)
    for repeat in count(1):
        for sentence in sentences:
            rarest = min(sentence, key=counts.__getitem__)
            yield [
                Token(f"q{repeat}{token.word}", token.tag)
                if counts[token] == 1 or token == rarest
                else token
                for token in sentence
            ]


class SpeedBenchmark:
    """Each `measure_NAME` method is one choice of `--only`. Its files go into `folder`."""

    def __init__(self, treebank: Path, rules: Path | None, folder: Path) -> None:
        self.treebank, self.folder = treebank, folder
        self.trees = list(read_trees(treebank))
        self.rules = rules or folder / "scaffold.rules"
        os.environ["PARTPARSE_CACHE"] = str(folder / "cache")

    def write_text(self, tokens: int, length: int | None = None) -> Path:
        """Write a file of about `tokens` tokens, in real sentences or in lines of `length`."""
        path = self.folder / f"{tokens}-{length}.txt"
        lines = endless_text(self.trees)
        if length:
            stream = (token for sentence in endless_text(self.trees) for token in sentence)
            lines = (list(islice(stream, length)) for _ in count())
        with open(path, "w", encoding="utf-8") as file:
            while tokens > 0:
                line = next(lines)
                tokens -= len(line)
                print(*(f"{word}/{tag}" for word, tag in line), file=file)
        return path

    def write_trees(self, name: str, trees: list[Tree]) -> Path:
        (self.folder / name).write_text("".join(f"{tree}\n" for tree in trees), encoding="utf-8")
        return self.folder / name

    def parse(self, text: Path, *options: object, cache: bool = True) -> ProcessCost:
        """Measure `partparse parse` on a file. Learn the grammar first if there is none yet."""
        if not self.rules.exists():
            measure(*PARTPARSE, "learn", self.treebank, "-o", self.rules)
        return measure(*PARTPARSE, "parse", text, "--rules", self.rules, *options, cache=cache)

    def measure_parse(self) -> None:
        text, model = self.write_text(MILLION), self.folder / "chunker.crfsuite"
        unguided_rules = self.rules.with_suffix(".none.rules")
        if not unguided_rules.exists():
            measure(*PARTPARSE, "learn", self.treebank, "--guide", "none", "-o", unguided_rules)
        peers.train_chunker(self.trees, str(model))
        competitors: dict[str, Callable[[], ProcessCost]] = {
            "partparse": lambda: self.parse(text),
            "partparse, --guide none": lambda: measure(
                *PARTPARSE, "parse", text, "--rules", unguided_rules
            ),
            "partparse, compiling the rule file": lambda: self.parse(text, cache=False),
            "CRFsuite chunker": lambda: measure(*PEERS, "chunk", text, model),
            "NLTK cascade": lambda: measure(*PEERS, "cascade", text),
        }
        costs = zip(competitors, best_of_rounds(*competitors.values()), strict=True)
        rates = {name: MILLION / cost.cpu_seconds for name, cost in costs}
        if shutil.which("opennlp"):
            rates["OpenNLP full parser"] = OPENNLP_TOKENS / self._opennlp().cpu_seconds
        for name, rate in rates.items():
            report(
                name,
                f"{rate:,.0f} tokens a CPU second; partparse is {rates['partparse'] / rate:.1f}x",
            )

    def _opennlp(self) -> ProcessCost:
        model, heads, words = (self.folder / name for name in ("opennlp.bin", "heads", "words"))
        heads.write_text(peers.OPENNLP_HEADS)
        data = self.write_trees("opennlp.mrg", self.trees[:OPENNLP_TRAINING_TREES])
        options = ["-lang", "en", "-headRules", heads, "-encoding", "UTF-8"]
        measure("opennlp", "ParserTrainer", "-model", model, "-data", data, *options)
        with open(words, "w", encoding="utf-8") as file:
            for line in (
                self.write_text(OPENNLP_TOKENS).read_text(encoding="utf-8").split("\n")[:-1]
            ):
                print(*(field.rpartition("/")[0] for field in line.split(" ")), file=file)
        return measure("opennlp", "Parser", model, stdin=words)

    def measure_start(self) -> None:
        command = [*PARTPARSE, "parse", self.write_text(1), "--rules", "english"]
        cached, uncached = best_of_rounds(
            lambda: measure(*command), lambda: measure(*command, cache=False)
        )
        report("one sentence, english", f"{cached.seconds:.3f} s")
        report("  with no cache", f"{uncached.seconds:.3f} s")

    def measure_scale(self) -> None:
        text = self.write_text(10 * MILLION)
        self.parse(self.write_text(1))  # to fill the cache
        small = self.parse(self.write_text(MILLION))
        one_job, two_jobs = best_of_rounds(
            lambda: self.parse(text), lambda: self.parse(text, "--jobs", 2)
        )
        report("ten million tokens", f"{one_job.seconds:.2f} s")
        report(
            "  with two jobs",
            f"{two_jobs.seconds:.2f} s, {one_job.seconds / two_jobs.seconds:.2f}x",
        )
        sizes = ", ".join(f"{cost.megabytes:.0f} MB" for cost in (small, one_job, two_jobs))
        report("memory: one million, ten, ten with two jobs", sizes)
        texts = (self.write_text(2 * MILLION, length) for length in (100, 10_000))
        short, long = best_of_rounds(*(partial(self.parse, path) for path in texts))
        report(
            "10,000-token against 100-token sentences",
            f"{long.cpu_seconds / short.cpu_seconds:.2f}x",
        )

    def measure_learn(self, method: str = "scaffold") -> None:
        start = random.Random(0).randrange(len(self.trees) * 9 // 10)
        tenth = self.write_trees("tenth.mrg", self.trees[start : start + len(self.trees) // 10])
        options = ["--method", method, "--jobs", 2, "-o", self.folder / f"{method}.rules"]
        part, whole = (
            measure(*PARTPARSE, "learn", path, *options) for path in (tenth, self.treebank)
        )
        report(f"learn, {method}", f"{whole.seconds:.0f} s, {whole.megabytes:.0f} MB")
        slower, larger = whole.seconds / part.seconds, whole.megabytes / part.megabytes
        report(
            "  against a tenth of the trees", f"{slower:.1f}x the time, {larger:.1f}x the memory"
        )

    def measure_classic(self) -> None:
        self.measure_learn("classic")


def report(name: str, figure: str) -> None:
    print(f"{name:<48}{figure}", flush=True)


def main() -> None:
    argument_parser = argparse.ArgumentParser(description=__doc__)
    argument_parser.add_argument(
        "treebank", type=Path, help="Penn-style English, such as CRAFT train"
    )
    argument_parser.add_argument(
        "--rules",
        type=Path,
        help="a grammar x.rules learned from the treebank, to save learning it again; "
        "the one without a guide is kept beside it as x.none.rules",
    )
    argument_parser.add_argument("--only", default="learn,classic,parse,start,scale")
    options = argument_parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        benchmark = SpeedBenchmark(options.treebank, options.rules, Path(folder))
        for name in options.only.split(","):
            getattr(benchmark, f"measure_{name}")()


if __name__ == "__main__":
    main()
