"""Keeps every command from overwriting the files that it reads."""

import os
import sys
from collections.abc import Collection, Iterator
from typing import Any

import click

from partparse.cli.options import extra_rules
from partparse.formats.output_paths import check_outputs
from partparse.parsing.loading import BUNDLED, DEFAULT_RULES, locate, tagger_beside
from partparse.support.files import file_id, is_stream

_OUTPUT_PARAMETERS = ("output", "output_dir", "plot")


class GuardedCommand(click.Command):
    """A command that refuses to run if `output` or standard output is one of its input files.

    `rewrites` names the argument, if any, whose file the command may edit in place.
    """

    def __init__(self, *arguments: Any, rewrites: str | None = None, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self._rewrites = rewrites

    def invoke(self, ctx: click.Context) -> Any:
        output = ctx.params.get("output")
        with ctx.scope(cleanup=False):  # `files_read` looks up the current context
            outputs = [] if output is None or self._is_in_place(output, ctx) else [output]
            outputs += filter(None, [ctx.params.get("plot")])
            check_outputs(["-", *outputs], files_read())
        return super().invoke(ctx)

    def _is_in_place(self, output: str, context: click.Context) -> bool:
        if not self._rewrites or is_stream(output) or not file_id(output):
            return False
        file = context.params[self._rewrites]
        return file_id(output) == file_id(sys.stdin if file == "-" else file)


def files_read(excluding: Collection[str] = ()) -> Iterator[str]:
    """Yield each path that the running command may read. `excluding` names parameters to skip."""
    context = click.get_current_context()
    yield from extra_rules()
    for parameter in context.command.params:
        if parameter.name in context.params and parameter.name not in (
            *_OUTPUT_PARAMETERS,
            *excluding,
        ):
            yield from _paths_named_by(parameter, context.params[parameter.name])


def _paths_named_by(parameter: click.Parameter, value: Any) -> Iterator[str]:
    """Yield the paths that a parameter's value stands for. "-" is standard input.

    A parameter holds paths if its type is `click.Path`, or its metavar is FILE or PATH. Options
    that take either a path or a built-in name, such as `--rules english`, each have a case here.
    """
    match parameter.name, value:
        case "rules", None:
            yield from _grammar_files(
                DEFAULT_RULES if os.path.isfile(DEFAULT_RULES) else BUNDLED[0]
            )
        case "rules" | "against", str():
            yield from _grammar_files(value)
        case "tagger", str():
            yield locate(value) if value in BUNDLED else value
        case "encoder", str():
            yield value
        case "heads", str():
            from partparse.learning.heads import names_a_table

            yield from [] if names_a_table(value) else [value]
        case "model", str():
            from partparse.spelling.model import UNIFORM, locate_model

            yield from [] if value == UNIFORM else [locate_model(value)]
        case _, () if isinstance(parameter, click.Argument):  # no input file was named
            yield "-"
        case _ if isinstance(parameter.type, click.Path) or parameter.metavar in ("FILE", "PATH"):
            if isinstance(value, tuple):
                yield from map(os.fspath, value)
            elif value:
                yield os.fspath(value)


def _grammar_files(rules: str) -> tuple[str, str]:
    return locate(rules), tagger_beside(rules)
