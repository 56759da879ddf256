"""Records from Excel workbooks and Parquet files. The first row of data is record 1."""

import logging
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, islice
from typing import IO, Any

from partparse.errors import InputError, PartparseError
from partparse.formats import ReadOptions
from partparse.formats.input import limits
from partparse.formats.input.documents import PARQUET, WORKBOOK, document_kind
from partparse.formats.input.paths import CHUNK_BYTES, Stream
from partparse.formats.readers.base import quote
from partparse.formats.source import skip_or_raise
from partparse.text.records.fields import (
    RecordLayout,
    TextRecord,
    as_text,
    column_index,
    make_record,
    no_such_field,
)
from partparse.text.records.header import MAX_HEADER_LINE, Header, find_header, likely_header

_log = logging.getLogger(__name__)
_PARQUET_ROWS = 1024  # that are read at a time


def read_binary_records(
    stream: Stream, kind: str, layout: RecordLayout, options: ReadOptions
) -> Iterator[TextRecord]:
    """Yield the records of a file of the kind `WORKBOOK` or `PARQUET`."""
    with _opened(stream, kind) as file:
        if kind == PARQUET:
            yield from _read_parquet(file, stream.name, layout, options)
        else:
            yield from _read_workbook(file, stream.name, layout)


def binary_columns(stream: Stream, kind: str) -> list[str]:
    """Return the names of the columns of such a file."""
    with _opened(stream, kind) as file:
        if kind == PARQUET:
            return _parquet_columns(_open_parquet(file, stream.name))
        return _sheet_columns(_open_sheets(file, stream.name))


@contextmanager
def _opened(stream: Stream, kind: str) -> Iterator[IO[bytes]]:
    """Open the file for random access, and word the errors of the library that reads it."""
    with _seekable(stream, kind) as file:
        try:
            yield file
        except (PartparseError, MemoryError):
            raise
        except Exception as error:  # the libraries have no common class for a damaged file
            raise InputError(f"this is {kind}, but damaged ({error})", stream.name) from None


@contextmanager
def _seekable(stream: Stream, kind: str) -> Iterator[IO[bytes]]:
    """Both formats have their index at the end, so a pipe or a packed file is copied to disk."""
    from tempfile import TemporaryFile

    if not stream.live and os.path.isfile(stream.name):
        with open(stream.name, "rb") as file:
            if document_kind(file.read(CHUNK_BYTES)) == kind:
                file.seek(0)
                yield file
                return
    with TemporaryFile() as copy:
        copy.writelines(stream.chunks)
        copy.seek(0)
        yield copy


def _open_parquet(file: IO[bytes], name: str) -> Any:
    try:
        from pyarrow.parquet import ParquetFile
    except ImportError:
        cause = "reading Parquet needs pyarrow: pip install 'partparse[parquet]'"
        raise InputError(cause, name) from None
    return ParquetFile(file, buffer_size=1 << 20, pre_buffer=False)


def _parquet_columns(table: Any) -> list[str]:
    """Name the columns, and those inside a struct as `outer.inner`."""
    return list(table.schema_arrow.empty_table().flatten().column_names)


def _read_parquet(
    file: IO[bytes], name: str, layout: RecordLayout, options: ReadOptions
) -> Iterator[TextRecord]:
    table = _open_parquet(file, name)
    from pyarrow import Table

    names = _parquet_columns(table)
    wanted = [names[column_index(field, names, name)] for field in layout.names()]
    number = 0
    for batch in table.iter_batches(_PARQUET_ROWS, columns=set(wanted), use_threads=False):
        columns = Table.from_batches([batch]).flatten()
        for values in _parquet_rows([columns[field] for field in wanted]):
            number += 1
            if values is None:
                skip_or_raise(InputError("this row is not valid UTF-8", name, number), options)
                continue
            try:
                yield make_record(layout, values, number, number)
            except PartparseError as error:
                raise InputError(str(error), name) from None


def _parquet_rows(columns: list[Any]) -> list[tuple[Any, ...] | None]:
    """Return the values of each row, or `None` for one with a bad byte."""
    try:
        return list(zip(*(column.to_pylist() for column in columns), strict=True))
    except UnicodeDecodeError:
        if (half := len(columns[0]) // 2) == 0:
            return [None]
        first, second = [each[:half] for each in columns], [each[half:] for each in columns]
        return _parquet_rows(first) + _parquet_rows(second)


def _open_sheets(file: IO[bytes], name: str) -> list[Any]:
    """Return the sheets of a workbook, the visible ones first."""
    from zipfile import ZipFile

    from openpyxl import load_workbook

    if sum(member.file_size for member in ZipFile(file).infolist()) > limits.MAX_UNPACKED_BYTES:
        limit = f"{limits.MAX_UNPACKED_BYTES >> 20:,} MB"
        raise InputError(f"{WORKBOOK} may unpack to {limit} at most; save it as CSV", name)
    warnings.filterwarnings("ignore", module="openpyxl")  # about styles and other decoration
    sheets = load_workbook(file, read_only=True, data_only=True, keep_links=False).worksheets
    for sheet in sheets:
        sheet.reset_dimensions()  # some programs state a wrong size, which would cut rows off
    return sorted(sheets, key=lambda sheet: sheet.sheet_state != "visible")


def _top_lines(sheet: Any) -> list[str]:
    """Write the top of a sheet as TSV, so that its header is found as in any table."""
    rows = list(islice(sheet.values, MAX_HEADER_LINE))
    width = max(map(len, rows), default=0)
    cells = ([" ".join(as_text(v).replace('"', "").split()) for v in row] for row in rows)
    return ["sep=\t", *("\t".join(row + [""] * (width - len(row))) for row in cells)]


def _sheet_columns(sheets: list[Any]) -> list[str]:
    headers = filter(None, (likely_header(_top_lines(sheet)) for sheet in sheets))
    return list(dict.fromkeys(chain.from_iterable(map(Header.names, headers))))


def _read_workbook(file: IO[bytes], name: str, layout: RecordLayout) -> Iterator[TextRecord]:
    """Read the first sheet that has the field. A record's line is its row in the sheet."""
    from openpyxl.utils.escape import unescape

    sheets, field = _open_sheets(file, name), layout.names()[0]
    found = [(sheet, top) for sheet in sheets if (top := find_header(_top_lines(sheet), field))]
    if not found:
        raise InputError(no_such_field(field, _sheet_columns(sheets)), name)
    sheet, header = found[0]
    if len(found) > 1:
        others = ", ".join(quote(other.title) for other, _ in found[1:])
        _log.warning("%s: reading only the sheet %s, and not %s", name, quote(sheet.title), others)
    columns = [column_index(each, header.names(), name, header.start) for each in layout.names()]
    for number, row in enumerate(islice(sheet.values, header.start, None), 1):
        cells = (row[column] if column < len(row) else None for column in columns)
        # Excel writes a carriage return as `_x000D_`.
        values = [unescape(cell) if isinstance(cell, str) else cell for cell in cells]
        yield make_record(layout, values, number, header.start + number)
