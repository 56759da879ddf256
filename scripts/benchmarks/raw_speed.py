"""Time raw text to trees beside spaCy's small English pipeline, as whole processes on one core.

Usage: python scripts/benchmarks/raw_speed.py WEB.conllu [--rules FILE] [--rounds N]
"""

import argparse
import os
import tempfile
from importlib.util import find_spec
from pathlib import Path

import peers
from speed import PARTPARSE, PEERS, Cost, in_turns, report, run

from partparse import read_sentences

SENTENCES_A_PARAGRAPH = 5


def web_text(path: Path) -> str:
    lines = path.read_text("utf-8").split("\n")
    texts = [line.removeprefix("# text = ") for line in lines if line.startswith("# text = ")]
    starts = range(0, len(texts), SENTENCES_A_PARAGRAPH)
    return "".join(" ".join(texts[at : at + SENTENCES_A_PARAGRAPH]) + "\n\n" for at in starts)


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("web", type=Path, help="CoNLL-U with `# text` lines, such as EWT train")
    arguments.add_argument("--rules", default="english")
    arguments.add_argument("--rounds", type=int, default=3)
    given = arguments.parse_args()
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    text, tokens = web_text(given.web), sum(map(len, read_sentences(given.web)))

    def ours(path: Path) -> Cost:
        return run(*PARTPARSE, "parse", "--raw", "--rules", given.rules, path)

    with tempfile.TemporaryDirectory() as folder:
        one, whole, tenfold = (Path(folder, name) for name in ("one", "whole", "tenfold"))
        one.write_text("The dog barked.\n", "utf-8")
        whole.write_text(text, "utf-8")
        # Other spellings in each copy, so that the vocabulary grows as in real text.
        tenfold.write_text("".join(text.replace("ion", f"io{c}") for c in "nabcdefghi"), "utf-8")
        report("cold start", f"{in_turns(lambda: ours(one))[0].seconds:.2f} s")
        runs = [lambda: ours(whole)]
        if find_spec(peers.SPACY_MODEL):
            runs.append(lambda: run(*PEERS, "spacy", whole))
        else:
            report("spaCy", f"not timed: the model {peers.SPACY_MODEL} is not installed")
        own, *others = in_turns(*runs, rounds=given.rounds)
        long = ours(tenfold)
    report(f"partparse, {tokens:,} tokens", f"{tokens / own.cpu_seconds:,.0f} a CPU second")
    report("  ten times the text", f"{10 * tokens / long.cpu_seconds:,.0f} a CPU second")
    report("  memory", f"{own.megabytes:.0f} MB, and {long.megabytes:.0f} MB at ten times")
    for peer in others:
        ratio = peer.cpu_seconds / own.cpu_seconds
        report("spaCy", f"{tokens / peer.cpu_seconds:,.0f} a CPU second; partparse is {ratio:.1f}x")


if __name__ == "__main__":
    main()
