"""`partparse parse`: tagged or raw text to trees."""

import logging
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain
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
from partparse.cli.raw import RawOptions, load_text_parser, raw_options
from partparse.errors import InputError
from partparse.files import atomic_write
from partparse.formats import ReadOptions, format_tree, read_sentences
from partparse.formats.input.paths import files_at, list_paths
from partparse.parsing.parser import Parser, runner_of
from partparse.parsing.spreading import Spread
from partparse.parsing.streaming import Render, parse_paths
from partparse.tree import Parse

_log = logging.getLogger(__name__)
_SUFFIXES = {"brackets": ".mrg", "json": ".jsonl", "iob": ".iob", "tree": ".tree", "svg": ".svg"}

# Runs of output, and `None` after each path.
_Output = Iterator[bytes | None]


@click.command("parse")
@click.argument("files", nargs=-1, type=click.Path(allow_dash=True))
@rules_option
@theta_option
@click.option(
    "--format",
    type=click.Choice(list(_SUFFIXES)),
    default="brackets",
    show_default=True,
    help="JSON has each bracket's confidence and rule, and the dissolved guesses. Tree and SVG are "
    "drawings.",
)
@click.option(
    "-o",
    "--output-dir",
    type=click.Path(file_okay=False),
    help="Write a file here for each input file, instead of to standard output.",
)
@click.option("--skip-done", is_flag=True, help="Leave out the files whose output is there.")
@raw_options
@click.option(
    "--fix-spelling", is_flag=True, help="Correct raw text first. Needs partparse[spell]."
)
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
      partparse parse corpus/ --rules my.rules -o parsed/ --jobs 4 --skip-done
    """
    if skip_done and not output_dir:
        raise click.UsageError("--skip-done needs --output-dir")
    if fix_spelling and not raw:
        raise click.UsageError("--fix-spelling needs --raw")
    paths = list_paths(files or "-")
    targets = _plan(paths, Path(output_dir), _SUFFIXES[format], skip_done) if output_dir else {}
    inputs, spread = targets.values() if output_dir else paths, Spread(jobs, scheduler)
    if raw:
        from partparse.text.streaming import RawInput

        text_parser, correct = load_text_parser(rules, theta, raw), None
        if fix_spelling:
            from partparse.spelling.filter import corrector

            correct = corrector(text_parser)
        text = RawInput(text_parser, options, raw.tokenized, correct)
        parses: Callable[[str], Iterable[Parse]] = text.parses
        write: Callable[..., _Output] = text.output
    else:
        parser = load_parser(rules, theta)
        parses, write = (
            partial(_parses, parser, options),
            partial(parse_paths, runner_of(parser), options=options),
        )
    if format == "svg":
        output = _pictures(map(parses, inputs), one_each=bool(output_dir))
    else:
        output = write(inputs, render=_renderer(format, bool(output_dir)), spread=spread)
    for target in targets:
        with atomic_write(target) as stream:
            stream.writelines(iter(output.__next__, None))
    for data in filter(None, output):
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()


def _parses(parser: Parser, options: ReadOptions, path: str) -> Iterator[Parse]:
    return parser.parse_many(read_sentences(path, options))


def _renderer(format: str, to_files: bool) -> Render | None:
    if format != "tree":
        return None if format == "brackets" else partial(format_tree, format=format)
    from shutil import get_terminal_size

    from partparse.drawing.figures import draw_text

    on_screen = sys.stdout.isatty() and not to_files
    return partial(draw_text, width=get_terminal_size().columns if on_screen else None)


def _pictures(paths: Iterable[Iterable[Parse]], one_each: bool) -> _Output:
    """A picture gives its size first, so it cannot be written before its last tree is drawn."""
    from partparse.drawing.figures import svg_document

    for parses in paths if one_each else [chain.from_iterable(paths)]:
        yield svg_document(parses).encode()
        yield None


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
