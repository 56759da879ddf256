"""`partparse phrases`: text, tables of texts or trees to a table of phrases."""

import gc
import logging
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import chain
from operator import itemgetter
from typing import Any

import click

from partparse.cli.guard import GuardedCommand
from partparse.cli.inputs import any_input_options
from partparse.cli.options import (
    chosen_runner,
    jobs_option,
    parser_settings,
    rules_option,
    scheduler_option,
    theta_option,
)
from partparse.cli.output import FilePlan, OutputChunks, output_options
from partparse.cli.raw import (
    RawOptions,
    chosen_pipeline,
    detected_raw_options,
    raw_input,
    spelling_option,
)
from partparse.errors import PartparseError
from partparse.extraction.extractor import Extractor
from partparse.extraction.table import format_header, format_rows
from partparse.formats import ReadOptions
from partparse.parallel.maps import Parallelism
from partparse.phrases.model import Phrase, PhraseFilter, Row, read_labels

_log = logging.getLogger(__name__)
_SUFFIXES = {"tsv": ".tsv", "csv": ".csv", "json": ".jsonl"}
_OBJECTS_IN_A_PIECE = 50_000
_LABEL_AND_TEXT = itemgetter(*map(Phrase._fields.index, ("label", "text")))
_Counts = Counter[tuple[str, str]]


def _check_pattern(_: click.Context, __: click.Parameter, pattern: str | None) -> str | None:
    if pattern is not None:
        from partparse.phrases.tgrep import compile_pattern

        try:
            compile_pattern(pattern)
        except PartparseError as error:
            raise click.BadParameter(str(error)) from None
    return pattern


@click.command("phrases", cls=GuardedCommand)
@click.argument("files", nargs=-1, type=click.Path(allow_dash=True))
@click.option(
    "--label",
    "labels",
    metavar="LABEL",
    multiple=True,
    help="Only phrases with this label, such as NP. Repeat it, or use commas.",
)
@click.option("--base", is_flag=True, help="Only those with no phrase of the same label inside.")
@click.option("--outermost", is_flag=True, help="Leave out those inside another that is listed.")
@click.option(
    "--match",
    metavar="PATTERN",
    callback=_check_pattern,
    help="Only those that fit a tgrep pattern, such as 'NP > PP'.",
)
@click.option("--count", is_flag=True, help="List each phrase once, the most frequent first.")
@click.option(
    "--format",
    type=click.Choice(list(_SUFFIXES), case_sensitive=False),
    default="tsv",
    show_default=True,
    help="JSON has an object a line.",
)
@detected_raw_options
@rules_option
@theta_option
@output_options
@spelling_option
@jobs_option(default=1)
@scheduler_option
@any_input_options
def command(
    files: tuple[str, ...],
    labels: tuple[str, ...],
    base: bool,
    outermost: bool,
    match: str | None,
    count: bool,
    format: str,
    raw: RawOptions | None,
    tagger: str | None,
    rules: str | None,
    theta: float | None,
    output_dir: str | None,
    skip_done: bool,
    fix_spelling: bool,
    jobs: int,
    scheduler: str | None,
    options: ReadOptions,
) -> None:
    """List the phrases of text, a row for each.

    The input is plain text, a table of texts, tagged text, or trees that are already parsed.

    \b
    Example:
      echo "The committee met in Paris." | partparse phrases
      partparse phrases reviews.csv --field text --id review_id --label NP --base --format csv
      partparse phrases parsed.mrg --match 'NP > PP' --count
    """
    gc.set_threshold(_OBJECTS_IN_A_PIECE)  # rows die young, and looking for cycles in them is slow
    job, given = (
        FilePlan(files, output_dir, _SUFFIXES[format], skip_done),
        raw or RawOptions(tagger),
    )
    columns = ("count", "label", "text") if count else Phrase._fields
    write = partial(format_rows, format, columns)
    parser = cache(partial(chosen_runner, rules, theta))
    text = cache(
        lambda: raw_input(chosen_pipeline(rules, theta, given), options, given, fix_spelling)
    )
    wanted = PhraseFilter(read_labels(labels), base, outermost, match)
    finish: Any = _count if count else write
    extractor: Extractor[Any] = Extractor(wanted, finish, options, parser, text, bool(raw))
    results = extractor.results(job.inputs(), Parallelism(jobs, scheduler))
    if not output_dir:  # one table for all
        results = chain((result for result in results if result is not None), [None])
    output = _by_frequency(results, write) if count else results
    job.write(_with_headers(output, format_header(format, columns)))
    settings = rules, theta, parser_settings()["precision"]
    if extractor.has_read_trees and settings != (None, None, None):
        _log.warning("trees are taken as they are; to parse their words, use `partparse parse`")


def _count(rows: list[Row]) -> _Counts:
    return Counter(map(_LABEL_AND_TEXT, rows))


def _by_frequency(
    results: Iterator[_Counts | None], write: Callable[[list[Row]], bytes]
) -> OutputChunks:
    total: _Counts = Counter()
    for counts in results:
        if counts is None:
            yield write([(count, *phrase) for phrase, count in total.most_common()])
            yield None
            total.clear()
        else:
            for (label, text), count in counts.items():  # a wrapped phrase is the same phrase
                total[label, " ".join(text.split())] += count


def _with_headers(output: OutputChunks, header: bytes) -> OutputChunks:
    """Yield each header with its first rows, so that an early error leaves no output."""
    is_new = True
    for data in output:
        if is_new:
            yield header
        yield data
        is_new = data is None
