"""The rows of files, a piece at a time: raw text, tagged text, or trees."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, partial
from itertools import chain
from typing import Generic, NamedTuple, TypeVar

from partparse.extraction.row_makers import RowMaker
from partparse.formats import ReadOptions, Source
from partparse.formats.annotation import AnnotatedTree, use_upos
from partparse.formats.input.paths import Stream
from partparse.formats.reading import report_changes
from partparse.formats.registry import FORMATS
from partparse.parallel.maps import Parallelism, parallel_map
from partparse.parsing.runner import Runner, batches
from partparse.parsing.streaming import piece_tokens
from partparse.phrases.model import Row
from partparse.text.batch import Batch
from partparse.text.pipeline import Pipeline
from partparse.text.streaming import RawInput
from partparse.tree import Token, Tree

_Result = TypeVar("_Result")
_FLAT_TREES = 200  # a file that begins with so many flat trees is taken for tagged text


class _Task(NamedTuple):
    """A piece of work that can be sent to another process. `rows` is `None` after each input."""

    rows: Callable[[], list[Row]] | None
    releases_gil: bool = False


class Extractor(Generic[_Result]):
    """Reads files of any kind, and gives what `finish` makes of the rows of each piece.

    `load_runner` and `load_raw_input` are called only when a file needs them, since trees need no
    grammar. With `is_raw`, every file is raw text; otherwise each one's kind is detected. If the
    raw input's layout keeps fields, their values are appended to each row that `maker` makes.
    """

    def __init__(
        self,
        maker: RowMaker,
        finish: Callable[[list[Row]], _Result],
        options: ReadOptions,
        load_runner: Callable[[], Runner],
        load_raw_input: Callable[[], RawInput],
        is_raw: bool,
    ) -> None:
        self._maker, self._finish, self._options = maker, finish, options
        self._load_runner, self._load_raw_input, self._is_raw = load_runner, load_raw_input, is_raw
        self._changes: Counter[str] = Counter()
        self._has_checked = False
        self.has_read_trees = False

    def results(
        self, inputs: Iterable[Iterable[Stream]], parallelism: Parallelism
    ) -> Iterator[_Result | None]:
        """Yield the result of each piece in order, and `None` after each input."""
        tasks = self._tasks(inputs, parallelism)
        if first := next(tasks, None):
            work = partial(_do, self._finish)
            yield from parallel_map(work, chain([first], tasks), parallelism, first.releases_gil)
        report_changes(self._changes)

    def _tasks(
        self, inputs: Iterable[Iterable[Stream]], parallelism: Parallelism
    ) -> Iterator[_Task]:
        for streams in inputs:
            for stream in streams:
                is_raw = self._is_raw
                if not is_raw:
                    from partparse.text.plain import sniff_plain_text

                    is_raw, stream = sniff_plain_text(stream, self._options)
                yield from self._read_text(stream) if is_raw else self._read(stream, parallelism)
            yield _Task(None)

    def _read_text(self, stream: Stream) -> Iterator[_Task]:
        text = self._load_raw_input()
        pipeline, maker = text.pipeline, self._maker
        self._check_grammar(pipeline.runner)
        keeps_fields = text.layout and text.layout.keep
        rows = partial(_rows_with_kept, maker) if keeps_fields else maker.batch_rows
        for batch in text.batches(stream):
            yield _Task(partial(rows, pipeline, batch), maker.releases_gil(pipeline))

    def _read(self, stream: Stream, parallelism: Parallelism) -> Iterator[_Task]:
        source = Source(stream, self._options)
        size = piece_tokens(source, parallelism)
        if not FORMATS[source.format].has_trees:
            yield from self._parse(source.sentences(), source.name, size)
            return
        has_phrases, trees = _find_phrase(source)
        if not has_phrases:
            yield from self._parse(map(self._tokens_to_parse, trees), source.name, size)
            return
        self.has_read_trees = True
        # Trees are cheaper to search here than to send to a worker, and may be too deep to send.
        for number, tree in enumerate(trees, 1):
            rows = self._maker.tree_rows([tree], source.name, number)
            yield _Task(partial(list, rows), releases_gil=True)
        self._changes += source.changes

    def _tokens_to_parse(self, tree: Tree) -> list[Token]:
        """Return a tagged sentence with the column of tags that the grammar was learned from."""
        if isinstance(tree, AnnotatedTree) and self._grammar_options.tags == "upos":
            use_upos(tree)
        return tree.tokens()

    @cached_property
    def _grammar_options(self) -> ReadOptions:
        return self._load_runner().read_options(self._options)

    def _parse(self, sentences: Iterable[list[Token]], file: str, size: int) -> Iterator[_Task]:
        runner, number = self._load_runner(), 1
        self._check_grammar(runner)
        for batch in batches(sentences, size):
            runner.check_tags(chain.from_iterable(batch))
            yield _Task(partial(_tagged_rows, self._maker, runner, batch, file, number))
            number += len(batch)

    def _check_grammar(self, runner: Runner) -> None:
        if not self._has_checked:
            self._has_checked = True
            self._maker.check_grammar(runner)


def _tagged_rows(
    maker: RowMaker, runner: Runner, sentences: list[list[Token]], file: str, first: int
) -> list[Row]:
    return maker.tree_rows(runner.parse_sentences(sentences), file, first)


def _rows_with_kept(maker: RowMaker, pipeline: Pipeline, batch: Batch) -> list[Row]:
    """The rows of a batch, with each `KeptId` taken apart into an id and values at the end."""
    at = maker.columns.index("record")
    return [
        (*row[:at], row[at].id, *row[at + 1 :], *row[at].values)
        for row in maker.batch_rows(pipeline, batch)
    ]


def _find_phrase(source: Source) -> tuple[bool, Iterator[Tree]]:
    """Whether the file has phrases, and its trees. Taggers write CoNLL-U and JSON without any."""
    trees, seen = source.trees(), []
    if not source.format.startswith(("conllu", "conllx", "json")):
        return True, trees
    for tree in trees:
        seen.append(tree)
        if tree.spans() or len(seen) == _FLAT_TREES:
            break
    return bool(seen and seen[-1].spans()), chain(seen, trees)


def _do(finish: Callable[[list[Row]], _Result], task: _Task) -> _Result | None:
    return finish(task.rows()) if task.rows else None
