"""`partparse parse`: tagged text to trees."""

import logging
import os
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import click

from partparse.cli.inputs import tagged_options
from partparse.cli.options import (
    jobs_option,
    load_parser,
    rules_option,
    scheduler_option,
    theta_option,
)
from partparse.errors import InputError
from partparse.files import atomic_write
from partparse.formats import ReadOptions, format_tree
from partparse.formats.paths import files_at, list_paths
from partparse.parsing.spreading import Spread
from partparse.parsing.streaming import Render, parse_paths

_log = logging.getLogger(__name__)
_SUFFIXES = {"brackets": ".mrg", "json": ".jsonl", "iob": ".iob"}


@click.command("parse")
@click.argument("files", nargs=-1, type=click.Path(allow_dash=True))
@rules_option
@theta_option
@click.option(
    "--format",
    type=click.Choice(list(_SUFFIXES)),
    default="brackets",
    show_default=True,
    help="JSON has each bracket's confidence and rule, and the dissolved guesses.",
)
@click.option(
    "-o",
    "--output-dir",
    type=click.Path(file_okay=False),
    help="Write a file here for each input file, instead of to standard output.",
)
@click.option("--skip-done", is_flag=True, help="Leave out the files whose output is there.")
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
    jobs: int,
    scheduler: str | None,
    options: ReadOptions,
) -> None:
    """Parse tagged text from files, folders or standard input.

    \b
    Example:
      echo "The/DT committee/NN met/VBD in/IN Paris/NNP ./." | partparse parse
      partparse parse corpus/ --rules my.rules -o parsed/ --jobs 4 --skip-done
    """
    if skip_done and not output_dir:
        raise click.UsageError("--skip-done needs --output-dir")
    paths = list_paths(files or "-")
    targets = _plan(paths, Path(output_dir), _SUFFIXES[format], skip_done) if output_dir else {}
    parser, spread = load_parser(rules, theta), Spread(jobs, scheduler)
    inputs = targets.values() if output_dir else paths
    output = parse_paths(parser, inputs, options, _renderer(format), spread)
    for target in targets:
        with atomic_write(target) as stream:
            stream.writelines(iter(output.__next__, None))
    for data in filter(None, output):
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()


def _renderer(format: str) -> Render | None:
    return None if format == "brackets" else partial(format_tree, format=format)


def _plan(paths: list[str], folder: Path, suffix: str, skip_done: bool) -> dict[Path, str]:
    """Each output file to write, with its input."""
    if "-" in paths:
        raise click.UsageError("--output-dir needs input files, to name the output after")
    inputs = [(file, name) for path in paths for file, name in _named_files(path, folder)]
    existing = {os.path.realpath(file) for file, _ in inputs}
    plan: dict[Path, str] = {}
    for file, name in inputs:
        target = folder / Path(name.removesuffix(".gz")).with_suffix(suffix)
        if target in plan or os.path.realpath(target) in existing:
            other = f"is also that of {plan[target]}" if target in plan else "is an input file"
            raise InputError(f"its output {target} {other}; rename it, or use another folder", file)
        plan[target] = file
    left = {target: file for target, file in plan.items() if not (skip_done and target.exists())}
    if len(left) < len(plan):
        _log.info("skipping %d finished files of %d", len(plan) - len(left), len(plan))
    return left


def _named_files(path: str, output: Path) -> Iterator[tuple[str, str]]:
    if not os.path.isdir(path):
        yield path, os.path.basename(path)
        return
    nested = Path(path).resolve() in output.resolve().parents
    for file in files_at(path):
        if not (nested and output.resolve() in Path(file).resolve().parents):
            yield file, os.path.relpath(file, path)
