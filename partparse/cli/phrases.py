"""`partparse phrases`: text, tables of texts or trees to a table of phrases."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from operator import itemgetter

import click

from partparse.cli.guard import GuardedCommand
from partparse.cli.output import OutputChunks
from partparse.cli.tables import TableJob, table_options
from partparse.errors import PartparseError
from partparse.extraction.row_makers import PhraseRowMaker
from partparse.phrases.model import Phrase, PhraseFilter, Row, read_labels

_COUNT_COLUMNS = ("count", "label", "text")


def _check_pattern(_: click.Context, __: click.Parameter, pattern: str | None) -> str | None:
    if pattern is not None:
        from partparse.phrases.tgrep import compile_pattern

        try:
            compile_pattern(pattern)
        except PartparseError as error:
            raise click.BadParameter(str(error)) from None
    return pattern


@click.command("phrases", cls=GuardedCommand)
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
@table_options
def command(
    job: TableJob,
    labels: tuple[str, ...],
    base: bool,
    outermost: bool,
    match: str | None,
    count: bool,
) -> None:
    """List the phrases of text, a row for each.

    The input is plain text, a table of texts, tagged text, or trees that are already parsed.

    \b
    Example:
      echo "The committee met in Paris." | partparse phrases
      partparse phrases reviews.csv --field text --id review_id --label NP --base --format csv
      partparse phrases parsed.mrg --match 'NP > PP' --count
    """
    maker = PhraseRowMaker(PhraseFilter(read_labels(labels), base, outermost, match))
    if count:
        counts = job.results(maker, partial(_count, len(job.keep)))
        job.write(_COUNT_COLUMNS, _by_frequency(counts, job.formatter(_COUNT_COLUMNS)))
    else:
        job.write_rows(maker)


def _count(kept: int, rows: list[Row]) -> Counter[Row]:
    """Count the rows by their label, their text, and the values of the last `kept` columns."""
    key = itemgetter(*map(Phrase._fields.index, _COUNT_COLUMNS[1:]), *range(-kept, 0))
    return Counter(map(key, rows))


def _by_frequency(
    results: Iterator[Counter[Row] | None], write: Callable[[list[Row]], bytes]
) -> OutputChunks:
    total: Counter[Row] = Counter()
    for counts in results:
        if counts is None:
            yield write([(count, *phrase) for phrase, count in total.most_common()])
            yield None
            total.clear()
        else:
            for key, count in counts.items():  # a wrapped phrase is the same phrase
                total[key[0], " ".join(key[1].split()), *key[2:]] += count
