"""The options that choose a grammar, a θ and workers."""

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
_PRECISION, _EXTRA_RULES = "partparse.precision", "partparse.extra_rules"


class _Percent(click.FloatRange):
    name = "percent"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        if math.isnan(number):
            self.fail("nan is not in the range 0<=x<=100.", param, ctx)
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
    help="Dissolve brackets whose chance of being wrong is higher.  [default: the grammar's]",
)
_precision_option = click.option(
    "--precision",
    type=PERCENT,
    expose_value=False,
    callback=lambda context, _, value: context.meta.update({_PRECISION: value}),
    help="Keep so few brackets that this percentage of them is right. It chooses θ.",
)
params_option = click.option(
    "--params",
    "params_file",
    type=click.Path(dir_okay=False),
    help="An evalb parameter file.  [default: ignore punctuation; ADVP equals PRT]",
)
scheduler_option = click.option(
    "--scheduler", metavar="ADDRESS", help="Work on a Dask cluster, such as tcp://host:8786."
)


def rules_option(command: Callable[..., Any]) -> Callable[..., Any]:
    """The command gets `rules`. `--extra-rules` goes straight to the parser that it loads."""
    return _rules_option(extra_rules_option(command))


def theta_option(command: Callable[..., Any]) -> Callable[..., Any]:
    """The command gets `theta`. `--precision` goes straight to the parser that it loads."""
    return _theta_option(_precision_option(command))


def jobs_option(
    default: int, exact: bool = True
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    return click.option(
        "--jobs",
        "-j",
        type=int,
        default=default,
        show_default=True,
        callback=_check_jobs,
        help="Cores to use; -1 means all." + " The output does not depend on it." * exact,
    )


def choose_rules(rules: str | None) -> str:
    """The grammar that `--rules` names, or else the default one."""
    if rules is None and not os.path.exists(DEFAULT_RULES):
        _log.info("there is no %s, so using the bundled english grammar", DEFAULT_RULES)
        return "english"
    if rules is not None and not os.path.exists(locate(rules)):
        raise InputError("no such rule file; `partparse learn` makes one", rules)
    return rules or DEFAULT_RULES


def given_encoding() -> str | None:
    """`--encoding`, which also serves a rule file that is not in UTF-8."""
    encoding: str | None = click.get_current_context().params.get("read_encoding")
    return encoding


def extra_rules() -> tuple[str, ...]:
    paths: tuple[str, ...] = click.get_current_context().meta.get(_EXTRA_RULES, ())
    return paths


def colour() -> bool | None:
    """For `click.echo`: none if the user says so, and else for a terminal."""
    return False if os.environ.get("NO_COLOR") else None


def parser_settings() -> dict[str, Any]:
    """The keyword arguments of both parsers that the running command has options for."""
    precision = click.get_current_context().meta.get(_PRECISION)
    return {"precision": precision, "encoding": given_encoding(), "extra_rules": extra_rules()}


def chosen_runner(rules: str | None, theta: float | None) -> Runner:
    return load_runner(choose_rules(rules), theta, **parser_settings())
