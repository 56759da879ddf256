"""Making the rows of `chunks`, `clauses` and `terms`."""

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from itertools import chain

from partparse.errors import PartparseError
from partparse.extraction.row_makers import RowMaker
from partparse.parsing.runner import Runner, theta_for
from partparse.phrases import weights
from partparse.phrases.chunk_rows import NO_CLAUSES, chunk_rows, clause_rows
from partparse.phrases.flat import FlatParse
from partparse.phrases.model import DEFAULT_THETA, Clause, Phrase, Row
from partparse.phrases.terms import Mention, mention_rows
from partparse.text.batch import Batch
from partparse.text.pipeline import Pipeline
from partparse.tree import Tree, flatten


class _FlatRowMaker(RowMaker):
    """Keeps the rows that `theta` allows, or so few that they have the `precision`."""

    english_thetas: Sequence[Sequence[float]] = weights.NOUN_CHUNK_THETAS

    def __init__(self, theta: float | None, precision: float | None) -> None:
        self.theta = DEFAULT_THETA if theta is None else theta
        self._precision = precision

    @abstractmethod
    def rows(self, parse: FlatParse) -> list[Row]: ...

    def tree_rows(self, trees: Iterable[Tree], file: str = "", first: int = 1) -> list[Row]:
        parses = (flatten(tree, file, number) for number, tree in enumerate(trees, first))
        return list(chain.from_iterable(map(self.rows, parses)))

    def batch_rows(self, pipeline: Pipeline, batch: Batch) -> list[Row]:
        return list(chain.from_iterable(map(self.rows, pipeline.flatten_batch(batch))))

    def releases_gil(self, pipeline: Pipeline) -> bool:
        return pipeline.in_one_pass

    def check_grammar(self, runner: Runner) -> None:
        """Choose θ for a precision. Outside English, confidences are those of the brackets."""
        if self._precision is not None:
            is_english = runner.tag_set.name == "penn"
            self.theta = (
                theta_for(self._precision, self.english_thetas) if is_english else runner.theta
            )


class ChunkRowMaker(_FlatRowMaker):
    columns = Phrase._fields

    def __init__(self, theta: float | None, precision: float | None, verbs: bool) -> None:
        super().__init__(theta, precision)
        self._verbs = verbs

    def rows(self, parse: FlatParse) -> list[Row]:
        return chunk_rows(parse, self.theta, self._verbs)


class MentionRowMaker(_FlatRowMaker):
    columns = Mention._fields

    def rows(self, parse: FlatParse) -> list[Row]:
        return mention_rows(parse, self.theta)


class ClauseRowMaker(_FlatRowMaker):
    """Without `with_offsets`, a row ends with its confidence."""

    english_thetas = weights.CLAUSE_THETAS

    def __init__(self, theta: float | None, precision: float | None, with_offsets: bool) -> None:
        super().__init__(theta, precision)
        self.columns = Clause._fields[
            : None if with_offsets else Clause._fields.index("confidence") + 1
        ]

    def rows(self, parse: FlatParse) -> list[Row]:
        return [row[: len(self.columns)] for row in clause_rows(parse, self.theta)]

    def check_grammar(self, runner: Runner) -> None:
        if runner.tag_set.name == "unknown":
            raise PartparseError(NO_CLAUSES)
        super().check_grammar(runner)
