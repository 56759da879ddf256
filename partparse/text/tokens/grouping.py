"""Many records to a batch, and the numbers of their sentences."""

from collections.abc import Iterable, Iterator

from partparse.phrases.model import RecordId
from partparse.text.batch import Batch, Origin, Passage
from partparse.text.records import TextRecord
from partparse.text.tokens.sentences import WINDOW, SentenceSplitter
from partparse.text.tokens.tokenizer import Tokenizer


def groups(records: Iterable[TextRecord | None]) -> Iterator[list[TextRecord]]:
    """Runs of short records, and each long one alone. A run also ends at `None`, or at an error."""
    group: list[TextRecord] = []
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
    group: list[TextRecord], reader: SentenceSplitter, tokenizer: Tokenizer, file: str | None
) -> Iterator[Batch]:
    """The sentences of one of the `groups`."""
    name, text, line = group[0]
    if len(text) > WINDOW:
        yield from numbered(
            SentenceSplitter(tokenizer, Passage("", 0, file, line)).finish(text), name, line
        )
    elif (batch := reader.together(group)).positions > 1:
        yield batch


def numbered(batches: Iterable[Batch], name: RecordId = None, line: int = 0) -> Iterator[Batch]:
    """Tell the batches of one text how many sentences came before, and which record it is."""
    before = 0
    for batch in batches:
        batch.origin = Origin([name], [-batch.passage.offset], [line] if line else [], before)
        before += len(batch)
        yield batch
