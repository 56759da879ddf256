"""Parsing files a piece at a time, in order and in bounded memory."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache, partial
from io import BytesIO
from itertools import chain, islice
from typing import NamedTuple

from partparse.errors import InputError, PartparseError, printable
from partparse.formats import Block, ReadOptions, Source, format_tree
from partparse.formats.input import limits
from partparse.formats.input.paths import Stream
from partparse.formats.readers.base import split_fields
from partparse.formats.source import skip_or_raise
from partparse.parallel.maps import Parallelism, parallel_map
from partparse.parsing.inputs import TokenSplitter
from partparse.parsing.runner import Runner, batches
from partparse.tree import Parse, Token

Render = Callable[[Parse], str]

_PIECE_TOKENS = 5_000
_CHECKED_TOKENS = 100  # of each file of tagged text; checking a token takes longer than parsing it


class _TaggedLines(NamedTuple):
    """Lines of tagged text from the file `name`, which the kernel scans and prints by itself."""

    block: Block
    split: TokenSplitter
    name: str


_Piece = _TaggedLines | list[list[Token]] | None  # None ends an input


def parse_inputs(
    runner: Runner,
    inputs: Iterable[Iterable[Stream]],
    options: ReadOptions,
    render: Render | None,
    parallelism: Parallelism,
) -> Iterator[bytes | None]:
    """Yield the output in pieces of whole sentences, and `None` after each input.

    Without `render` it is brackets, which the kernel prints by itself where it can.
    An error is raised only after all the output before it has been yielded.
    """
    pieces = _read(runner, inputs, options, render, parallelism)
    work = partial(_parse_piece, runner, render)
    for item in chain.from_iterable(
        parallel_map(work, pieces, parallelism, releases_gil=not render)
    ):
        if isinstance(item, InputError):
            skip_or_raise(item, options)
        else:
            yield item


def _read(
    runner: Runner,
    inputs: Iterable[Iterable[Stream]],
    options: ReadOptions,
    render: Render | None,
    parallelism: Parallelism,
) -> Iterator[_Piece]:
    options = runner.read_options(options)
    for streams in inputs:
        for source in (Source(stream, options) for stream in streams):
            if source.split_token and not render:
                yield from _read_text(runner, source, source.split_token)
                continue
            for batch in batches(source.sentences(), piece_tokens(source, parallelism)):
                runner.check_tags(chain.from_iterable(batch))
                yield batch
        yield None


def piece_tokens(source: Source, parallelism: Parallelism) -> int:
    """How many tokens to parse at a time. On a pipe someone may be waiting for each answer."""
    return 1 if source.live and parallelism == Parallelism() else _PIECE_TOKENS


def _read_text(runner: Runner, source: Source, split: TokenSplitter) -> Iterator[_TaggedLines]:
    for block in _checked(source, split):
        runner.check_tags(_tokens(block.data, split))
        yield _TaggedLines(block, split, source.name)


def _checked(source: Source, split: TokenSplitter) -> Iterator[Block]:
    """Pass the blocks on, with a warning if the first tokens look misread."""
    blocks = source.blocks()
    sample: list[tuple[int, list[Token]]] = []
    size = 0
    for block in blocks:
        for number, line in enumerate(BytesIO(block.data), block.line):
            sample.append((number, list(islice(_tokens(line, split), _CHECKED_TOKENS))))
            size += 1 + len(sample[-1][1])
            if size > _CHECKED_TOKENS:
                source.check_tokens(sample)
                yield block
                yield from blocks
                return
        yield block
    source.check_tokens(sample)


def _tokens(text: bytes, split: TokenSplitter) -> Iterator[Token]:
    for field in text.split():
        with suppress(PartparseError):  # reported when its sentence is parsed
            yield split(field.decode())


def _parse_piece(
    runner: Runner, render: Render | None, piece: _Piece
) -> list[bytes | InputError | None]:
    if piece is None:
        return [None]
    if isinstance(piece, list):
        parses = runner.parse_sentences(piece)
        return ["".join(map(render or format_tree, parses)).encode()]
    try:
        return [runner.parse_text(piece.block.data, piece.split)]
    except PartparseError:
        return list(_parse_around_faults(runner, piece))


def _parse_around_faults(runner: Runner, text: _TaggedLines) -> Iterator[bytes | InputError | None]:
    """Parse the good lines, and put an error in the place of each bad one."""
    good: list[str] = []
    split: Callable[[str], Token] = cache(text.split)
    for number, line in enumerate(text.block.data.decode().split("\n"), text.block.line):
        fields = split_fields(line)
        try:
            if len(fields) > limits.MAX_TOKENS:
                raise PartparseError(limits.TOO_MANY_TOKENS)
            for field in fields:
                split(field)
            good.append(f"{line}\n")
        except PartparseError as error:
            yield runner.parse_text("".join(good).encode() + b"\n", text.split)
            yield InputError(str(error), text.name, number, printable(line[:200]))
            good = []
    yield runner.parse_text("".join(good).encode() + b"\n", text.split)
