"""`partparse rules`: summarise a grammar, search its rules, or rank them by their errors."""

import logging
import os
from collections.abc import Iterable

import click

from partparse.cli.guard import GuardedCommand
from partparse.cli.inputs import treebank_options
from partparse.cli.options import (
    choose_rules,
    extra_rules,
    params_option,
    rules_option,
    theta_option,
)
from partparse.cli.retag import RetagOptions, parse_gold, retag_options
from partparse.explaining.inventory import find_rules
from partparse.explaining.overview import Examples, needs_examples, stock_examples
from partparse.explaining.trace import Tracer
from partparse.formats import ReadOptions
from partparse.formats.readers.base import split_fields
from partparse.grammar.checks.dead import dead_rules
from partparse.grammar.model import Grammar
from partparse.grammar.rules import Rule
from partparse.parsing.loading import BUNDLED, load_extra, load_grammar, load_tables, locate
from partparse.parsing.runner import Runner
from partparse.report.error_analysis import ErrorAnalysis
from partparse.report.listing import RuleListing
from partparse.scoring.params import read_params

_log = logging.getLogger(__name__)


def _not_blank(_: click.Context, __: click.Parameter, text: str | None) -> str | None:
    if text is not None and not split_fields(text):
        raise click.BadParameter("must not be empty")
    return text


@click.command("rules", cls=GuardedCommand)
@click.argument("gold", type=click.Path(allow_dash=True), required=False)
@rules_option
@click.option(
    "--label", metavar="LABEL", callback=_not_blank, help="Only rules that build this label."
)
@click.option(
    "--word", metavar="WORD", callback=_not_blank, help="Only rules with a condition on this word."
)
@click.option(
    "--substring",
    metavar="LABELS",
    callback=_not_blank,
    help='Only the group of a substring, such as "NP PP".',
)
@click.option("--dead", is_flag=True, help="List the rules that can never fire, and say why.")
@click.option(
    "--top",
    type=click.IntRange(min=1),
    default=10,
    show_default=True,
    metavar="NUMBER",
    help="How many rules each ranking shows.",
)
@theta_option
@params_option
@retag_options
@treebank_options
def command(
    gold: str | None,
    rules: str | None,
    label: str | None,
    word: str | None,
    substring: str | None,
    dead: bool,
    top: int,
    theta: float | None,
    params_file: str | None,
    retag: RetagOptions | None,
    options: ReadOptions,
) -> None:
    """Summarise a grammar, find rules, or rank them by their errors.

    Without arguments, it opens with the rules that do most of the work, in words. With gold trees
    in GOLD, it ranks the rules by the errors that they cause there.

    \b
    Example:
      partparse rules --rules english
      partparse rules --rules english --substring "NP PP" --word of
      partparse rules dev.mrg --rules my.rules --label NP
    """
    if gold and (gold.endswith(".rules") or gold in BUNDLED):
        raise click.UsageError(f"GOLD is a treebank; name the grammar with --rules {gold}")
    if gold is None and (theta, params_file, retag) != (None, None, None):
        raise click.UsageError("-θ, --params and --retag are for the ranking, which needs GOLD")
    if gold is not None and dead:
        raise click.UsageError("--dead looks at the grammar alone; leave out GOLD")
    rules = choose_rules(rules)
    audit = None
    if gold is not None:
        params = read_params(params_file)
        runner, pairs = parse_gold(gold, options, rules, theta, retag)
        audit = ErrorAnalysis(Tracer(rules, runner), pairs, params)
        grammar = audit.tracer.grammar
    else:
        grammar = load_grammar(rules, options.encoding, load_extra(extra_rules(), options.encoding))
    matching = find_rules(grammar, label, word, split_fields(substring or ""))
    lister = RuleListing(grammar, locate(rules))
    is_search = bool(label or word or substring)
    if is_search and not matching:
        _log.info("no rule matches")
    elif audit:
        _print(lister.rankings(audit, matching, top))
        if not is_search:
            _print(["", *lister.dead_section(top)])
    elif dead:
        _print_dead(lister, matching)
    elif is_search:
        _print(lister.rules(matching))
    else:
        _print(lister.overview(top, _examples(rules, grammar, options.encoding)))


def _examples(rules: str, grammar: Grammar, encoding: str | None) -> Examples:
    """Find examples for a grammar that has none. Rules from a pipe cannot be read again."""
    if not (needs_examples(grammar) and os.path.isfile(locate(rules))):
        return {}
    return stock_examples(Tracer(rules, Runner(load_tables(rules, encoding), None, encoding)))


def _print_dead(lister: RuleListing, rules: list[Rule]) -> None:
    """Print those of these rules that can never fire, each with the reason."""
    places = {rule.location for rule in rules}
    findings = [dead for dead in dead_rules(lister.grammar) if dead.rule.location in places]
    if not findings:
        _log.info("found no rule that can never fire")
    _print(lister.dead(findings))


def _print(lines: Iterable[str]) -> None:
    click.echo("".join(f"{line}\n" for line in lines), nl=False)
