"""`partparse convert`: rewrite treebanks or tagged text in another format."""

import sys
from contextlib import nullcontext
from typing import BinaryIO

import click

from partparse.cli.guard import GuardedCommand
from partparse.cli.inputs import any_input_options
from partparse.errors import InputError, PartparseError
from partparse.formats import OUTPUT_FORMATS, ReadOptions, Source, format_tree, open_sources
from partparse.formats.reading import nothing_found
from partparse.support.files import atomic_write


@click.command("convert", cls=GuardedCommand)
@click.argument("inputs", metavar="[INPUT]...", nargs=-1, type=click.Path(allow_dash=True))
@click.option(
    "--to",
    "format",
    type=click.Choice(OUTPUT_FORMATS, case_sensitive=False),
    default="brackets",
    show_default=True,
    help="Output format: one sentence a line, or for iob one token a line.",
)
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, allow_dash=True),
    default="-",
    help="Write this file, and only if all input could be read.  [default: standard output]",
)
@any_input_options
def command(inputs: tuple[str, ...], format: str, output: str, options: ReadOptions) -> None:
    """Convert treebanks or tagged text to a clean, plain format.

    INPUT is a file, a folder, or a .gz or .zip archive; without it, standard input is read.

    \b
    Example:
      partparse convert corpus/ --drop-label CAPTION > train.mrg
      partparse convert dev.mrg --to tagged > dev.txt
    """
    paths = list(inputs) or ["-"]
    with nullcontext(sys.stdout.buffer) if output == "-" else atomic_write(output) as stream:
        written = sum(_write(source, format, stream) for source in open_sources(paths, options))
        if not written:
            raise nothing_found("sentences", paths)


def _write(source: Source, format: str, stream: BinaryIO) -> int:
    """Write the sentences of one input file, and return how many were written."""
    written = 0
    for line, tree in source.numbered_trees(flat=True):
        try:
            text = format_tree(tree, format)
        except PartparseError as error:
            source.refuse(InputError(str(error), source.name, line))
            continue
        stream.write(text.encode())
        written += 1
        if source.live:  # someone may be waiting for each answer
            stream.flush()
    return written
