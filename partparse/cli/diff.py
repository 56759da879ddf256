"""`partparse diff`: what an edit of the rules changes."""

from collections.abc import Iterator

import click

from partparse.cli.guard import Guarded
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
from partparse.explaining.trace import Tracer
from partparse.formats import ReadOptions, open_sources
from partparse.formats.input.paths import list_paths
from partparse.formats.reading import nothing_found
from partparse.parsing.runner import Runner, load_runner
from partparse.report.changes import Changes
from partparse.report.difference import describe_changes
from partparse.scoring import fit_to_trees
from partparse.scoring.params import read_params
from partparse.support.memory import collector_paused, collector_spared
from partparse.text.pipeline import Pipeline, load_pipeline
from partparse.tree import Parse, Token, Tree

_EXAMPLES, _RULES = 8, 20

_Given = tuple[list[Token], Tree | None]  # with its gold tree, if it is from a treebank
_Sentence = tuple[Parse, Parse, Tree | None]


@click.command("diff", cls=Guarded)
@click.argument("files", metavar="[INPUT]...", nargs=-1, type=click.Path(allow_dash=True))
@rules_option
@click.option("--against", metavar="FILE", help="The second grammar.  [default: the first]")
@theta_option
@click.option(
    "--all",
    "everything",
    is_flag=True,
    help=f"Show every change, not {_EXAMPLES} each of {_RULES} rules.",
)
@params_option
@click.option("--retag", is_flag=True, help="Tag the words as --raw would, and ignore their tags.")
@raw_options
@any_input_options
def command(
    files: tuple[str, ...],
    rules: str | None,
    against: str | None,
    theta: float | None,
    everything: bool,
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
    paths, first = list_paths(files or "-"), choose_rules(rules)
    names = first, first if against is None else choose_rules(against)
    sides = list(
        zip(names, (parser_settings() | {"extra_rules": ()}, parser_settings()), strict=True)
    )
    with collector_paused():
        given = [] if raw else list(_read(paths, options))
    params = fit_to_trees(params, (tree for _, tree in given if tree))
    if raw or retag:
        tagger = raw.tagger if raw else None
        readers = [load_pipeline(name, theta, tagger=tagger, **own) for name, own in sides]
        parsers = [reader.runner for reader in readers]
        sentences = _raw(readers, paths, options, raw) if raw else _retagged(readers, given)
    else:
        parsers = [load_runner(name, theta, **own) for name, own in sides]
        sentences = _tagged(parsers, given)
    changes = Changes(Tracer(names[0], parsers[0]), Tracer(names[1], parsers[1]), params)
    with collector_spared():
        for sentence in sentences:
            changes.add(*sentence)
    if not changes.sentences:
        raise nothing_found("sentences", paths)
    limits = (None, None) if everything else (_EXAMPLES, _RULES)
    click.echo("\n".join(describe_changes(changes, *limits)), color=colour())


def _read(paths: list[str], options: ReadOptions) -> Iterator[_Given]:
    for source in open_sources(paths, options):
        trees = [tree for _, tree in source.numbered_trees(flat=True)]
        is_gold = any(tree.spans() for tree in trees)
        yield from ((tree.tokens(), tree if is_gold else None) for tree in trees)


def _tagged(parsers: list[Runner], given: list[_Given]) -> Iterator[_Sentence]:
    before, after = (parser.parse_many(tokens for tokens, _ in given) for parser in parsers)
    return zip(before, after, (tree for _, tree in given), strict=True)


def _retagged(readers: list[Pipeline], given: list[_Given]) -> Iterator[_Sentence]:
    for tokens, tree in given:
        before, after = (reader.parse_words(word for word, _ in tokens) for reader in readers)
        yield before, after, tree


def _raw(
    readers: list[Pipeline], paths: list[str], options: ReadOptions, raw: RawOptions
) -> Iterator[_Sentence]:
    """The first grammar cuts the text into tokens for both, so that their spans line up."""
    for before in parse_raw(readers[0], paths, options, raw):
        yield before, readers[1].parse_words(word for word, _ in before.tokens()), None
