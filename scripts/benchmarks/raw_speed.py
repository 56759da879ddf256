"""Time raw text to trees beside spaCy's small English pipeline, as whole processes on one core.

Usage: python scripts/benchmarks/raw_speed.py WEB.conllu [--rules FILE] [--rounds N]
"""

import argparse
import os
import tempfile
from importlib.util import find_spec
from pathlib import Path

import peers
from speed import PARTPARSE, PEERS, ProcessCost, best_of_rounds, measure, report

from partparse import read_sentences

SENTENCES_A_PARAGRAPH = 5


def web_text(path: Path) -> str:
    """Join the `# text` lines of a CoNLL-U file into paragraphs."""
    lines = path.read_text("utf-8").split("\n")
    texts = [line.removeprefix("# text = ") for line in lines if line.startswith("# text = ")]
    starts = range(0, len(texts), SENTENCES_A_PARAGRAPH)
    paragraphs = (texts[start : start + SENTENCES_A_PARAGRAPH] for start in starts)
    return "".join(" ".join(paragraph) + "\n\n" for paragraph in paragraphs)


def main() -> None:
    argument_parser = argparse.ArgumentParser(description=__doc__)
    argument_parser.add_argument(
        "web", type=Path, help="CoNLL-U with `# text` lines, such as EWT train"
    )
    argument_parser.add_argument("--rules", default="english")
    argument_parser.add_argument("--rounds", type=int, default=3)
    options = argument_parser.parse_args()
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    text, tokens = web_text(options.web), sum(map(len, read_sentences(options.web)))

    def run_partparse(path: Path) -> ProcessCost:
        return measure(*PARTPARSE, "parse", "--raw", "--rules", options.rules, path)

    with tempfile.TemporaryDirectory() as folder:
        one, whole, tenfold = (Path(folder, name) for name in ("one", "whole", "tenfold"))
        one.write_text("The dog barked.\n", "utf-8")
        whole.write_text(text, "utf-8")
        # Other spellings in each copy, so that the vocabulary grows as in real text.
        tenfold.write_text("".join(text.replace("ion", f"io{c}") for c in "nabcdefghi"), "utf-8")
        (cold_start,) = best_of_rounds(lambda: run_partparse(one))
        report("cold start", f"{cold_start.seconds:.2f} s")
        runs = [lambda: run_partparse(whole)]
        if find_spec(peers.SPACY_MODEL):
            runs.append(lambda: measure(*PEERS, "spacy", whole))
        else:
            report("spaCy", f"not timed: the model {peers.SPACY_MODEL} is not installed")
        cost, *peer_costs = best_of_rounds(*runs, rounds=options.rounds)
        tenfold_cost = run_partparse(tenfold)
    report(f"partparse, {tokens:,} tokens", f"{tokens / cost.cpu_seconds:,.0f} a CPU second")
    report("  ten times the text", f"{10 * tokens / tenfold_cost.cpu_seconds:,.0f} a CPU second")
    report("  memory", f"{cost.megabytes:.0f} MB, and {tenfold_cost.megabytes:.0f} MB at ten times")
    for peer in peer_costs:
        ratio = peer.cpu_seconds / cost.cpu_seconds
        report("spaCy", f"{tokens / peer.cpu_seconds:,.0f} a CPU second; partparse is {ratio:.1f}x")


if __name__ == "__main__":
    main()
