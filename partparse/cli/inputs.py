"""The options shared by every command that reads input.

`@treebank_options` or `@tagged_options` adds them to a command, which gets one argument,
`options: ReadOptions`.
"""

import functools
from collections.abc import Callable, Collection
from typing import Any

import click

from partparse.errors import PartparseError
from partparse.formats.input.decoding import check_encoding
from partparse.formats.options import ReadOptions
from partparse.formats.readers.grid import check_columns
from partparse.formats.registry import FORMATS, TREE_FORMATS

_Command = Callable[..., Any]
_Decorator = Callable[[_Command], _Command]


def treebank_options(command: _Command) -> _Command:
    """For a command that reads trees."""
    return _add(command, [*_reading(TREE_FORMATS), *_cleaning()])


def tagged_options(command: _Command) -> _Command:
    """For a command that reads tagged text, or only the tokens of a treebank."""
    return _add(command, _reading(FORMATS))


def any_input_options(command: _Command) -> _Command:
    """For a command that reads both."""
    return _add(command, [*_reading(FORMATS), *_cleaning()])


def text_options(command: _Command) -> _Command:
    """For one that reads text beside a treebank. It gets `text_options` as well."""
    return _add(command, _describing(FORMATS, "text-"), "text_")


def _add(command: _Command, decorators: list[_Decorator], side: str = "") -> _Command:
    @functools.wraps(command)
    def with_options(*arguments: Any, **values: Any) -> Any:
        # The prefix leaves names such as `format` free for the command's own options.
        prefix = f"{side}read_"
        names = [name for name in values if name.startswith(prefix)]
        options = ReadOptions(**{name.removeprefix(prefix): values.pop(name) for name in names})
        return command(*arguments, **{f"{side}options": options}, **values)

    wrapped: _Command = with_options
    for decorator in reversed(decorators):
        wrapped = decorator(wrapped)
    return wrapped


def _describing(formats: Collection[str], side: str = "") -> list[_Decorator]:
    """`side` begins the names of the options of a second input."""
    prefix, input = side.replace("-", "_"), side.strip("-") or "input"
    return [
        click.option(
            f"--{side}from",
            f"{prefix}read_format",
            type=click.Choice(formats, case_sensitive=False),
            metavar="FORMAT",
            help=f"Format of the {input}: {', '.join(formats)}.  [default: detected]",
        ),
        click.option(
            f"--{side}columns",
            f"{prefix}read_columns",
            metavar="NAMES",
            callback=_columns_callback,
            help="What the columns hold, such as word,lemma,tag,chunk. Others are guess, parse, "
            "id, head, upos, and _ to ignore one.  [default: detected]",
        ),
        click.option(
            f"--{side}encoding",
            f"{prefix}read_encoding",
            metavar="NAME",
            callback=encoding_callback,
            help=f"Encoding of the {input}, such as cp949.  [default: detected]",
        ),
    ]


def _reading(formats: Collection[str]) -> list[_Decorator]:
    return [
        *_describing(formats),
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
    ]


def _cleaning() -> list[_Decorator]:
    return [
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
    return tuple(label for labels in lists for label in labels.replace(",", " ").split())
