"""What turns parses into the rows of a table: the interface, and its use for `phrases`."""

import logging
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence

from partparse.parsing.kernel.layout import STEP_LABEL
from partparse.parsing.runner import Runner
from partparse.phrases.model import Phrase, PhraseFilter, Row
from partparse.phrases.rows import make_rows, select
from partparse.text.batch import Batch
from partparse.text.pipeline import Pipeline
from partparse.tree import Tree

_log = logging.getLogger(__name__)


class RowMaker(ABC):
    """Makes rows with these `columns`, one of which is `record`. It is pickled for workers."""

    columns: Sequence[str]

    @abstractmethod
    def tree_rows(self, trees: Iterable[Tree], file: str = "", first: int = 1) -> list[Row]:
        """The rows of trees, which are numbered from `first` unless they come from raw text."""

    def batch_rows(self, pipeline: Pipeline, batch: Batch) -> list[Row]:
        """Parse a batch of raw text, and return its rows."""
        return self.tree_rows(pipeline.parse_batch(batch))

    def releases_gil(self, pipeline: Pipeline) -> bool:
        """Whether `batch_rows` spends its time in the kernel, so that threads can share it."""
        return False

    @abstractmethod
    def check_grammar(self, runner: Runner) -> None:
        """Warn or fail if the grammar cannot give these rows. It is called once, before parsing."""


class PhraseRowMaker(RowMaker):
    """Makes a row for each phrase that passes a filter."""

    columns = Phrase._fields

    def __init__(self, wanted: PhraseFilter) -> None:
        self._wanted = wanted

    def tree_rows(self, trees: Iterable[Tree], file: str = "", first: int = 1) -> list[Row]:
        labels, base, outermost, match, _ = self._wanted
        return [
            tuple(row._replace(file=file, sentence=number) if row.sentence is None else row)
            for number, tree in enumerate(trees, first)
            for row in tree.phrases(labels, base=base, outermost=outermost, match=match)
        ]

    def batch_rows(self, pipeline: Pipeline, batch: Batch) -> list[Row]:
        """Take the rows from the kernel's chart if possible. Building trees halves the speed."""
        if not self.releases_gil(pipeline):
            return super().batch_rows(pipeline, batch)
        runner = pipeline.runner
        brackets = pipeline.run(batch).chart.confident_brackets(
            runner.tables.symbols, runner.min_confidence
        )
        wanted = self._wanted.counting(runner.tag_set.counts_as)
        return make_rows(select(brackets, wanted), batch.source_text())

    def releases_gil(self, pipeline: Pipeline) -> bool:
        return pipeline.in_one_pass and self._wanted.match is None

    def check_grammar(self, runner: Runner) -> None:
        """Warn of wanted labels that the grammar never builds."""
        if not self._wanted.labels:
            return
        steps, symbols = runner.tables.steps, runner.tables.symbols
        numbers = {steps[step, STEP_LABEL] for step in range(len(steps))}
        known = {symbols[number - 1] for number in numbers if number}
        known.update(runner.tag_set.counts_as.values())
        folded = {label.upper() for label in known & self._wanted.labels}
        if unknown := {label for label in self._wanted.labels if label.upper() not in folded}:
            unknown -= {label.upper() for label in unknown if not label.isupper()}  # as typed
            lacking, built = (" ".join(sorted(labels)) for labels in (unknown, known))
            _log.warning("the grammar builds no %s; its labels are %s", lacking, built)
