"""`partparse parse`: parse tagged or raw text."""

import logging
import sys
from collections.abc import Iterable
from functools import partial
from itertools import chain
from typing import Any

import click

from partparse.cli.guard import GuardedCommand
from partparse.cli.inputs import tagged_options
from partparse.cli.options import (
    chosen_runner,
    jobs_option,
    rules_option,
    scheduler_option,
    theta_option,
)
from partparse.cli.output import FilePlan, OutputChunks, chosen_format, output_options
from partparse.cli.raw import RawOptions, chosen_pipeline, raw_input, raw_options, spelling_option
from partparse.formats import ReadOptions, format_tree, read_sentences
from partparse.parallel.maps import Parallelism
from partparse.parsing.streaming import Render, parse_inputs
from partparse.tree import Parse

_log = logging.getLogger(__name__)
_SUFFIXES = {"brackets": ".mrg", "json": ".jsonl", "iob": ".iob", "tree": ".tree", "svg": ".svg"}


@click.command("parse", cls=GuardedCommand)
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
    output: str | None,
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
    format = chosen_format(format, output, _SUFFIXES)
    plan = FilePlan(files, output_dir, _SUFFIXES[format], skip_done, output)
    render = _renderer(format, to_files=bool(output_dir or output))
    parallelism = Parallelism(jobs, scheduler)
    if format == "svg" and parallelism != Parallelism():
        _log.warning("--format svg works on one core, so it ignores --jobs and --scheduler")
    if raw:
        raw_text = raw_input(chosen_pipeline(rules, theta, raw), options, raw, fix_spelling)
        if raw.layout and raw.layout.id and format in ("iob", "svg"):
            _log.warning("--format %s has no place for an id; the other formats show it", format)
        if raw.layout and format == "tree":
            render = partial(_with_heading, render)
        if format == "svg":
            chunks = _svg_documents(map(raw_text.parses, plan.paths), one_per_path=bool(output_dir))
        else:
            chunks = raw_text.output(plan.inputs(), render, parallelism)
    else:
        runner = chosen_runner(rules, theta)
        options = runner.read_options(options)
        if format == "svg":
            parses = (runner.parse_many(read_sentences(path, options)) for path in plan.paths)
            chunks = _svg_documents(parses, one_per_path=bool(output_dir))
        else:
            chunks = parse_inputs(runner, plan.inputs(), options, render, parallelism)
    plan.write(chunks)


def _with_heading(render: Any, parse: Any) -> str:
    """Put the record and sentence number of a `TextParse` above its drawing."""
    return f"{parse.heading()}\n{render(parse)}"


def _renderer(format: str, to_files: bool) -> Render | None:
    """Return the function that turns one parse into text, for the formats that need one."""
    if format in ("brackets", "svg"):  # the kernel prints brackets, and SVG is drawn all at once
        return None
    if format != "tree":
        return partial(format_tree, format=format)
    from shutil import get_terminal_size

    from partparse.drawing.figures import draw_text

    on_screen = sys.stdout.isatty() and not to_files
    return partial(draw_text, width=get_terminal_size().columns if on_screen else None)


def _svg_documents(parses_by_path: Iterable[Iterable[Parse]], one_per_path: bool) -> OutputChunks:
    """Draw a document for each path, or one for all. SVG cannot stream: its size comes first."""
    from partparse.drawing.figures import svg_document

    for parses in parses_by_path if one_per_path else [chain.from_iterable(parses_by_path)]:
        yield svg_document(parses).encode()
        yield None
