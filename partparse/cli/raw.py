"""The options for raw text, which must be tokenised and tagged before it is parsed.

`partparse.text` is imported only when it is needed, so that tagged text starts faster.
"""

from __future__ import annotations

import functools
import logging
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from partparse.cli.options import CommandFunction, choose_rules, parser_settings
from partparse.formats import ReadOptions

if TYPE_CHECKING:
    from partparse.text.pipeline import Pipeline, TextParse
    from partparse.text.records import RecordLayout
    from partparse.text.streaming import RawInput

_log = logging.getLogger(__name__)


class RawOptions(NamedTuple):
    """How raw text is to be read and tagged."""

    tagger: str | None = None  # a path or "english"; None is the tagger beside the rules
    tokenized: bool = False  # a sentence a line, with spaces between its tokens
    layout: RecordLayout | None = None  # set if the input holds many texts, by --lines or --field
    abbreviations: str | None = None  # the path of the user's own


tagger_option = click.option(
    "--tagger",
    metavar="FILE",
    help="A tagger file, or `english`.  [default: the one beside the rules]",
)
spelling_option = click.option(
    "--fix-spelling", is_flag=True, help="Correct raw text first. Needs partparse[spell]."
)


def raw_options(command: CommandFunction) -> CommandFunction:
    """Add `--raw` and its companions. The command gets `raw`, which is None for tagged input."""
    return _add_raw_options(command, _check_input_is_not_tagged, detects_raw=False)


def detected_raw_options(command: CommandFunction) -> CommandFunction:
    """Add the same options to a command that also recognises raw text without `--raw`.

    `raw` may then be None although there is text to tag, so the command gets `tagger` as well.
    """
    return _add_raw_options(command, _check_input_is_not_tagged, detects_raw=True)


def raw_text_options(command: CommandFunction) -> CommandFunction:
    """Act as `detected_raw_options`, but for the second input that `text_options` describes.

    `--from` is then about the treebank, and it is `--text-from` that conflicts with `--raw`.
    """
    return _add_raw_options(command, _check_text_is_not_tagged, detects_raw=True)


def _check_input_is_not_tagged() -> None:
    values = click.get_current_context().params
    if values["read_format"] or values["read_split_morphemes"]:
        raise click.UsageError("--from and --split-morphemes are for tagged text, not raw text")


def _check_text_is_not_tagged() -> None:
    if click.get_current_context().params["text_read_format"]:
        raise click.UsageError("--text-from is for tagged text, not raw text")


def _add_raw_options(
    command: CommandFunction, check_not_tagged: Callable[[], None], detects_raw: bool
) -> CommandFunction:
    @click.option("--raw", is_flag=True, help="Read plain text: split, tokenise and tag it.")
    @click.option(
        "--tokenized", is_flag=True, help="Read a sentence a line, as tokens without tags."
    )
    @click.option("--lines", is_flag=True, help="Each line is a record: a raw text of its own.")
    @click.option(
        "--field",
        metavar="NAME",
        multiple=True,
        help="The records are in this column of CSV, TSV, Excel or Parquet, or under this key of "
        "JSON. Repeat it to read several, such as a title and a body.",
    )
    @click.option(
        "--id", metavar="NAME", help="Name each record by this column or key, not by its number."
    )
    @click.option(
        "--abbreviations",
        metavar="FILE",
        help="More abbreviations for raw text, one a line. Their full stops end no sentence.",
    )
    @tagger_option
    @functools.wraps(command)
    def with_raw(raw: bool, tokenized: bool, tagger: str | None, **values: Any) -> Any:
        layout = _record_layout(values.pop("lines"), values.pop("field"), values.pop("id"))
        abbreviations = values.pop("abbreviations")
        if abbreviations is not None and tokenized:
            raise click.UsageError("--abbreviations is for text that is not tokenised yet")
        if abbreviations is not None:  # only raw text has a use for them
            raw = True
        if detects_raw:
            values["tagger"] = tagger
        if not (raw or tokenized or layout):
            if tagger is not None and not detects_raw:
                raise click.UsageError("--tagger needs --raw or --tokenized")
            return command(raw=None, **values)
        check_not_tagged()
        return command(raw=RawOptions(tagger, tokenized, layout, abbreviations), **values)

    return with_raw


def _record_layout(lines: bool, fields: tuple[str, ...], id: str | None) -> RecordLayout | None:
    """Check `--lines`, `--field` and `--id`. Return None if each file is a single text."""
    field, more_fields = next(iter(fields), None), tuple(dict.fromkeys(fields))[1:]
    if lines and field is not None:
        raise click.UsageError("give --lines or --field, not both")
    if id is not None and field is None:
        raise click.UsageError("--id needs --field, which names the column of the text")
    if any(name is not None and not name.strip() for name in (*fields, id)):
        raise click.UsageError("--field and --id need the name of a column or key")
    if not lines and field is None:
        return None
    from partparse.text.records import RecordLayout

    if more_fields:
        _log.info("each record is its fields joined by blank lines, and offsets count in that text")
    return RecordLayout(field, id, more_fields)


def chosen_pipeline(rules: str | None, theta: float | None, raw: RawOptions) -> Pipeline:
    """Load the grammar and the tagger that the command line chooses."""
    from partparse.text.pipeline import load_pipeline

    return load_pipeline(
        choose_rules(rules), theta, raw.tagger, raw.abbreviations, **parser_settings()
    )


def raw_input(
    pipeline: Pipeline, options: ReadOptions, raw: RawOptions, fix_spelling: bool = False
) -> RawInput:
    """Return the reader that takes files of raw text through a pipeline."""
    from partparse.text.streaming import RawInput

    correct = None
    if fix_spelling:
        from partparse.spelling.filter import spelling_filter

        correct = spelling_filter(pipeline)
    return RawInput(pipeline, options, raw.tokenized, correct, raw.layout)


def parse_raw(
    pipeline: Pipeline, paths: Iterable[str], options: ReadOptions, raw: RawOptions
) -> Iterator[TextParse]:
    """Parse the raw text at these paths, on one core, a sentence at a time."""
    return chain.from_iterable(map(raw_input(pipeline, options, raw).parses, paths))
