"""`partparse eval`: score a file of parses, or a grammar, against gold trees."""

import json
import math
from typing import Any

import click

from partparse.cli.guard import GuardedCommand
from partparse.cli.inputs import treebank_options
from partparse.cli.options import (
    extra_rules,
    json_option,
    params_option,
    rules_option,
    theta_option,
)
from partparse.cli.retag import RetagOptions, parse_gold, retag_options
from partparse.formats import ReadOptions
from partparse.formats.annotation import projection_of
from partparse.scoring import DEFAULT_BETA, Params, Score, fit_punctuation_to_trees, score_sentence
from partparse.scoring.evaluation import score_treebank
from partparse.scoring.params import read_params


@click.command("eval", cls=GuardedCommand)
@click.argument("gold", type=click.Path(allow_dash=True))
@click.argument("test", type=click.Path(allow_dash=True), required=False)
@rules_option
@theta_option
@retag_options
@params_option
@click.option(
    "--beta",
    type=click.FloatRange(min=0),
    default=DEFAULT_BETA,
    show_default=True,
    metavar="NUMBER",
    help="The weight of recall against precision in F-beta.",
)
@json_option
@treebank_options
def command(
    gold: str,
    test: str | None,
    rules: str | None,
    theta: float | None,
    retag: RetagOptions | None,
    params_file: str | None,
    beta: float,
    as_json: bool,
    options: ReadOptions,
) -> None:
    """Score parses against gold trees.

    TEST holds a parse for each tree of GOLD; "-" is standard input. Without TEST, a grammar parses
    the words and tags of GOLD.

    \b
    Example:
      partparse eval dev.mrg parsed.mrg
      partparse eval dev.mrg --rules rules/grammar.rules -θ 11
      partparse eval dev.mrg --rules english --retag
    """
    if test is not None and ((rules, theta, retag) != (None, None, None) or extra_rules()):
        raise click.UsageError("TEST is parsed already; leave it out to use --rules, -θ or --retag")
    if [gold, test, params_file].count("-") > 1:
        raise click.UsageError("only one file can be standard input")
    if not math.isfinite(beta):
        raise click.BadParameter("must be a finite number", param_hint="--beta")
    params = read_params(params_file)
    if test is None:
        score, params, grammar_settings = _score_grammar(gold, options, rules, theta, retag, params)
    else:
        score, params = score_treebank(gold, test, params, options)
        grammar_settings = {}
    settings = {
        **grammar_settings,
        "params": params_file or "default",
        **params.to_dict(),
        "keep_function_tags": options.keep_function_tags,
        "separator": options.separator,
        "drop_labels": list(options.drop_labels),
    }
    if as_json:
        click.echo(json.dumps({**score.to_dict(beta), "settings": settings}, ensure_ascii=False))
    else:
        click.echo(f"{score.table(beta)}\n\n{_format_settings(settings)}")


def _score_grammar(
    gold: str,
    options: ReadOptions,
    rules: str | None,
    theta: float | None,
    retag: RetagOptions | None,
    params: Params,
) -> tuple[Score, Params, dict[str, Any]]:
    """Parse the gold sentences. Return the score, its `Params`, and other settings to print."""
    runner, parsed = parse_gold(gold, options, rules, theta, retag)
    pairs = list(parsed)
    params = fit_punctuation_to_trees(params, (tree for tree, _ in pairs))
    score = sum((score_sentence(tree, parse, params) for tree, parse in pairs), Score())
    tags = "predicted" if retag else "gold"
    extra = {"extra_rules": list(extra_rules())} if extra_rules() else {}
    settings = {"rules": rules or "default", **extra, "theta": runner.theta, "tags": tags}
    if projection := projection_of(tree for tree, _ in pairs):
        settings["projection"] = projection
    return score, params, settings


def _format_settings(settings: dict[str, Any]) -> str:
    shown = {
        name: _format_value(value) for name, value in settings.items() if value not in (None, [])
    }
    return "\n".join(f"{name.replace('_', ' '):<19}{text}" for name, text in shown.items())


def _format_value(value: object) -> str:
    """Format one setting: `[["ADVP", "PRT"], ["A", "B"]]` becomes "ADVP=PRT A=B"."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return " ".join("=".join(item) if isinstance(item, list) else item for item in value)
    return f"{value:g}" if isinstance(value, float) else str(value)
