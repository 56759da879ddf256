"""`partparse eval`: PARSEVAL scores of a file of parses, or of a grammar."""

import json
import math
from typing import Any

import click

from partparse.cli.inputs import treebank_options
from partparse.cli.options import load_parser, params_option, rules_option, theta_option
from partparse.formats import ReadOptions, read_trees
from partparse.scoring import DEFAULT_BETA, DEFAULT_PARAMS, Params, Score, score_sentence
from partparse.scoring.evaluation import score_treebank


@click.command("eval")
@click.argument("gold", type=click.Path(allow_dash=True))
@click.argument("test", type=click.Path(allow_dash=True), required=False)
@rules_option
@theta_option
@params_option
@click.option(
    "--beta",
    type=click.FloatRange(min=0),
    default=DEFAULT_BETA,
    show_default=True,
    metavar="NUMBER",
    help="The weight of recall against precision in F-beta.",
)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@treebank_options
def command(
    gold: str,
    test: str | None,
    rules: str | None,
    theta: float | None,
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
    """
    if test is not None and (rules is not None or theta is not None):
        raise click.UsageError("TEST is parsed already; leave it out to use --rules or -θ")
    if [gold, test, params_file].count("-") > 1:
        raise click.UsageError("only one file can be standard input")
    if not math.isfinite(beta):
        raise click.BadParameter("must be a finite number", param_hint="--beta")
    params = DEFAULT_PARAMS if params_file is None else Params.read(params_file)
    if test is None:
        score, parsing = _score_grammar(gold, rules, theta, params, options)
    else:
        score, parsing = score_treebank(gold, test, params, options), {}
    settings = {
        **parsing,
        "params": params_file or "default",
        **params.to_dict(),
        "keep_function_tags": options.keep_function_tags,
        "separator": options.separator,
        "drop_labels": list(options.drop_labels),
    }
    if as_json:
        click.echo(json.dumps({**score.to_dict(beta), "settings": settings}, ensure_ascii=False))
    else:
        click.echo(f"{score.table(beta)}\n\n{_describe(settings)}")


def _score_grammar(
    gold: str, rules: str | None, theta: float | None, params: Params, options: ReadOptions
) -> tuple[Score, dict[str, Any]]:
    parser = load_parser(rules, theta)
    trees = list(read_trees(gold, options))
    pairs = zip(trees, parser.parse_many(tree.tokens() for tree in trees), strict=True)
    score = sum((score_sentence(tree, parse, params) for tree, parse in pairs), Score())
    return score, {"rules": rules or "default", "theta": parser.theta}


def _describe(settings: dict[str, Any]) -> str:
    shown = {name: _show(value) for name, value in settings.items() if value not in (None, [])}
    return "\n".join(f"{name.replace('_', ' '):<19}{text}" for name, text in shown.items())


def _show(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return " ".join("=".join(item) if isinstance(item, list) else item for item in value)
    return f"{value:g}" if isinstance(value, float) else str(value)
