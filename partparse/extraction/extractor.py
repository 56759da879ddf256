"""The phrases of files, a piece at a time: raw text, tagged text, or trees."""

import logging
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain
from typing import Generic, NamedTuple, TypeVar

from partparse.formats import ReadOptions, Source
from partparse.formats.input.paths import Stream
from partparse.formats.reading import report_changes
from partparse.formats.registry import FORMATS
from partparse.parallel.maps import Parallelism, parallel_map
from partparse.parsing.kernel.layout import STEP_LABEL
from partparse.parsing.runner import Runner, batches
from partparse.parsing.streaming import piece_tokens
from partparse.phrases.model import Phrase, PhraseFilter, Row
from partparse.phrases.rows import make_rows, select
from partparse.text.batch import Batch
from partparse.text.pipeline import Pipeline
from partparse.text.streaming import RawInput
from partparse.tree import Token, Tree

_log = logging.getLogger(__name__)
_Result = TypeVar("_Result")
_FLAT_TREES = 200  # after so many, a file is taken to have no phrases


class _Task(NamedTuple):
    """Work that can travel to another process. `rows` is `None` at the end of an input."""

    rows: Callable[[], list[Row]] | None
    frees_gil: bool = False


class Extractor(Generic[_Result]):
    """`finish` makes each piece's result from its rows. A parser is loaded when a file needs it.

    With `is_raw`, every file is raw text; otherwise each is looked at.
    """

    def __init__(
        self,
        wanted: PhraseFilter,
        finish: Callable[[list[Row]], _Result],
        options: ReadOptions,
        parser: Callable[[], Runner],
        text: Callable[[], RawInput],
        is_raw: bool,
    ) -> None:
        self._wanted, self._finish, self._options = wanted, finish, options
        self._parser, self._text, self._is_raw = parser, text, is_raw
        self._changes: Counter[str] = Counter()
        self._has_checked = False
        self.has_read_trees = False

    def results(
        self, inputs: Iterable[Iterable[Stream]], spread: Parallelism
    ) -> Iterator[_Result | None]:
        """In order, with `None` after each input."""
        tasks = self._tasks(inputs, spread)
        if first := next(tasks, None):
            work = partial(_do, self._finish)
            yield from parallel_map(work, chain([first], tasks), spread, first.frees_gil)
        report_changes(self._changes)

    def _tasks(self, inputs: Iterable[Iterable[Stream]], spread: Parallelism) -> Iterator[_Task]:
        for streams in inputs:
            for stream in streams:
                is_raw = self._is_raw
                if not is_raw:
                    from partparse.text.plain import look_at

                    is_raw, stream = look_at(stream, self._options)
                yield from self._read_text(stream) if is_raw else self._read(stream, spread)
            yield _Task(None)

    def _read_text(self, stream: Stream) -> Iterator[_Task]:
        text = self._text()
        self._check_labels(text.pipeline.runner)
        from_chart = text.pipeline.in_one_pass and self._wanted.match is None
        rows = chart_rows if from_chart else text_rows
        for batch in text.batches(stream):
            yield _Task(partial(rows, text.pipeline, self._wanted, batch), from_chart)

    def _read(self, stream: Stream, spread: Parallelism) -> Iterator[_Task]:
        source = Source(stream, self._options)
        size = piece_tokens(source, spread)
        if not FORMATS[source.format].has_trees:
            yield from self._parse(source.sentences(), source.name, size)
            return
        has_phrases, trees = _find_phrase(source)
        if not has_phrases:
            yield from self._parse(map(Tree.tokens, trees), source.name, size)
            return
        self.has_read_trees = True
        # Trees are cheaper to search here than to send to a worker, and may be too deep to send.
        for number, tree in enumerate(trees, 1):
            yield _Task(partial(list, tree_rows([tree], self._wanted, source.name, number)), True)
        self._changes += source.changes

    def _parse(self, sentences: Iterable[list[Token]], file: str, size: int) -> Iterator[_Task]:
        runner, number = self._parser(), 1
        self._check_labels(runner)
        for batch in batches(sentences, size):
            runner.check_tags(chain.from_iterable(batch))
            yield _Task(partial(_tagged_rows, runner, self._wanted, batch, file, number))
            number += len(batch)

    def _check_labels(self, runner: Runner) -> None:
        if self._has_checked or not self._wanted.labels:
            return
        self._has_checked = True
        steps, symbols = runner.tables.steps, runner.tables.symbols
        numbers = {steps[step, STEP_LABEL] for step in range(len(steps))}
        known = {symbols[number - 1] for number in numbers if number}
        if unknown := self._wanted.labels - known:
            lacking, built = (" ".join(sorted(labels)) for labels in (unknown, known))
            _log.warning("the grammar builds no %s; its labels are %s", lacking, built)


def chart_rows(pipeline: Pipeline, wanted: PhraseFilter, batch: Batch) -> list[Row]:
    """Straight from the kernel's arrays, for a pipeline that works in one pass."""
    runner = pipeline.runner
    engine = runner.engine()
    engine.run_words(batch.types, batch.forms)
    brackets = engine.chart.standing(runner.tables.symbols, runner.min_confidence)
    return make_rows(select(brackets, wanted), batch.wording())


def text_rows(pipeline: Pipeline, wanted: PhraseFilter, batch: Batch) -> list[Row]:
    """The same by way of trees."""
    return [tuple(row) for tree in pipeline.parse_batch(batch) for row in _phrases(tree, wanted)]


def tree_rows(trees: Iterable[Tree], wanted: PhraseFilter, file: str, first: int) -> list[Row]:
    """Trees are numbered from `first`, unless they know their place in a text."""
    return [
        (file, None, number, *phrase[3:]) if phrase.sentence is None else tuple(phrase)
        for number, tree in enumerate(trees, first)
        for phrase in _phrases(tree, wanted)
    ]


def _tagged_rows(
    runner: Runner, wanted: PhraseFilter, sentences: list[list[Token]], file: str, first: int
) -> list[Row]:
    return tree_rows(runner.parse_sentences(sentences), wanted, file, first)


def _phrases(tree: Tree, wanted: PhraseFilter) -> list[Phrase]:
    labels, base, outermost, match = wanted
    return tree.phrases(labels, base=base, outermost=outermost, match=match)


def _find_phrase(source: Source) -> tuple[bool, Iterator[Tree]]:
    """Whether the file has phrases, and its trees. Taggers write CoNLL-U and JSON without any."""
    trees, seen = source.trees(), []
    if not source.format.startswith(("conllu", "conllx", "json")):
        return True, trees
    for tree in trees:
        seen.append(tree)
        if tree.spans() or len(seen) == _FLAT_TREES:
            break
    return any(tree.spans() for tree in seen[-1:]), chain(seen, trees)


def _do(finish: Callable[[list[Row]], _Result], task: _Task) -> _Result | None:
    return finish(task.rows()) if task.rows else None
