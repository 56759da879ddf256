"""From a treebank to a teacher that is tuned, tested and stored."""

import hashlib
from collections.abc import Iterable, Sequence
from pathlib import Path

import torch

from partparse.errors import InputError, PartparseError
from partparse.scoring.sweep import Sweep
from partparse.teaching.encoder import Encoder
from partparse.teaching.pieces import Pieces
from partparse.teaching.storage import Description, Schooling
from partparse.teaching.syllabus import make_syllabus
from partparse.teaching.teacher import Teacher
from partparse.teaching.tuning import Tuner
from partparse.tree import Token, Tree

_DIFFERENCES = (
    "another treebank",
    "other --silver",
    "another --encoder",
    "other --passes",
    "another --seed",
)


def fingerprint(items: Iterable[object]) -> str:
    digest = hashlib.sha256()
    for item in items:
        digest.update(f"{item}\n".encode())
    return digest.hexdigest()[:16]


def check_schooling(wanted: Schooling, found: Schooling, folder: Path) -> None:
    """What the user does not name may be as it was."""
    for difference, wish, fact in zip(_DIFFERENCES, wanted, found, strict=True):
        if wish is not None and wish != fact:
            cause = (
                f"this teacher was tuned with {difference}; name a new folder, or leave that out"
            )
            raise InputError(cause, str(folder))


class School:
    """`untagged` is the share of the text that has no tags."""

    def __init__(
        self, trees: Sequence[Tree], silver: Sequence[Tree], schooling: Schooling, untagged: float
    ) -> None:
        self._trees, self._silver, self._schooling = trees, silver, schooling
        # It practises mostly what it will do, but may later get the other kind of text.
        self.untagged = 0.85 if untagged > 0.5 else 0.25

    def tune(
        self, encoder: Encoder, device: torch.device, saved: Path, progress: bool
    ) -> tuple[Teacher, Description]:
        """The state of the tuning is kept in `saved`."""
        pieces, seed = Pieces(encoder), self._schooling.seed or 0
        gold, silver = (
            [tree for tree in own if pieces.fit(tree.tokens())]
            for own in (self._trees, self._silver)
        )
        if not gold:
            raise PartparseError("every tree of the treebank is too long for the encoder")
        syllabus = make_syllabus(gold, silver, self._schooling.passes, seed)
        torch.manual_seed(seed)
        teacher = Teacher(encoder, syllabus.inventory, device)
        Tuner(teacher, syllabus, self.untagged, seed).run(saved, progress)
        skipped = len(self._trees) + len(self._silver) - len(gold) - len(silver)
        facts = {
            "trees": f"{len(gold):,}, of which {len(syllabus.held_out):,} are held out to score"
            + f", and {len(silver):,} silver" * bool(silver)
            + f"; without {skipped:,} too long for the encoder" * bool(skipped),
            "encoder": f"{self._schooling.encoder}; passes: {len(syllabus.passes)}",
            **examine(teacher, syllabus.held_out),
        }
        return teacher, Description(self._schooling, facts, syllabus.inventory)


def examine(teacher: Teacher, trees: Sequence[Tree]) -> dict[str, str]:
    """Its scores with the gold tags, and without."""
    tagged = [tree.tokens() for tree in trees]
    untagged = [[Token(word, "") for word, _ in tokens] for tokens in tagged]
    facts = {}
    for name, sentences in (("with tags", tagged), ("from words", untagged)):
        parses = teacher.parse(sentences)
        curve = Sweep(zip(trees, parses, strict=True))
        own, precise = curve.at(50), curve.at_precision(95)
        at_95 = precise.recall if precise else 0
        facts[name] = (
            f"precision {own.precision:.1f}, recall {own.recall:.1f}; "
            f"best F1 {curve.best_f1().f1:.1f}, recall at 95% {at_95:.1f}"
        )
    guesses = (token for parse in parses for token in parse.tokens())
    right = [a == b for a, b in zip(guesses, (t for row in tagged for t in row), strict=True)]
    facts["from words"] += f"; tags {100 * sum(right) / len(right):.1f}"
    return facts
