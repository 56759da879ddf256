"""Tuning the teacher of `english`, and having it label plain text.

Each step leaves its result in the work folder, and is skipped if that is there.
"""

import subprocess
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from random import Random

from partparse import Tree
from partparse.formats import format_tree

ENCODER = "FacebookAI/roberta-base"
# Of its twelve. On two cores the time is better spent on more text than on the top layers.
ENCODER_LAYERS = 8
# The words that each shard of text takes from each file of plain/, in thousands.
SHARD = {
    "clinical": 8, "comments": 40, "complaints": 28, "dialogue": 36, "fiction": 40, "finance": 16,
    "forum": 48, "headlines": 5, "jobs": 7, "legal": 28, "medical": 18, "newsbriefs": 12,
    "reviews": 3, "science": 52, "short": 18, "speeches": 8, "support": 14, "techdocs": 20,
}  # fmt: skip


def label_text(
    plain: Path, gold: Iterable[Tree], tagged: Iterable[Tree], work: Path, shards: int
) -> tuple[list[Path], Path]:
    """Return the files of silver trees: for so many shards of `plain`, and for `tagged` sentences.

    The teacher is tuned on `gold`. Of the `tagged` trees it reads only the words and their tags.
    """
    work.mkdir(parents=True, exist_ok=True)

    def label(name: str, lines: Iterable[str], *options: str) -> Path:
        text, output = work / f"text-{name}.txt", work / f"silver-{name}.mrg"
        if not output.exists():
            text.write_text("".join(lines), "utf-8")
            paths = "--text", text, "--teacher", work / "teacher", "-o", output
            arguments = map(str, (*_tuning_arguments(gold, work), *paths, *options))
            subprocess.run([sys.executable, "-m", "partparse", "teach", *arguments], check=True)
        return output

    # Plain text goes first, so that the teacher is tuned mostly without tags.
    return (
        [label(str(n), _shard(plain, n), "--raw", "--tagger", "english") for n in range(shards)],
        label("tagged", (format_tree(tree, "tagged") for tree in tagged)),
    )


def _shard(plain: Path, number: int) -> Iterator[str]:
    """Yield a random sample of paragraphs from each kind of text, which no other shard has."""
    for kind, thousands in SHARD.items():
        lines = (plain / f"{kind}.txt").read_text("utf-8").split("\n")
        Random(0).shuffle(lines)
        words = 0
        for line in lines:
            if words // (1000 * thousands) == number:
                yield line + "\n\n"
            words += len(line.split())


def _tuning_arguments(gold: Iterable[Tree], work: Path) -> list[str | Path]:
    """Write what a teacher is tuned from, unless there is one, and return the arguments for it."""
    if (work / "teacher/teacher.json").exists():
        return []
    import transformers

    encoder, treebank = work / "encoder", work / "gold.mrg"
    model = transformers.AutoModel.from_pretrained(ENCODER, num_hidden_layers=ENCODER_LAYERS)
    model.save_pretrained(encoder)
    transformers.AutoTokenizer.from_pretrained(ENCODER).save_pretrained(encoder)
    treebank.write_text("".join(map(format_tree, gold)), "utf-8")
    return [treebank, "--encoder", encoder, "--passes", "1"]
