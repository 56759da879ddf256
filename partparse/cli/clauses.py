"""`partparse clauses`: who did what, as a table."""

import click

from partparse.cli.guard import GuardedCommand
from partparse.cli.tables import TableJob, table_options
from partparse.extraction.chunk_makers import ClauseRowMaker


@click.command("clauses", cls=GuardedCommand)
@table_options
def command(job: TableJob) -> None:
    """List who did what: each main verb with its subject and object.

    It works with `english`, with other English grammars that have the Penn Treebank's tags and
    labels, and with grammars learned from Universal Dependencies. -θ and --precision apply to the
    confidence of a row.

    \b
    Example:
      echo "The seller has not refunded my money." | partparse clauses
      partparse clauses reviews.csv --field text --id review_id --format json
    """
    job.write_rows(ClauseRowMaker(job.theta, job.precision, with_offsets=job.format == "json"))
