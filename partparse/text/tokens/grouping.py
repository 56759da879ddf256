"""Many records to a batch, and the numbers of their sentences."""

from collections.abc import Iterable, Iterator

from partparse.phrases.model import Name
from partparse.text.batch import Batch, Origin, Passage
from partparse.text.records import Record
from partparse.text.tokens.sentences import WINDOW, Reader
from partparse.text.tokens.tokenizer import Tokenizer


def groups(records: Iterable[Record | None]) -> Iterator[list[Record]]:
    """Runs of short records, and each long one alone. A run also ends at `None`, or at an error."""
    group: list[Record] = []
    size = 0
    try:
        for record in records:
            length = WINDOW if record is None else len(record[1]) + 2
            if group and size + length > WINDOW:
                yield group
                group, size = [], 0
            if record is not None:
                group.append(record)
                size += length
    except (ValueError, OSError):
        if group:
            yield group
        raise
    if group:
        yield group


def record_batches(
    group: list[Record], reader: Reader, tokenizer: Tokenizer, file: str | None
) -> Iterator[Batch]:
    """The sentences of one of the `groups`."""
    name, text, line = group[0]
    if len(text) > WINDOW:
        yield from numbered(Reader(tokenizer, Passage("", 0, file, line)).finish(text), name, line)
    elif (batch := reader.together(group)).positions > 1:
        yield batch


def numbered(batches: Iterable[Batch], name: Name = None, line: int = 0) -> Iterator[Batch]:
    """Tell the batches of one text how many sentences came before, and which record it is."""
    before = 0
    for batch in batches:
        batch.origin = Origin([name], [-batch.passage.offset], [line] if line else [], before)
        before += len(batch)
        yield batch
