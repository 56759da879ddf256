"""Score a teacher, or measure what teaching from text adds to a small treebank.

Usage: python scripts/benchmarks/teach.py DEV --teacher FOLDER
       python scripts/benchmarks/teach.py DEV --train TRAIN [--trees 2000] [--work FOLDER]

The second draws --trees trees from TRAIN at random, and takes the rest as tagged text.
"""

import argparse
import json
import resource
import subprocess
import sys
import time
from pathlib import Path
from random import Random

from partparse import read_trees
from partparse.formats import format_tree

SHARES = (0, 1 / 16, 1 / 4, 1)  # of the labelled text, to learn from


def partparse(*arguments: object) -> str:
    command = [sys.executable, "-m", "partparse", *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def score_teacher(folder: Path, dev: Path) -> None:
    import torch

    from partparse.teaching.evaluation import evaluate_teacher
    from partparse.teaching.network import find_device
    from partparse.teaching.quantisation import has_int8
    from partparse.teaching.storage import load_metadata, load_teacher, load_tuned_encoder

    if not (metadata := load_metadata(folder)):
        sys.exit(f"{folder} has no teacher")
    trees, device = list(read_trees(dev)), find_device("cpu")
    torch.set_num_threads(1)
    for int8 in (False, True) if has_int8(device) else (False,):
        teacher = load_teacher(
            folder, load_tuned_encoder(folder, metadata), metadata.config, device
        )
        teacher.prepare_for_labelling((tree.tokens() for tree in trees), int8)
        start = time.process_time()
        scores = evaluate_teacher(teacher, trees)  # it parses each sentence twice
        speed = 2 * sum(len(tree.tokens()) for tree in trees) / (time.process_time() - start)
        print(f"{'--int8' if int8 else '--no-int8'}: {speed:,.0f} tokens a second on one core")
        for name, line in scores.items():
            print(f"  {name}: {line}", flush=True)


def teach(train: Path, count: int, work: Path) -> None:
    """Tune a teacher on `count` random trees, and let it label the sentences of the others."""
    trees = list(read_trees(train))
    Random(0).shuffle(trees)
    work.mkdir(parents=True, exist_ok=True)
    (work / "train.mrg").write_text("".join(map(format_tree, trees[:count])), "utf-8")
    (work / "text.txt").write_text(
        "".join(format_tree(t, "tagged") for t in trees[count:]), "utf-8"
    )
    start = time.monotonic()
    paths = "--text", work / "text.txt", "--teacher", work / "teacher", "-o", work / "silver.mrg"
    print(partparse("teach", work / "train.mrg", *paths), end="")
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e6
    print(f"teach took {(time.monotonic() - start) / 60:.1f} min and {peak:.1f} GB")


def learn_and_score(work: Path, share: float, dev: Path) -> None:
    """Learn a grammar with this share of the silver trees, and print its row of the table."""
    silver = list(read_trees(work / "silver.mrg"))
    del silver[round(share * len(silver)) :]
    (work / "share.mrg").write_text("".join(map(format_tree, silver)), "utf-8")
    rules = work / f"{len(silver)}.rules"
    extra = ("--silver", work / "share.mrg") if silver else ()
    partparse("learn", work / "train.mrg", *extra, "-o", rules, "--quiet")
    curve = json.loads(partparse("sweep", dev, "--rules", rules, "--json"))
    chosen = next(point for point in curve["points"] if point["theta"] == curve["theta"])
    figures = chosen["precision"], chosen["recall"], curve["recall_at_95"], curve["best_f1"]
    tokens = sum(len(tree.tokens()) for tree in silver)
    print(f"| {tokens:,} |", *(f"{figure:.1f} |" for figure in figures), flush=True)


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("dev", type=Path)
    source = arguments.add_mutually_exclusive_group(required=True)
    source.add_argument("--teacher", type=Path)
    source.add_argument("--train", type=Path)
    arguments.add_argument("--trees", type=int, default=2000)
    arguments.add_argument("--work", type=Path, default=Path("build/teach"))
    options = arguments.parse_args()
    if options.train:
        teach(options.train, options.trees, options.work)
        print("| Tokens of text | Precision | Recall | Recall at 95% precision | Best F1 |")
        for share in SHARES:
            learn_and_score(options.work, share, options.dev)
    score_teacher(options.teacher or options.work / "teacher", options.dev)


if __name__ == "__main__":
    main()
