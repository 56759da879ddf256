"""The options that put a tagger before the parser. The tagger is imported only if it is used.

`@raw_options` gives a command the argument `raw: RawOptions | None`, and `@retag_options` gives it
`retag: Retag | None`.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from partparse.cli.options import choose_rules, load_parser, parser_settings
from partparse.formats import ReadOptions
from partparse.parsing.parser import Parser
from partparse.tree import Parse, Tree

if TYPE_CHECKING:
    from partparse.text.parser import TextParser
    from partparse.text.pipeline import TextParse

_Command = Callable[..., Any]


class RawOptions(NamedTuple):
    tagger: str | None
    tokenized: bool


class Retag(NamedTuple):
    tagger: str | None


_tagger_option = click.option(
    "--tagger",
    metavar="FILE",
    help="A tagger file, or `english`.  [default: the one beside the rules]",
)


def raw_options(command: _Command) -> _Command:
    """For a command that reads text."""

    @click.option("--raw", is_flag=True, help="Read plain text: split, tokenise and tag it.")
    @click.option(
        "--tokenized", is_flag=True, help="Read a sentence a line, as tokens without tags."
    )
    @_tagger_option
    @functools.wraps(command)
    def with_raw(raw: bool, tokenized: bool, tagger: str | None, **values: Any) -> Any:
        if not raw and not tokenized:
            if tagger is not None:
                raise click.UsageError("--tagger needs --raw or --tokenized")
            return command(raw=None, **values)
        given = click.get_current_context().params
        if given.get("read_format") or given.get("read_split_morphemes"):
            raise click.UsageError("--from and --split-morphemes are for tagged text, not raw text")
        return command(raw=RawOptions(tagger, tokenized), **values)

    return with_raw


def retag_options(command: _Command) -> _Command:
    """For a command that parses the words of gold trees."""

    @click.option(
        "--retag", is_flag=True, help="Tag the gold words as --raw would, and ignore their tags."
    )
    @_tagger_option
    @functools.wraps(command)
    def with_retag(retag: bool, tagger: str | None, **values: Any) -> Any:
        if tagger is not None and not retag:
            raise click.UsageError("--tagger needs --retag")
        return command(retag=Retag(tagger) if retag else None, **values)

    return with_retag


def load_text_parser(rules: str | None, theta: float | None, raw: RawOptions | Retag) -> TextParser:
    from partparse.text.parser import TextParser

    return TextParser(choose_rules(rules), theta, tagger=raw.tagger, **parser_settings())


def parse_raw(
    parser: TextParser, paths: Iterable[str], options: ReadOptions, raw: RawOptions
) -> Iterator[TextParse]:
    from partparse.text.streaming import RawInput

    text = RawInput(parser, options, raw.tokenized)
    return (parse for path in paths for parse in text.parses(path))


def parse_gold(
    gold: Iterable[Tree], rules: str | None, theta: float | None, retag: Retag | None
) -> tuple[Parser, Iterator[tuple[Tree, Parse]]]:
    """The parser, and each gold tree with the parse of its words."""
    if not retag:
        parser, trees = load_parser(rules, theta), list(gold)
        return parser, zip(trees, parser.parse_many(t.tokens() for t in trees), strict=True)
    from partparse.text.parser import pipeline_of

    text = load_text_parser(rules, theta, retag)
    return pipeline_of(text).parser, (
        (t, text.parse_words(word for word, _ in t.tokens())) for t in gold
    )
