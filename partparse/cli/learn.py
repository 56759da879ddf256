"""`partparse learn`: from a treebank to a rule file."""

import os
from typing import Any

import click

from partparse.cli.inputs import treebank_options
from partparse.cli.options import PERCENT, jobs_option, scheduler_option
from partparse.errors import InputError
from partparse.formats import ReadOptions
from partparse.grammar.model import METHODS
from partparse.parsing.loading import DEFAULT_RULES
from partparse.parsing.spreading import Spread, connect


@click.command("learn")
@click.argument("treebank", nargs=-1, required=True, type=click.Path(allow_dash=True))
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False),
    default=DEFAULT_RULES,
    show_default=True,
    help="The rule file to write.",
)
@click.option(
    "-θ",
    "--theta",
    "theta",
    type=PERCENT,
    help="The highest error rate of a bracket; for the classic method, of a group (11).",
)
@click.option(
    "--precision",
    type=PERCENT,
    help="Choose θ to reach this precision on new text.  [default: 95, unless θ is given]",
)
@click.option(
    "--method",
    type=click.Choice(METHODS),
    default=METHODS[0],
    show_default=True,
    help="Classic is the method of Choi, Lim and Choi (2005).",
)
@click.option(
    "--heads",
    metavar="TABLE",
    default="auto",
    show_default=True,
    help="The head table: auto, penn, final, learned, or a file.",
)
@click.option("--most-frequent", is_flag=True, help="Classic: each group's commonest outcome only.")
@click.option("--depth-one", is_flag=True, help="Classic: rules that build one phrase only.")
@click.option(
    "--underspecify/--no-underspecify", default=True, help="Classic: retry failed groups."
)
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True, help="For chance.")
@jobs_option(default=-1)
@scheduler_option
@click.option("--quiet", "-q", is_flag=True, help="Show no progress.")
@treebank_options
def command(
    treebank: tuple[str, ...],
    output: str,
    jobs: int,
    scheduler: str | None,
    quiet: bool,
    options: ReadOptions,
    **settings: Any,
) -> None:
    """Learn a grammar from treebank files or folders.

    \b
    Example:
      partparse learn treebank/ -θ 11
      partparse learn train.mrg --precision 97 -o strict.rules
    """
    _check_output(output, treebank)
    from partparse.learning.learner import learn

    with connect(Spread(jobs, scheduler)) as jobs:
        grammar = learn(treebank, options=options, jobs=jobs, progress=not quiet, **settings)
    grammar.save(output)
    click.echo("\n".join([*grammar.notes, f"{'written to':<10} {output}"]))


def _check_output(output: str, treebank: tuple[str, ...]) -> None:
    """Fail now, not after minutes of learning."""
    if os.path.exists(output):
        if any(os.path.exists(path) and os.path.samefile(path, output) for path in treebank):
            raise InputError("this is the treebank; give the rule file another name", output)
        return
    folder = os.path.dirname(os.path.abspath(output))
    while not os.path.exists(folder):
        folder = os.path.dirname(folder)
    if not os.path.isdir(folder) or not os.access(folder, os.W_OK):
        raise InputError(f"cannot write there: {folder} is not a writable folder", output)
