"""`partparse report`: write a grammar's scores and errors as one HTML page."""

import logging

import click

from partparse.cli.guard import GuardedCommand
from partparse.cli.inputs import treebank_options
from partparse.cli.options import choose_rules, params_option, rules_option, theta_option
from partparse.cli.retag import RetagOptions, parse_gold, retag_options
from partparse.explaining.trace import Tracer
from partparse.formats import ReadOptions
from partparse.formats.input.paths import STDIN_NAME
from partparse.report.error_analysis import ErrorAnalysis
from partparse.report.page import render_page
from partparse.scoring.params import read_params
from partparse.support.files import atomic_write

_log = logging.getLogger(__name__)


@click.command("report", cls=GuardedCommand)
@click.argument("gold", type=click.Path(allow_dash=True))
@rules_option
@theta_option
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, allow_dash=True),
    default="report.html",
    show_default=True,
    help='Where to write the page; "-" is standard output.',
)
@click.option(
    "--sample",
    type=click.IntRange(min=0),
    default=500,
    show_default=True,
    metavar="NUMBER",
    help="How many sentences have their trees in the page. The scores always cover all.",
)
@params_option
@retag_options
@treebank_options
def command(
    gold: str,
    rules: str | None,
    theta: float | None,
    output: str,
    sample: int,
    params_file: str | None,
    retag: RetagOptions | None,
    options: ReadOptions,
) -> None:
    """Write a web page on a grammar's scores and errors.

    The grammar parses the words and tags of the trees in GOLD. The page is one file, and needs no
    network.

    \b
    Example:
      partparse report dev.mrg --rules my.rules -o report.html
    """
    rules = choose_rules(rules)
    params = read_params(params_file)
    runner, pairs = parse_gold(gold, options, rules, theta, retag)
    audit = ErrorAnalysis(Tracer(rules, runner), pairs, params)
    page = render_page(audit, STDIN_NAME if gold == "-" else gold, sample, retag is not None)
    if output == "-":
        click.echo(page, nl=False)
        return
    with atomic_write(output) as stream:
        stream.write(page.encode())
    _log.info("written to %s", output)
