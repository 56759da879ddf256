"""Where a command's results go: to standard output, to one file, or to a file for each input."""

import logging
import os
import sys
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import click
from click.core import ParameterSource

from partparse.cli.guard import files_read
from partparse.cli.options import CommandFunction
from partparse.cli.progress import InputProgress
from partparse.errors import InputError
from partparse.formats.input.paths import Stream, files_at, list_paths
from partparse.formats.output_paths import check_outputs
from partparse.support.files import atomic_write

_log = logging.getLogger(__name__)
_FILE_SUFFIXES = (".csv", ".tsv", ".json", ".jsonl", ".txt", ".mrg", ".iob", ".tree", ".svg")
_UNWRITTEN_SUFFIXES = (".xlsx", ".xls", ".parquet", ".gz", ".zip")

# Chunks of bytes to write, with a `None` to mark the end of each input's output.
OutputChunks = Iterator[bytes | None]


def output_options(command: CommandFunction) -> CommandFunction:
    """Add `--output`, `--output-dir` and `--skip-done`. The command gets an argument for each."""
    file = click.option(
        "--output",
        type=click.Path(dir_okay=False, allow_dash=True),
        help="Write everything to this one file. Without --format, its suffix chooses the format.",
    )
    folder = click.option(
        "-o",
        "--output-dir",
        type=click.Path(),
        metavar="DIRECTORY",
        callback=_check_folder,
        help="Write a file in this folder for each input file.",
    )
    skip = click.option(
        "--skip-done", is_flag=True, help="Skip each input file whose output file exists."
    )
    return file(folder(skip(command)))


def _check_folder(_: click.Context, __: click.Parameter, folder: str | None) -> str | None:
    if folder and os.path.isfile(folder):
        raise click.BadParameter(f"{folder!r} is a file; to write one file, use --output")
    return folder


def chosen_format(format: str, output: str | None, suffixes: dict[str, str]) -> str:
    """Return the format that `--format` names, or else the one with the suffix of `output`."""
    suffix = Path(output or "").suffix.lower()
    if suffix in _UNWRITTEN_SUFFIXES:
        cause = f"{suffix} files are not written; choose among {', '.join(suffixes.values())}"
        raise click.BadParameter(cause, param_hint="--output")
    if click.get_current_context().get_parameter_source("format") != ParameterSource.DEFAULT:
        return format
    return next((name for name in suffixes if suffix in (suffixes[name], f".{name}")), format)


class FilePlan:
    """The input paths that a command is to read, and where the output of each goes.

    With `output_dir`, each input file gets an output file there, with its name and `suffix`.
    Without it, everything goes to the file `output`, or else to standard output.
    """

    def __init__(
        self,
        files: tuple[str, ...],
        output_dir: str | None,
        suffix: str,
        skip_done: bool,
        output: str | None = None,
    ) -> None:
        if output and output_dir:
            raise click.UsageError("give --output or --output-dir, not both")
        if skip_done and not output_dir:
            raise click.UsageError("--skip-done needs --output-dir")
        paths = list_paths(files or "-")
        self._targets: list[Path] = []
        if output_dir:
            plan = _plan_outputs(paths, Path(output_dir), suffix, skip_done)
            self._targets, paths = list(plan), list(plan.values())
            if output_dir.lower().endswith(_FILE_SUFFIXES + _UNWRITTEN_SUFFIXES):
                _log.warning(
                    "-o names a folder, so %s will be one, with a file for each input file; "
                    "to write one file, use --output",
                    output_dir,
                )
        self.paths, self.has_file_for_each = paths, bool(output_dir)
        self._output = None if output == "-" else output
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
            if self._output:
                with atomic_write(self._output) as stream:
                    stream.writelines(filter(None, output))
            # With output files nothing is left here, and without them everything is.
            for data in filter(None, output):
                self._progress.clear_for_output()
                sys.stdout.buffer.write(data)
                sys.stdout.buffer.flush()


def _plan_outputs(paths: list[str], folder: Path, suffix: str, skip_done: bool) -> dict[Path, str]:
    """Map each output file that is still to be written to its input file."""
    if "-" in paths:
        cause = "--output-dir needs input files, to name the output after"
        raise click.UsageError(f"{cause}; to write one file, use --output")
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
