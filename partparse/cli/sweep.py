"""`partparse sweep`: score a grammar over a range of θ."""

import json

import click

from partparse.cli.guard import GuardedCommand
from partparse.cli.inputs import treebank_options
from partparse.cli.options import json_option, params_option, rules_option
from partparse.cli.retag import RetagOptions, parse_gold, retag_options
from partparse.formats import ReadOptions
from partparse.scoring.params import read_params
from partparse.scoring.sweep import Sweep, SweepPoint

_THETAS = (1, 2, 4, 6, 8, 11, 16, 21, 26, 35, 50, 65, 80, 100)
_HEADINGS = ("θ", "precision", "recall", "F0.4", "F1", "complete")


@click.command("sweep", cls=GuardedCommand)
@click.argument("gold", type=click.Path(allow_dash=True))
@rules_option
@retag_options
@params_option
@json_option
@treebank_options
def command(
    gold: str,
    rules: str | None,
    retag: RetagOptions | None,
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
    runner, pairs = parse_gold(gold, options, rules, theta=None, retag=retag)
    curve = Sweep(pairs, params)
    grammar_theta = runner.max_error  # not `theta`: a classic grammar dissolves nothing at its θ
    points = [curve.at(theta) for theta in sorted({*_THETAS, grammar_theta})]
    at_95, best = curve.at_precision(95), curve.best_f1()
    if as_json:
        summary = {
            "theta": runner.theta,
            "points": [point._asdict() for point in points],
            "recall_at_95": at_95.recall if at_95 else 0.0,
            "best_f1": best.f1,
            "calibration_error": curve.calibration_error(),
        }
        click.echo(json.dumps(summary))
        return
    click.echo("".join(f"{heading:>10}" for heading in _HEADINGS))
    for point in points:
        mark = "   <- the grammar's own" if point.theta == grammar_theta else ""
        click.echo(_row(point) + mark)
    reached = f"{at_95.recall:.2f} at θ = {at_95.theta:g}" if at_95 else "not reached"
    click.echo(f"\nrecall at 95% precision     {reached}")
    click.echo(f"best F1                     {best.f1:.2f} at θ = {best.theta:g}")
    click.echo(f"expected calibration error  {curve.calibration_error():.4f}")


def _row(point: SweepPoint) -> str:
    figures = (point.precision, point.recall, point.f_beta, point.f1, point.complete_trees)
    return f"{point.theta:>10g}" + "".join(f"{figure:>10.2f}" for figure in figures)
