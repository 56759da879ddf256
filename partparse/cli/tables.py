"""What the commands that write a table share: their options, reading, and writing."""

import functools
import gc
import logging
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import chain
from typing import Any, TypeVar

import click

from partparse.cli.inputs import any_input_options
from partparse.cli.options import (
    CommandFunction,
    chosen_runner,
    jobs_option,
    parser_settings,
    rules_option,
    scheduler_option,
    theta_option,
)
from partparse.cli.output import FilePlan, OutputChunks, chosen_format, output_options
from partparse.cli.raw import (
    RawOptions,
    chosen_pipeline,
    detected_raw_options,
    raw_input,
    spelling_option,
)
from partparse.extraction.extractor import Extractor
from partparse.extraction.row_makers import RowMaker
from partparse.extraction.table import format_header, format_rows
from partparse.formats import ReadOptions
from partparse.parallel.maps import Parallelism
from partparse.phrases.model import Row

_log = logging.getLogger(__name__)
_Result = TypeVar("_Result")
_SUFFIXES = {"tsv": ".tsv", "csv": ".csv", "json": ".jsonl"}
_OBJECTS_IN_A_PIECE = 50_000


@dataclass(frozen=True)
class TableJob:
    """What the command line says to read, how to parse it, and where to write the table.

    `keep` names the input's columns whose values are appended to each row.
    """

    plan: FilePlan
    format: str
    keep: tuple[str, ...]
    raw: RawOptions | None
    tagger: str | None
    rules: str | None
    theta: float | None
    precision: float | None
    fix_spelling: bool
    parallelism: Parallelism
    options: ReadOptions

    def write_rows(self, maker: RowMaker) -> None:
        """Write all the rows, as they come."""
        self.write(maker.columns, self.results(maker, self.formatter(maker.columns)))

    def results(
        self, maker: RowMaker, finish: Callable[[list[Row]], _Result]
    ) -> Iterator[_Result | None]:
        """Yield what `finish` makes of the rows of each piece, and `None` where a table ends.

        `finish` may run in another process.
        """
        gc.set_threshold(_OBJECTS_IN_A_PIECE)  # rows die young, and looking for cycles is slow
        rules, theta, raw = self.rules, self.theta, self._raw_options()
        runner = cache(partial(chosen_runner, rules, theta))
        pipeline = partial(chosen_pipeline, rules, theta, raw)
        text = cache(lambda: raw_input(pipeline(), self.options, raw, self.fix_spelling))
        extractor = Extractor(maker, finish, self.options, runner, text, bool(self.raw))
        results = extractor.results(self.plan.inputs(), self.parallelism)
        if not self.plan.has_file_for_each:
            results = chain((result for result in results if result is not None), [None])
        yield from results
        settings = rules, theta, self.precision
        if extractor.has_read_trees and settings != (None, None, None):
            _log.warning("trees are taken as they are; to parse their words, use `partparse parse`")

    def formatter(self, columns: Sequence[str]) -> Callable[[list[Row]], bytes]:
        """Return the function that prints rows of these columns, followed by the kept ones."""
        return partial(format_rows, self.format, self._with_kept(columns), kept=len(self.keep))

    def write(self, columns: Sequence[str], output: OutputChunks) -> None:
        """Write tables that `formatter` has printed. Each ends with `None`, and gets a header."""
        names = self._with_kept(columns)
        for kept, name in zip(self.keep, names[len(columns) :], strict=True):
            if name != kept:
                _log.info("the table has its own %r, so the kept column is %r", kept, name)
        self.plan.write(_with_headers(output, format_header(self.format, names)))

    def _with_kept(self, columns: Sequence[str]) -> list[str]:
        names = list(columns)
        for name in self.keep:
            while name in names:
                name = f"input_{name}"
            names.append(name)
        return names

    def _raw_options(self) -> RawOptions:
        raw = self.raw or RawOptions(self.tagger)
        if not self.keep:
            return raw
        if not (raw.layout and raw.layout.field):
            raise click.UsageError("other columns need --field, which names that of the text")
        return raw._replace(layout=raw.layout._replace(keep=self.keep))


def table_options(command: CommandFunction) -> CommandFunction:
    """Add the input files, and the options for input, grammar and output. It gets one `job`."""

    @click.argument("files", nargs=-1, type=click.Path(allow_dash=True))
    @click.option(
        "--format",
        type=click.Choice(list(_SUFFIXES), case_sensitive=False),
        default="tsv",
        show_default=True,
        help="JSON has an object a line.",
    )
    @detected_raw_options
    @click.option(
        "--keep",
        metavar="COLUMN",
        multiple=True,
        help="With --field: copy this column or key of the input to each row. Repeat it for more.",
    )
    @rules_option
    @theta_option
    @output_options
    @spelling_option
    @jobs_option(default=1)
    @scheduler_option
    @any_input_options
    @functools.wraps(command)
    def with_job(files: tuple[str, ...], format: str, keep: tuple[str, ...], **values: Any) -> Any:
        take = values.pop
        if keep and not (values["raw"] and values["raw"].layout and values["raw"].layout.field):
            raise click.UsageError("--keep needs --field, which names the column of the text")
        output = take("output")
        format = chosen_format(format, output, _SUFFIXES)
        job = TableJob(
            plan=FilePlan(files, take("output_dir"), _SUFFIXES[format], take("skip_done"), output),
            format=format,
            keep=tuple(dict.fromkeys(keep)),
            raw=take("raw"),
            tagger=take("tagger"),
            rules=take("rules"),
            theta=take("theta"),
            precision=parser_settings()["precision"],
            fix_spelling=take("fix_spelling"),
            parallelism=Parallelism(take("jobs"), take("scheduler")),
            options=take("options"),
        )
        return command(job=job, **values)

    return with_job


def _with_headers(output: OutputChunks, header: bytes) -> OutputChunks:
    """Yield each header with its first rows, so that an early error leaves no output."""
    is_new = True
    for data in output:
        if is_new:
            yield header
        yield data
        is_new = data is None
