"""Refusing, before any work is done, an output that cannot be written or that is also read."""

import os
import sys
from collections.abc import Iterable

from partparse.errors import InputError
from partparse.formats.input.paths import STDIN_NAME, files_at
from partparse.support.files import descriptor_of, file_id, is_stream

_Paths = Iterable[str | os.PathLike[str]]
_STDOUT_NAME = "<stdout>"


def check_outputs(outputs: _Paths, inputs: _Paths) -> None:
    """Raise an error if an output is not writable or is, by any name, one of the input files.

    "-" is standard output or input. Input folders are searched only if an output exists already.
    """
    output_of_id = {}
    for output in map(os.fsdecode, outputs):
        if output != "-":
            _check_writable(output)
        if identity := file_id(sys.stdout if output == "-" else output):
            output_of_id[identity] = output
    for path in map(os.fsdecode, inputs) if output_of_id else ():
        for file in files_at(path, quiet=True):
            identity = file_id(sys.stdin if file == "-" else file)
            if identity in output_of_id:
                _refuse_overwrite(output_of_id[identity], file, in_folder=file != path)


def _refuse_overwrite(output: str, file: str, in_folder: bool) -> None:
    name = STDIN_NAME if file == "-" else file
    if output != "-":
        alias = f", read as {name}" * (name != output)
        raise InputError(f"this is an input file{alias}; rename it, or write elsewhere", output)
    if os.fstat(sys.stdout.fileno()).st_size:
        raise InputError(f"this is an input file, {name}; send the output elsewhere", _STDOUT_NAME)
    if not in_folder:  # an empty file in an input folder is new, and reading passes over it
        cause = f"this is an input file, {name}, and `>` has emptied it; send the output elsewhere"
        raise InputError(cause, _STDOUT_NAME)


def _check_writable(output: str) -> None:
    if cause := _why_unwritable(output):
        raise InputError(f"cannot write there: {cause}", output)


def _why_unwritable(output: str) -> str | None:
    if (descriptor := descriptor_of(output)) is not None:
        return None if _is_open_to_write(descriptor) else "it is not open for writing"
    if os.path.isdir(target := os.path.realpath(output)):
        return "this is a folder"
    if is_stream(output):
        return None if os.access(output, os.W_OK) else "permission denied"
    if os.path.islink(target):
        return "its links run in a circle"
    folder = os.path.dirname(target)  # a file is replaced by a new one beside it
    while not os.path.lexists(folder) and folder != os.path.dirname(folder):
        folder = os.path.dirname(folder)
    if not os.path.isdir(folder) or not os.access(folder, os.W_OK | os.X_OK):
        return f"{folder} is not a writable folder"
    return None


def _is_open_to_write(descriptor: int) -> bool:
    import fcntl  # every system that has /dev/fd has it

    try:
        return bool(fcntl.fcntl(descriptor, fcntl.F_GETFL) & (os.O_WRONLY | os.O_RDWR))
    except OSError:
        return False
