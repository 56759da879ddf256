"""`partparse chunks`: the noun chunks of text, as a table."""

import click

from partparse.cli.guard import GuardedCommand
from partparse.cli.tables import TableJob, table_options
from partparse.extraction.chunk_makers import ChunkRowMaker


@click.command("chunks", cls=GuardedCommand)
@click.option("--verbs", is_flag=True, help='Also list verb groups, such as "has not been sent".')
@table_options
def command(job: TableJob, verbs: bool) -> None:
    """List the noun chunks of text, such as "the phone's battery".

    Chunks never overlap. -θ and --precision apply to their own confidence, and the default favours
    finding them.

    \b
    Example:
      echo "Great screen, fast shipping." | partparse chunks
      partparse chunks reviews.csv --field text --id review_id --output chunks.csv
    """
    job.write_rows(ChunkRowMaker(job.theta, job.precision, verbs))
