"""The options that many commands share, and loading the grammar that they choose."""

from __future__ import annotations

import logging
import math
import os
from collections.abc import Callable
from typing import Any

import click

from partparse.errors import InputError
from partparse.parsing.loading import DEFAULT_RULES, locate
from partparse.parsing.runner import Runner, load_runner

_log = logging.getLogger(__name__)

# Keys in click's `context.meta`. These two options are stored there, where `parser_settings`
# finds them, so that no command has to pass them along.
_PRECISION, _EXTRA_RULES = "partparse.precision", "partparse.extra_rules"

CommandFunction = Callable[..., Any]
Decorator = Callable[[CommandFunction], CommandFunction]


class _Percent(click.FloatRange):
    """A range that also refuses nan, which click's comparisons let through.

    A precision of at most 1 is taken for a fraction.
    """

    name = "percent"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        if math.isnan(number):
            self.fail("nan is not in the range 0<=x<=100.", param, ctx)
        if param and param.name == "precision" and 0 < number <= 1:  # nobody wants so little
            number = round(100 * number, 10)
            _log.info("--precision is a percentage, so taking %s to mean %g", value, number)
        return number


def _check_jobs(_: click.Context, __: click.Parameter, jobs: int) -> int:
    if jobs < 1 and jobs != -1:
        raise click.BadParameter("give a number of cores, or -1 for all")
    return jobs


PERCENT = _Percent(0, 100)

_rules_option = click.option(
    "--rules",
    "-r",
    metavar="FILE",
    help="A rule file, `english`, or `none` for extra rules alone.  "
    f"[default: {DEFAULT_RULES} if it exists, else english]",
)
extra_rules_option = click.option(
    "--extra-rules",
    metavar="FILE",
    multiple=True,
    expose_value=False,
    callback=lambda context, _, paths: context.meta.update({_EXTRA_RULES: paths}),
    help="Your own rules, which fire before the grammar's. Repeat it for more files.",
)
_theta_option = click.option(
    "-θ",
    "--theta",
    "theta",
    type=PERCENT,
    help="Dissolve each bracket whose chance of being wrong is above this percentage.  "
    "[default: the grammar's]",
)
_precision_option = click.option(
    "--precision",
    type=PERCENT,
    expose_value=False,
    callback=lambda context, _, value: context.meta.update({_PRECISION: value}),
    help="Choose θ so that this percentage of the brackets is expected to be right.",
)
params_option = click.option(
    "--params",
    "params_file",
    type=click.Path(dir_okay=False),
    help="An evalb parameter file.  [default: ignore punctuation; ADVP equals PRT]",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
scheduler_option = click.option(
    "--scheduler", metavar="ADDRESS", help="Work on a Dask cluster, such as tcp://host:8786."
)


def rules_option(command: CommandFunction) -> CommandFunction:
    """Add `--rules` and `--extra-rules`. The command gets only `rules` as an argument."""
    return _rules_option(extra_rules_option(command))


def theta_option(command: CommandFunction) -> CommandFunction:
    """Add `-θ` and `--precision`. The command gets only `theta` as an argument."""
    return _theta_option(_precision_option(command))


def jobs_option(default: int, exact: bool = True) -> Decorator:
    """Make `--jobs`. `exact` says that the output is the same for any number of jobs."""
    return click.option(
        "--jobs",
        "-j",
        type=int,
        default=default,
        show_default=True,
        callback=_check_jobs,
        help="Cores to use; -1 means all."
        + (" The output does not depend on it." if exact else ""),
    )


def choose_rules(rules: str | None) -> str:
    """Return the path or name of the grammar to use: that of `--rules`, or else the default."""
    if rules is None and not os.path.exists(DEFAULT_RULES):
        _log.info("using the bundled english grammar")
        return "english"
    if rules is not None and not os.path.exists(locate(rules)):
        raise InputError("no such rule file; `partparse learn` makes one", rules)
    return rules or DEFAULT_RULES


def extra_rules() -> tuple[str, ...]:
    """Return the running command's `--extra-rules` files."""
    paths: tuple[str, ...] = click.get_current_context().meta.get(_EXTRA_RULES, ())
    return paths


def colour() -> bool | None:
    """Return `color` for `click.echo`: False under NO_COLOR, else None, for terminals only."""
    return False if os.environ.get("NO_COLOR") else None


def parser_settings() -> dict[str, Any]:
    """Return the running command's keyword arguments for `load_runner` and `load_pipeline`."""
    context = click.get_current_context()
    return {
        "precision": context.meta.get(_PRECISION),
        "encoding": context.params.get("read_encoding"),  # `--encoding` covers rule files too
        "extra_rules": extra_rules(),
    }


def chosen_runner(rules: str | None, theta: float | None) -> Runner:
    """Load the grammar that the command line chooses, for tagged text."""
    return load_runner(choose_rules(rules), theta, **parser_settings())
