"""`partparse diff`: show how a change of the rules changes the parses."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import click

from partparse.cli.guard import GuardedCommand
from partparse.cli.inputs import any_input_options
from partparse.cli.options import (
    choose_rules,
    colour,
    extra_rules,
    params_option,
    parser_settings,
    rules_option,
    theta_option,
)
from partparse.cli.raw import RawOptions, parse_raw, raw_options
from partparse.cli.retag import retag_flag
from partparse.explaining.trace import Tracer
from partparse.formats import ReadOptions, open_sources
from partparse.formats.input.paths import list_paths
from partparse.formats.reading import nothing_found
from partparse.parsing.runner import Runner, load_runner
from partparse.report.diff import ParseDiff
from partparse.report.diff_text import describe_changes
from partparse.scoring import fit_punctuation_to_trees
from partparse.scoring.params import read_params
from partparse.support.memory import collector_frozen, collector_paused
from partparse.text.pipeline import Pipeline, load_pipeline
from partparse.tree import Parse, Token, Tree

_RULES_SHOWN = 20
_EXAMPLES_PER_RULE = 8


class _InputSentence(NamedTuple):
    tokens: list[Token]
    gold: Tree | None  # None unless the input is a treebank


class _Comparison(NamedTuple):
    before: Parse
    after: Parse
    gold: Tree | None


@click.command("diff", cls=GuardedCommand)
@click.argument("files", metavar="[INPUT]...", nargs=-1, type=click.Path(allow_dash=True))
@rules_option
@click.option(
    "--against", metavar="FILE", help="The grammar to compare with.  [default: that of --rules]"
)
@theta_option
@click.option(
    "--all",
    "show_all",
    is_flag=True,
    help=f"Show every change.  [default: {_EXAMPLES_PER_RULE} each for {_RULES_SHOWN} rules]",
)
@params_option
@retag_flag
@raw_options
@any_input_options
def command(
    files: tuple[str, ...],
    rules: str | None,
    against: str | None,
    theta: float | None,
    show_all: bool,
    params_file: str | None,
    retag: bool,
    raw: RawOptions | None,
    options: ReadOptions,
) -> None:
    """Show the brackets that other rules gain and lose.

    INPUT is parsed with --rules, and again with --against, --extra-rules or both. If it holds gold
    trees, each change is marked as mended or broken.

    \b
    Example:
      partparse diff dev.mrg --rules english --extra-rules my.rules
      partparse diff notes.txt --raw --rules old.rules --against new.rules
    """
    if against is None and not extra_rules():
        raise click.UsageError("give the change to look at: --extra-rules FILE, or --against FILE")
    if raw and retag:
        raise click.UsageError("--retag is for input that has tags; raw text is always tagged")
    params = read_params(params_file)
    paths = list_paths(files or "-")
    old_rules = choose_rules(rules)
    new_rules = old_rules if against is None else choose_rules(against)
    new_settings = parser_settings()
    old_settings: dict[str, Any] = new_settings | {"extra_rules": ()}
    if raw or retag:
        tagger = raw.tagger if raw else None
        old_pipeline = load_pipeline(old_rules, theta, tagger=tagger, **old_settings)
        new_pipeline = load_pipeline(new_rules, theta, tagger=tagger, **new_settings)
        old_runner, new_runner = old_pipeline.runner, new_pipeline.runner
    else:
        old_runner = load_runner(old_rules, theta, **old_settings)
        new_runner = load_runner(new_rules, theta, **new_settings)
    with collector_paused():
        sentences = [] if raw else list(_read_sentences(paths, old_runner.read_options(options)))
    params = fit_punctuation_to_trees(
        params, (sentence.gold for sentence in sentences if sentence.gold)
    )
    if raw:
        comparisons = _compare_raw(old_pipeline, new_pipeline, paths, options, raw)
    elif retag:
        comparisons = _compare_retagged(old_pipeline, new_pipeline, sentences)
    else:
        comparisons = _compare_tagged(old_runner, new_runner, sentences)
    changes = ParseDiff(Tracer(old_rules, old_runner), Tracer(new_rules, new_runner), params)
    with collector_frozen():
        for before, after, gold in comparisons:
            changes.add(before, after, gold)
    if not changes.sentences:
        raise nothing_found("sentences", paths)
    max_examples, max_rules = (None, None) if show_all else (_EXAMPLES_PER_RULE, _RULES_SHOWN)
    click.echo("\n".join(describe_changes(changes, max_examples, max_rules)), color=colour())


def _read_sentences(paths: list[str], options: ReadOptions) -> Iterator[_InputSentence]:
    """Read tagged text or trees. A file counts as a treebank if any sentence has a phrase."""
    for source in open_sources(paths, options):
        trees = [tree for _, tree in source.numbered_trees(flat=True)]
        is_treebank = any(tree.spans() for tree in trees)
        yield from (_InputSentence(tree.tokens(), tree if is_treebank else None) for tree in trees)


def _compare_tagged(
    old: Runner, new: Runner, sentences: list[_InputSentence]
) -> Iterator[_Comparison]:
    before = old.parse_many(sentence.tokens for sentence in sentences)
    after = new.parse_many(sentence.tokens for sentence in sentences)
    return map(_Comparison, before, after, (sentence.gold for sentence in sentences))


def _compare_retagged(
    old: Pipeline, new: Pipeline, sentences: list[_InputSentence]
) -> Iterator[_Comparison]:
    for tokens, gold in sentences:
        words = [token.word for token in tokens]
        yield _Comparison(old.parse_words(words), new.parse_words(words), gold)


def _compare_raw(
    old: Pipeline, new: Pipeline, paths: list[str], options: ReadOptions, raw: RawOptions
) -> Iterator[_Comparison]:
    # The old pipeline tokenises the text for both, so that their spans line up.
    for before in parse_raw(old, paths, options, raw):
        after = new.parse_words(token.word for token in before.tokens())
        yield _Comparison(before, after, gold=None)
