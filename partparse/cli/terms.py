"""`partparse terms`: what a pile of text is about."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import replace

import click

from partparse.cli.guard import GuardedCommand
from partparse.cli.output import OutputChunks
from partparse.cli.tables import TableJob, table_options
from partparse.extraction.chunk_makers import MentionRowMaker
from partparse.extraction.term_counts import Term, TermCounter, TypicalTerm
from partparse.phrases.model import Row
from partparse.support.files import atomic_write

_log = logging.getLogger(__name__)
_BARS, _BARS_IN_A_GROUP = 20, 10  # without --top


def _check_plot(_: click.Context, __: click.Parameter, path: str | None) -> str | None:
    if path is not None and not path.lower().endswith(".svg"):
        raise click.BadParameter("the chart is SVG, so its name must end in .svg")
    return path


@click.command("terms", cls=GuardedCommand)
@click.option(
    "--by",
    metavar="COLUMN",
    help="With --field: list what is typical of each value of this column, against the rest.",
)
@click.option("--top", type=click.IntRange(1), metavar="N", help="Only the first N, of each group.")
@click.option(
    "--plot",
    type=click.Path(dir_okay=False),
    metavar="FILE.svg",
    callback=_check_plot,
    help="Also draw the first terms as a bar chart.",
)
@table_options
def command(job: TableJob, by: str | None, top: int | None, plot: str | None) -> None:
    """Count what text is about, the most frequent term first.

    A term is a noun chunk without its determiners, in the singular and in lower case.

    \b
    Example:
      partparse terms reviews.csv --field text --top 20 --plot terms.svg
      partparse terms reviews.csv --field text --by stars
    """
    layout = job.raw and job.raw.layout
    if by is not None and not (layout and layout.field):
        raise click.UsageError("--by needs --field, which names the column of the text")
    if by is not None and job.keep:
        raise click.UsageError("give --by or --keep, not both")
    if plot and (job.keep or job.plan.has_file_for_each):
        raise click.UsageError("--plot draws one table, so leave out --keep and --output-dir")
    reading = job if by is None else replace(job, keep=(by,))
    if job.raw and layout:  # ids may repeat, so records are told apart by their numbers
        reading = replace(reading, raw=job.raw._replace(layout=layout._replace(id=None)))
    mentions = reading.results(MentionRowMaker(job.theta, job.precision), list)
    columns = Term._fields if by is None else TypicalTerm._fields
    write = job.formatter(columns)

    def tables() -> OutputChunks:
        for counter in _counters(mentions):
            if by is not None and counter.group_count == 1:
                _log.warning("every record has the same %s, so no term is typical of a group", by)
            rows: Sequence[Row] = counter.commonest(top) if by is None else counter.typical(top)
            yield from (write(list(map(tuple, rows))), None)
            if plot:
                _draw(counter, by, top, plot)

    job.write(columns, tables())


def _counters(mentions: Iterator[list[Row] | None]) -> Iterator[TermCounter]:
    """Yield the counts of each table, which ends at a `None`."""
    counter = TermCounter()
    for rows in mentions:
        if rows is None:
            yield counter
            counter = TermCounter()
        else:
            counter.add(rows)


def _draw(counter: TermCounter, by: str | None, top: int | None, path: str) -> None:
    from partparse.drawing.bars import Bar, bar_chart

    panels: dict[str, list[Bar]] = {}
    if by is None:
        title = "Commonest terms, by mentions"
        panels[""] = [(term, count) for term, count, *_ in counter.commonest(top or _BARS)]
    else:
        title = f"Typical terms for each value of {by}, by keyness"
        for row in counter.typical(top or _BARS_IN_A_GROUP):
            group = "(empty)" if row.group in (None, "") else row.group
            panels.setdefault(f"{by}: {group}", []).append((row.term, row.keyness))
    with atomic_write(path) as stream:
        stream.write(bar_chart(title, panels).encode())
