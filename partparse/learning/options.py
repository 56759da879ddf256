"""The settings of learning, and the checks on them."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from partparse.errors import PartparseError, check_percent
from partparse.formats import ReadOptions
from partparse.formats.options import DEFAULTS
from partparse.grammar.content import GUIDES, METHODS
from partparse.grammar.guide import GuideSizes

PathName = str | os.PathLike[str]
TagClasses = dict[str, tuple[str, ...]]  # the tags of each class, by its name
PathsOrItems = PathName | Iterable[Any]  # a path, several paths, or the trees or sentences


class GuideConfig(NamedTuple):
    """The size of a guide, and how long and how fast it is trained."""

    sizes: GuideSizes
    passes: int  # for half a million tokens; a smaller text gets more, and a larger a few less
    learning_rate: float = 0.006
    # An extra input for a guide that tags. It lists words by the tags that they can have, as in
    # {"NN VB": ["walk", "run"]}.
    lexicon: Mapping[str, list[str]] = {}
    muon: bool = False  # whether Muon takes Adam's place for the hidden layers
    # Passes over silver trees are shared out among so many copies of the guide, whose weights are
    # often averaged. With a core for each, there are so many times the passes in the same time.
    replicas: int = 1
    checkpoints: Path | None = None  # a folder that keeps the state of training after each pass


GUIDE_CONFIGS = {
    "small": GuideConfig(GuideSizes(embedding=64, hidden=96, layers=1, gap=96), passes=14),
    "large": GuideConfig(GuideSizes(embedding=96, hidden=128, layers=2, gap=128), passes=16),
}


class Ablations(NamedTuple):
    """The switches of the classic method, as `learn` explains them."""

    most_frequent: bool = False
    depth_one: bool = False
    underspecify: bool = True


class LearnOptions(NamedTuple):
    """Everything that decides which grammar a treebank gives. `learn` explains the fields."""

    theta: float | None = None
    precision: float | None = None
    method: str = "scaffold"
    guide: str | None = None
    max_rules: int | None = None
    silver: PathsOrItems = ()
    tagged: PathsOrItems = ()
    tagger: bool = False
    heads: PathName = "auto"
    examples: bool = True
    ablations: Ablations = Ablations()
    read_options: ReadOptions = DEFAULTS
    seed: int = 0
    guide_config: GuideConfig | None = None  # in the place of the one that `guide` names
    classes: TagClasses | None = None  # in the place of those that would be learned

    def check(self, jobs: int) -> None:
        """Refuse values that are out of range, and settings that contradict each other."""
        classic, max_rules = self.method == "classic", self.max_rules
        for name, value in (("θ", self.theta), ("precision", self.precision)):
            if value is not None:
                check_percent(value, name)
        if self.method not in METHODS:
            raise PartparseError(
                f"unknown method {self.method!r}; choose from {', '.join(METHODS)}"
            )
        if self.theta is not None and self.precision is not None:
            raise PartparseError("give θ or a precision, not both: the precision chooses θ")
        if not classic and self.ablations != Ablations():
            raise PartparseError("the ablations belong to the classic method")
        if self.seed < 0 or jobs == 0:
            raise PartparseError("the seed cannot be negative, and jobs cannot be 0")
        if self.guide not in (None, *GUIDES):
            raise PartparseError(f"unknown guide {self.guide!r}; choose from {', '.join(GUIDES)}")
        if max_rules is not None and (not isinstance(max_rules, int) or max_rules < 1):
            raise PartparseError(f"the most rules is a number from 1, not {max_rules!r}")
        if classic and (self.guide in GUIDE_CONFIGS or max_rules):
            raise PartparseError("a guide and a limit on rules belong to the scaffold method")
        if (classic or self.guide == "none") and (self.silver or self.tagged):
            raise PartparseError("silver trees and tagged text need a guide, and there is none")
        if self.tagged and not self.tagger:
            raise PartparseError("tagged text teaches the guide to tag, so it needs --tagger")
