"""Parses the sentences of gold trees, with gold tags or, by `--retag`, with predicted ones."""

import functools
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import click

from partparse.cli.options import CommandFunction, chosen_runner
from partparse.cli.raw import RawOptions, chosen_pipeline, tagger_option
from partparse.parsing.runner import Runner
from partparse.tree import Parse, Tree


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
    gold: Iterable[Tree], rules: str | None, theta: float | None, retag: RetagOptions | None
) -> tuple[Runner, Iterator[tuple[Tree, Parse]]]:
    """Load the chosen grammar. Return its runner, and each gold tree paired with its parse."""
    if retag:
        pipeline = chosen_pipeline(rules, theta, RawOptions(tagger=retag.tagger))
        pairs = (
            (tree, pipeline.parse_words(token.word for token in tree.tokens())) for tree in gold
        )
        return pipeline.runner, pairs
    runner = chosen_runner(rules, theta)
    trees = list(gold)
    return runner, zip(trees, runner.parse_many(tree.tokens() for tree in trees), strict=True)
