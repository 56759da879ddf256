"""`partparse sweep`: a grammar's scores over θ."""

import json

import click

from partparse.cli.guard import Guarded
from partparse.cli.inputs import treebank_options
from partparse.cli.options import params_option, rules_option
from partparse.cli.raw import Retag, parse_gold, retag_options
from partparse.formats import ReadOptions, read_trees
from partparse.scoring.params import read_params
from partparse.scoring.sweep import Point, Sweep

_THETAS = (1, 2, 4, 6, 8, 11, 16, 21, 26, 35, 50, 65, 80, 100)
_HEADINGS = ("θ", "precision", "recall", "F0.4", "F1", "complete")


@click.command("sweep", cls=Guarded)
@click.argument("gold", type=click.Path(allow_dash=True))
@rules_option
@retag_options
@params_option
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@treebank_options
def command(
    gold: str,
    rules: str | None,
    retag: Retag | None,
    params_file: str | None,
    as_json: bool,
    options: ReadOptions,
) -> None:
    """Score a grammar on gold trees over a range of θ.

    \b
    Example:
      partparse sweep dev.mrg --rules rules/grammar.rules
      partparse sweep dev.mrg --rules english --retag
    """
    params = read_params(params_file)
    parser, pairs = parse_gold(read_trees(gold, options), rules, None, retag)
    curve = Sweep(pairs, params)
    own = parser.max_error
    points = [curve.at(theta) for theta in sorted({*_THETAS, own})]
    precise, best = curve.at_precision(95), curve.best_f1()
    if as_json:
        summary = {
            "theta": parser.theta,
            "points": [point._asdict() for point in points],
            "recall_at_95": precise.recall if precise else 0.0,
            "best_f1": best.f1,
            "calibration_error": curve.calibration_error(),
        }
        click.echo(json.dumps(summary))
        return
    click.echo("".join(f"{heading:>10}" for heading in _HEADINGS))
    for point in points:
        click.echo(_row(point) + "   <- the grammar's own" * (point.theta == own))
    reached = f"{precise.recall:.2f} at θ = {precise.theta:g}" if precise else "not reached"
    click.echo(f"\nrecall at 95% precision     {reached}")
    click.echo(f"best F1                     {best.f1:.2f} at θ = {best.theta:g}")
    click.echo(f"expected calibration error  {curve.calibration_error():.4f}")


def _row(point: Point) -> str:
    return f"{point.theta:>10g}" + "".join(f"{figure:>10.2f}" for figure in point[1:])
