"""How a command meets the operating system: streams, notices and exit status."""

import logging
import sys

import click

from partparse.errors import PartparseError


def run(command: click.Command) -> None:
    """Run a command as the whole process."""
    logging.basicConfig(format="partparse: %(message)s")
    logging.getLogger("partparse").setLevel(logging.INFO)
    try:
        command()
    except (PartparseError, OSError) as error:
        sys.exit(f"partparse: error: {error}")
