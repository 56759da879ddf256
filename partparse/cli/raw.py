"""The options that put a tagger before the parser. The tagger is imported only if it is used.

`@raw_options` gives a command the argument `raw: RawOptions | None`, and `@retag_options` gives it
`retag: Retag | None`.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from partparse.cli.options import choose_rules, chosen_runner, parser_settings
from partparse.formats import ReadOptions
from partparse.parsing.runner import Runner
from partparse.tree import Parse, Tree

if TYPE_CHECKING:
    from partparse.text.pipeline import Pipeline, TextParse
    from partparse.text.records import RecordLayout
    from partparse.text.streaming import RawInput

_Command = Callable[..., Any]


class RawOptions(NamedTuple):
    tagger: str | None = None
    tokenized: bool = False
    layout: RecordLayout | None = None  # of the records, if there are any


class Retag(NamedTuple):
    tagger: str | None


_tagger_option = click.option(
    "--tagger",
    metavar="FILE",
    help="A tagger file, or `english`.  [default: the one beside the rules]",
)


spelling_option = click.option(
    "--fix-spelling", is_flag=True, help="Correct raw text first. Needs partparse[spell]."
)


def raw_options(command: _Command) -> _Command:
    """For a command that reads text."""
    return _raw_options(command, detects=False)


def detected_raw_options(command: _Command) -> _Command:
    """For one that tells raw text by itself. It also gets `tagger`, as `raw` may be `None`."""
    return _raw_options(command, detects=True)


def _raw_options(command: _Command, detects: bool) -> _Command:
    @click.option("--raw", is_flag=True, help="Read plain text: split, tokenise and tag it.")
    @click.option(
        "--tokenized", is_flag=True, help="Read a sentence a line, as tokens without tags."
    )
    @click.option("--lines", is_flag=True, help="Each line is a record: a raw text of its own.")
    @click.option(
        "--field",
        metavar="NAME",
        help="The records are in this column of CSV or TSV, or under this key of JSON Lines.",
    )
    @click.option(
        "--id", metavar="NAME", help="Name each record by this column or key, not by its number."
    )
    @_tagger_option
    @functools.wraps(command)
    def with_raw(raw: bool, tokenized: bool, tagger: str | None, **values: Any) -> Any:
        layout = _layout(values.pop("lines"), values.pop("field"), values.pop("id"))
        if detects:
            values["tagger"] = tagger
        if not (raw or tokenized or layout):
            if tagger is not None and not detects:
                raise click.UsageError("--tagger needs --raw or --tokenized")
            return command(raw=None, **values)
        given = click.get_current_context().params
        if "text_read_format" in given:  # the other options describe a treebank
            if given["text_read_format"]:
                raise click.UsageError("--text-from is for tagged text, not raw text")
        elif given.get("read_format") or given.get("read_split_morphemes"):
            raise click.UsageError("--from and --split-morphemes are for tagged text, not raw text")
        return command(raw=RawOptions(tagger, tokenized, layout), **values)

    return with_raw


def _layout(lines: bool, field: str | None, id: str | None) -> RecordLayout | None:
    if lines and field is not None:
        raise click.UsageError("give --lines or --field, not both")
    if id is not None and field is None:
        raise click.UsageError("--id needs --field, which names the column of the text")
    if any(name is not None and not name.strip() for name in (field, id)):
        raise click.UsageError("--field and --id need the name of a column or key")
    if not lines and field is None:
        return None
    from partparse.text.records import RecordLayout

    return RecordLayout(field, id)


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


def chosen_pipeline(rules: str | None, theta: float | None, raw: RawOptions | Retag) -> Pipeline:
    from partparse.text.pipeline import load_pipeline

    return load_pipeline(choose_rules(rules), theta, tagger=raw.tagger, **parser_settings())


def raw_input(
    pipeline: Pipeline, options: ReadOptions, raw: RawOptions, fix_spelling: bool = False
) -> RawInput:
    from partparse.text.streaming import RawInput

    correct = None
    if fix_spelling:
        from partparse.spelling.filter import corrector

        correct = corrector(pipeline)
    return RawInput(pipeline, options, raw.tokenized, correct, raw.layout)


def parse_raw(
    pipeline: Pipeline, paths: Iterable[str], options: ReadOptions, raw: RawOptions
) -> Iterator[TextParse]:
    text = raw_input(pipeline, options, raw)
    return (parse for path in paths for parse in text.parses(path))


def parse_gold(
    gold: Iterable[Tree], rules: str | None, theta: float | None, retag: Retag | None
) -> tuple[Runner, Iterator[tuple[Tree, Parse]]]:
    """The parser, and each gold tree with the parse of its words."""
    if not retag:
        parser, trees = chosen_runner(rules, theta), list(gold)
        return parser, zip(trees, parser.parse_many(t.tokens() for t in trees), strict=True)
    text = chosen_pipeline(rules, theta, retag)
    return text.runner, ((t, text.parse_words(word for word, _ in t.tokens())) for t in gold)
