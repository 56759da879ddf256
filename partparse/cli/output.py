"""Where a command's results go: to standard output, or to a file for each input file."""

import logging
import os
import sys
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import click

from partparse.cli.guard import files_read
from partparse.cli.options import CommandFunction
from partparse.cli.progress import InputProgress
from partparse.errors import InputError
from partparse.formats.input.paths import Stream, files_at, list_paths
from partparse.formats.output_paths import check_outputs
from partparse.support.files import atomic_write

_log = logging.getLogger(__name__)

# Chunks of bytes to write, with a `None` to mark the end of each input's output.
OutputChunks = Iterator[bytes | None]


def output_options(command: CommandFunction) -> CommandFunction:
    """Add `--output-dir` and `--skip-done`. The command gets an argument for each."""
    folder = click.option(
        "-o",
        "--output-dir",
        type=click.Path(file_okay=False),
        help="Write a file here for each input file, instead of to standard output.",
    )
    skip = click.option(
        "--skip-done", is_flag=True, help="Skip each input file whose output file exists."
    )
    return folder(skip(command))


class FilePlan:
    """The input paths that a command is to read, and where the output of each goes.

    With `output_dir`, each input file gets an output file there, with its name and `suffix`.
    Without it, everything goes to standard output.
    """

    def __init__(
        self, files: tuple[str, ...], output_dir: str | None, suffix: str, skip_done: bool
    ) -> None:
        if skip_done and not output_dir:
            raise click.UsageError("--skip-done needs --output-dir")
        paths = list_paths(files or "-")
        self._targets: list[Path] = []
        if output_dir:
            plan = _plan_outputs(paths, Path(output_dir), suffix, skip_done)
            self._targets, paths = list(plan), list(plan.values())
        self.paths = paths
        self._progress = InputProgress(self.paths)

    def inputs(self) -> Iterator[Iterator[Stream]]:
        """Yield the open files at or below each path. Reading them moves the progress bar."""
        return map(self._progress.streams, self.paths)

    def write(self, output: OutputChunks) -> None:
        """Write the chunks, which must come in the order of `paths`."""
        with self._progress:
            for target in self._targets:
                with atomic_write(target) as stream:
                    stream.writelines(iter(output.__next__, None))  # up to the end of this input
            # With output files nothing is left here, and without them everything is.
            for data in filter(None, output):
                self._progress.clear_for_output()
                sys.stdout.buffer.write(data)
                sys.stdout.buffer.flush()


def _plan_outputs(paths: list[str], folder: Path, suffix: str, skip_done: bool) -> dict[Path, str]:
    """Map each output file that is still to be written to its input file."""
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
    check_outputs(plan, chain(plan.values(), files_read(excluding=["files"])))
    pending = {target: file for target, file in plan.items() if not (skip_done and target.exists())}
    if len(pending) < len(plan):
        _log.info("skipping %d finished files of %d", len(plan) - len(pending), len(plan))
    return pending


def _named_files(path: str, output: Path) -> Iterator[tuple[str, str]]:
    """Yield each file with its name in the output folder: "in" gives ("in/a/b", "a/b")."""
    if not os.path.isdir(path):
        yield path, os.path.basename(path)
        return
    # The output of an earlier run must not be taken for input.
    output_is_inside = Path(path).resolve() in output.resolve().parents
    for file in files_at(path):
        if not (output_is_inside and output.resolve() in Path(file).resolve().parents):
            yield file, os.path.relpath(file, path)
