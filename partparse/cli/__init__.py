"""The command line. Each command has a module of its name, with a click command named `command`.

The other modules are shared between commands:

    options     the options for the grammar, θ and parallel work, and loading the chosen grammar
    inputs      the options for the input's format and encoding
    raw, retag  the options that run a tagger first, on raw text or on the words of gold trees
    tables      what the commands that write a table share
    output      writing to standard output, or to a folder of files
    guard       refusing an output that would overwrite an input
    progress    the progress bar
    process     standard streams, error messages and exit status
    stopping    cleaning up after SIGTERM and SIGHUP
"""

from importlib import import_module

import click

from partparse.cli.process import run

# In the order in which --help lists them.
_COMMANDS = (
    "terms",
    "chunks",
    "clauses",
    "phrases",
    "learn",
    "teach",
    "parse",
    "explain",
    "diff",
    "eval",
    "sweep",
    "rules",
    "report",
    "convert",
    "spell",
)


class _LazyGroup(click.Group):
    """Imports only the command that runs, so that `parse` starts without the learner."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = import_module(f"partparse.cli.{cmd_name}").command
        return command


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="partparse")
def partparse() -> None:
    """Find the terms, chunks and phrases of text, or learn a partial parser from a treebank.

    \b
    Example:
      partparse terms reviews.csv --field text
      partparse learn treebank/ -θ 11
      partparse parse tagged.txt
    """


def main() -> None:
    run(partparse)
