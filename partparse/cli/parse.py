"""`partparse parse`: tagged or raw text to trees."""

import logging
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain
from typing import Any

import click

from partparse.cli.guard import Guarded
from partparse.cli.inputs import tagged_options
from partparse.cli.options import (
    chosen_runner,
    jobs_option,
    rules_option,
    scheduler_option,
    theta_option,
)
from partparse.cli.output import Job, Output, output_options
from partparse.cli.raw import RawOptions, chosen_pipeline, raw_input, raw_options, spelling_option
from partparse.formats import ReadOptions, format_tree, read_sentences
from partparse.parallel.maps import Parallelism
from partparse.parsing.runner import Runner
from partparse.parsing.streaming import Render, parse_inputs
from partparse.tree import Parse

_log = logging.getLogger(__name__)
_SUFFIXES = {"brackets": ".mrg", "json": ".jsonl", "iob": ".iob", "tree": ".tree", "svg": ".svg"}


@click.command("parse", cls=Guarded)
@click.argument("files", nargs=-1, type=click.Path(allow_dash=True))
@rules_option
@theta_option
@click.option(
    "--format",
    type=click.Choice(list(_SUFFIXES)),
    default="brackets",
    show_default=True,
    help="JSON has each bracket's confidence, rule and head, and the dissolved guesses. Tree and "
    "SVG are drawings.",
)
@output_options
@raw_options
@spelling_option
@jobs_option(default=1)
@scheduler_option
@tagged_options
def command(
    files: tuple[str, ...],
    rules: str | None,
    theta: float | None,
    format: str,
    output_dir: str | None,
    skip_done: bool,
    raw: RawOptions | None,
    fix_spelling: bool,
    jobs: int,
    scheduler: str | None,
    options: ReadOptions,
) -> None:
    """Parse tagged or raw text from files, folders or standard input.

    \b
    Example:
      echo "The/DT committee/NN met/VBD in/IN Paris/NNP ./." | partparse parse
      echo "The committee met in Paris." | partparse parse --raw --format tree
      partparse parse reviews.csv --field text --id review_id --format json
      partparse parse corpus/ --rules my.rules -o parsed/ --jobs 4 --skip-done
    """
    if fix_spelling and not raw:
        raise click.UsageError("--fix-spelling needs --raw")
    job = Job(files, output_dir, _SUFFIXES[format], skip_done)
    render = _renderer(format, bool(output_dir))
    if raw:
        text = raw_input(chosen_pipeline(rules, theta, raw), options, raw, fix_spelling)
        parses: Callable[[str], Iterable[Parse]] = text.parses
        write: Callable[..., Output] = text.output
        if raw.layout and format == "tree":
            render = partial(_under_heading, render)
        if raw.layout and raw.layout.id and format in ("iob", "svg"):
            _log.warning("--format %s has no place for an id; the other formats show it", format)
    else:
        parser = chosen_runner(rules, theta)
        parses, write = (
            partial(_parses, parser, options),
            partial(parse_inputs, parser, options=options),
        )
    if format == "svg":
        job.write(_pictures(map(parses, job.paths), one_each=bool(output_dir)))
    else:
        job.write(write(job.inputs(), render=render, spread=Parallelism(jobs, scheduler)))


def _under_heading(render: Any, parse: Any) -> str:
    return f"{parse.heading()}\n{render(parse)}"


def _parses(parser: Runner, options: ReadOptions, path: str) -> Iterator[Parse]:
    return parser.parse_many(read_sentences(path, options))


def _renderer(format: str, to_files: bool) -> Render | None:
    if format != "tree":
        return None if format == "brackets" else partial(format_tree, format=format)
    from shutil import get_terminal_size

    from partparse.drawing.figures import draw_text

    on_screen = sys.stdout.isatty() and not to_files
    return partial(draw_text, width=get_terminal_size().columns if on_screen else None)


def _pictures(paths: Iterable[Iterable[Parse]], one_each: bool) -> Output:
    """A picture gives its size first, so it cannot be written before its last tree is drawn."""
    from partparse.drawing.figures import svg_document

    for parses in paths if one_each else [chain.from_iterable(paths)]:
        yield svg_document(parses).encode()
        yield None
