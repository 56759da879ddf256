"""Where a command's results go: to standard output, or to a file for each input file."""

import logging
import os
import sys
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path
from typing import Any

import click

from partparse.cli.guard import files_read
from partparse.cli.progress import Progress
from partparse.errors import InputError
from partparse.formats.input.paths import Stream, files_at, list_paths
from partparse.formats.output_paths import check_outputs
from partparse.support.files import atomic_write

_log = logging.getLogger(__name__)

# Runs of output, and `None` after each input.
Output = Iterator[bytes | None]


def output_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """The command gets `output_dir` and `skip_done`."""
    folder = click.option(
        "-o",
        "--output-dir",
        type=click.Path(file_okay=False),
        help="Write a file here for each input file, instead of to standard output.",
    )
    skip = click.option(
        "--skip-done", is_flag=True, help="Leave out the files whose output is there."
    )
    return folder(skip(command))


class Job:
    """The inputs that are to be read, and the place of each one's output."""

    def __init__(
        self, files: tuple[str, ...], output_dir: str | None, suffix: str, skip_done: bool
    ) -> None:
        if skip_done and not output_dir:
            raise click.UsageError("--skip-done needs --output-dir")
        paths = list_paths(files or "-")
        self._targets = _plan(paths, Path(output_dir), suffix, skip_done) if output_dir else {}
        self.paths = list(self._targets.values()) if output_dir else paths
        self._progress = Progress(self.paths)

    def inputs(self) -> Iterator[Iterator[Stream]]:
        """The files of each path. Reading them moves the progress bar."""
        return map(self._progress.streams, self.paths)

    def write(self, output: Output) -> None:
        with self._progress:
            for target in self._targets:
                with atomic_write(target) as stream:
                    stream.writelines(iter(output.__next__, None))
            for data in filter(None, output):
                self._progress.make_way()
                sys.stdout.buffer.write(data)
                sys.stdout.buffer.flush()


def _plan(paths: list[str], folder: Path, suffix: str, skip_done: bool) -> dict[Path, str]:
    """Each output file to write, with its input."""
    if "-" in paths:
        raise click.UsageError("--output-dir needs input files, to name the output after")
    inputs = [(file, name) for path in paths for file, name in _named_files(path, folder)]
    plan: dict[Path, str] = {}
    for file, name in inputs:
        target = folder / Path(name.removesuffix(".gz")).with_suffix(suffix)
        if target in plan:
            cause = f"its output {target} is also that of {plan[target]}"
            raise InputError(f"{cause}; rename it, or use another folder", file)
        plan[target] = file
    check_outputs(plan, chain(plan.values(), files_read(but=["files"])))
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
