"""Parses the sentences of gold trees, with gold tags or, by `--retag`, with predicted ones."""

import functools
import logging
from collections.abc import Iterator
from typing import Any, NamedTuple

import click

from partparse.cli.options import CommandFunction, chosen_runner
from partparse.cli.raw import RawOptions, chosen_pipeline, tagger_option
from partparse.formats import ReadOptions, read_trees
from partparse.formats.annotation import projection_of
from partparse.formats.input.paths import list_paths
from partparse.parsing.runner import Runner
from partparse.tree import Parse, Tree

_log = logging.getLogger(__name__)


class RetagOptions(NamedTuple):
    tagger: str | None  # as in `RawOptions`


retag_flag = click.option(
    "--retag", is_flag=True, help="Ignore the input's tags, and tag its words as --raw would."
)


def retag_options(command: CommandFunction) -> CommandFunction:
    """Add `--retag` and `--tagger`. The command gets `retag`, which is None for gold tags."""

    @retag_flag
    @tagger_option
    @functools.wraps(command)
    def with_retag(retag: bool, tagger: str | None, **values: Any) -> Any:
        if tagger is not None and not retag:
            raise click.UsageError("--tagger needs --retag")
        return command(retag=RetagOptions(tagger) if retag else None, **values)

    return with_retag


def parse_gold(
    gold: str,
    options: ReadOptions,
    rules: str | None,
    theta: float | None,
    retag: RetagOptions | None,
) -> tuple[Runner, Iterator[tuple[Tree, Parse]]]:
    """Load the chosen grammar. Return its runner, and each gold tree paired with its parse.

    Dependencies are read with the grammar's own projection and tags.
    """
    list_paths(gold)  # a mistyped path is reported before the grammar is loaded
    pipeline = chosen_pipeline(rules, theta, RawOptions(tagger=retag.tagger)) if retag else None
    runner = pipeline.runner if pipeline else chosen_runner(rules, theta)
    trees = list(read_trees(gold, runner.read_options(options)))
    if projection_of(trees) and not (options.projection or runner.tables.projection):
        _log.info(
            "the grammar records no projection, so the gold trees are flat (see --projection)"
        )
    if pipeline:
        parses: Iterator[Parse] = (
            pipeline.parse_words(token.word for token in tree.tokens()) for tree in trees
        )
    else:
        parses = runner.parse_many(tree.tokens() for tree in trees)
    return runner, zip(trees, parses, strict=True)
