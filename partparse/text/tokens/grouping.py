"""Putting many short records into one batch, and numbering the sentences of a long one."""

from collections.abc import Iterable, Iterator

from partparse.phrases.model import RecordId
from partparse.text.batch import Batch, Origin, Passage
from partparse.text.records import TextRecord
from partparse.text.tokens.sentences import WINDOW, SentenceSplitter
from partparse.text.tokens.tokenizer import Tokenizer


def group_records(records: Iterable[TextRecord | None]) -> Iterator[list[TextRecord]]:
    """Yield lists of short records that fit in a window, and each long record alone.

    A list also ends at `None`, which marks a pause in the input, and before an error is raised.
    """
    group: list[TextRecord] = []
    size = 0
    try:
        for record in records:
            length = WINDOW
            if record is not None:
                _, text, _ = record
                length = len(text) + 2  # a blank line will follow it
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
    group: list[TextRecord], splitter: SentenceSplitter, tokenizer: Tokenizer, file: str | None
) -> Iterator[Batch]:
    """Yield the sentences of one list from `group_records`. `splitter` serves short records."""
    name, text, line = group[0]
    if len(text) > WINDOW:
        batches = SentenceSplitter(tokenizer, Passage("", file=file, line=line)).finish(text)
        yield from number_sentences(batches, name, line)
    elif (batch := splitter.split_records(group)).positions > 1:
        yield batch


def number_sentences(
    batches: Iterable[Batch], name: RecordId = None, line: int = 0
) -> Iterator[Batch]:
    """Set the origin of each batch of one text, so that its sentences are numbered throughout.

    If the text is a record, `name` is its id and `line` is where it begins in its file.
    """
    sentences_before = 0
    for batch in batches:
        batch.origin = Origin(
            [name], [-batch.passage.offset], [line] if line else [], sentences_before
        )
        sentences_before += len(batch)
        yield batch
