"""The options that describe a command's input: its format, columns and encoding.

Each decorator adds a set of options, and hands their values to the command as one `ReadOptions`.
"""

import functools
from collections.abc import Collection
from typing import Any

import click

from partparse.cli.options import CommandFunction, Decorator
from partparse.errors import PartparseError
from partparse.formats.input.decoding import check_encoding
from partparse.formats.options import PROJECTIONS, TAG_COLUMNS, ReadOptions
from partparse.formats.readers.column_layout import check_columns
from partparse.formats.registry import FORMATS, TREE_FORMATS


def treebank_options(command: CommandFunction) -> CommandFunction:
    """Add the options for reading trees. The command gets `options`."""
    return _add_options(command, [*_reading_options(TREE_FORMATS), *_label_options()])


def tagged_options(command: CommandFunction) -> CommandFunction:
    """Add the options for tagged text, or a treebank's tokens. The command gets `options`."""
    return _add_options(command, _reading_options(FORMATS))


def any_input_options(command: CommandFunction) -> CommandFunction:
    """Add the options for reading either trees or tagged text. The command gets `options`."""
    return _add_options(command, [*_reading_options(FORMATS), *_label_options()])


def text_options(command: CommandFunction) -> CommandFunction:
    """Add `--text-from` and the like, for a second input. The command gets `text_options`."""
    return _add_options(command, _format_options(FORMATS, prefix="text_"), prefix="text_")


def _add_options(
    command: CommandFunction, decorators: list[Decorator], prefix: str = ""
) -> CommandFunction:
    """Apply the decorators, and gather their values into the argument `{prefix}options`.

    Each option is named `{prefix}read_{field}`, after a field of `ReadOptions`. That leaves names
    such as `format` free for the command's other options.
    """
    marker = f"{prefix}read_"

    @functools.wraps(command)
    def with_options(*arguments: Any, **values: Any) -> Any:
        names = [name for name in values if name.startswith(marker)]
        options = ReadOptions(**{name.removeprefix(marker): values.pop(name) for name in names})
        return command(*arguments, **{f"{prefix}options": options}, **values)

    wrapped: CommandFunction = with_options
    for decorator in reversed(decorators):
        wrapped = decorator(wrapped)
    return wrapped


def _format_options(formats: Collection[str], prefix: str = "") -> list[Decorator]:
    """Make `--from`, `--columns` and `--encoding`; with the prefix "text_", `--text-from` etc."""
    flag_prefix, input_name = prefix.replace("_", "-"), prefix.strip("_") or "input"
    return [
        click.option(
            f"--{flag_prefix}from",
            f"{prefix}read_format",
            type=click.Choice(formats, case_sensitive=False),
            metavar="FORMAT",
            help=f"Format of the {input_name}: {', '.join(formats)}.  [default: detected]",
        ),
        click.option(
            f"--{flag_prefix}columns",
            f"{prefix}read_columns",
            metavar="NAMES",
            callback=_columns_callback,
            help="What the columns hold, such as word,lemma,tag,chunk. Other names are guess, "
            "parse, id, head, deprel, upos, and _ to ignore one.  [default: detected]",
        ),
        click.option(
            f"--{flag_prefix}encoding",
            f"{prefix}read_encoding",
            metavar="NAME",
            callback=encoding_callback,
            help=f"Encoding of the {input_name}, such as cp949.  [default: detected]",
        ),
    ]


def _reading_options(formats: Collection[str]) -> list[Decorator]:
    return [
        *_format_options(formats),
        click.option(
            "--skip-bad",
            "read_skip_bad",
            is_flag=True,
            help="Report each malformed sentence and go on with the next.",
        ),
        click.option(
            "--split-morphemes",
            "read_split_morphemes",
            is_flag=True,
            help="Make a token of each morpheme of a Korean word in CoNLL-U.",
        ),
        click.option(
            "--tags",
            "read_tags",
            type=click.Choice(TAG_COLUMNS, case_sensitive=False),
            help="The column of CoNLL-U that has the tags.  [default: the grammar's; learn and "
            "teach choose; otherwise xpos]",
        ),
    ]


def _label_options() -> list[Decorator]:
    return [
        click.option(
            "--projection",
            "read_projection",
            type=click.Choice(PROJECTIONS, case_sensitive=False),
            help="How dependencies become phrases: NP, PP, VP and S by their relations, or one "
            "flat phrase for each head.  [default: the grammar's; otherwise relations]",
        ),
        click.option(
            "--keep-function-tags",
            "read_keep_function_tags",
            is_flag=True,
            help="Keep NP-SBJ apart from NP.",
        ),
        click.option(
            "--separator",
            "read_separator",
            metavar="CHARS",
            help="Characters that begin a function tag.  [default: -=; and in Korean trees _]",
        ),
        click.option(
            "--drop-label",
            "read_drop_labels",
            metavar="LABEL",
            multiple=True,
            callback=_split_labels,
            help="Replace phrases with this label by their children. Repeat it, or use commas.",
        ),
    ]


def encoding_callback(_: click.Context, __: click.Parameter, name: str | None) -> str | None:
    try:
        return None if name is None else check_encoding(name)
    except PartparseError as error:
        raise click.BadParameter(str(error)) from None


def _columns_callback(_: click.Context, __: click.Parameter, names: str | None) -> tuple[str, ...]:
    try:
        return () if names is None else check_columns(names)
    except PartparseError as error:
        raise click.BadParameter(str(error)) from None


def _split_labels(_: click.Context, __: click.Parameter, lists: tuple[str, ...]) -> tuple[str, ...]:
    """Flatten repeated values: `("NP,VP", "S")` becomes `("NP", "VP", "S")`."""
    return tuple(label for labels in lists for label in labels.replace(",", " ").split())
