"""Reading one JSON object a line: a sentence's tokens, and its phrases as spans over them."""

import json
from collections.abc import Iterator
from typing import Any

from partparse.formats.readers.base import RawRecord, RecordError, is_field, quote
from partparse.formats.readers.cleaning import CleaningReader
from partparse.formats.readers.events import HEAD, Event
from partparse.formats.readers.json_offsets import with_offsets
from partparse.tree import Span, Token, Tree


class JsonReader(CleaningReader):
    """Reads spans in any order. Of two over the same tokens, the first is the parent."""

    def trees(self, record: RawRecord) -> list[Tree]:
        try:
            data = json.loads(record.text)
        except (ValueError, RecursionError) as error:
            cause = f"expected one JSON object a line ({getattr(error, 'msg', 'too large')})"
            raise RecordError(cause, getattr(error, "pos", 0)) from None
        if not isinstance(data, dict) or not isinstance(data.get("tokens"), list):
            raise RecordError('expected an object with a list of "tokens"')
        if not isinstance(data.get("spans", []), list):
            raise RecordError('expected a list of "spans"')
        tokens = [_token(item) for item in data["tokens"]]
        spans = [_span(item, len(tokens)) for item in data.get("spans", [])]
        heads = [item.get("head") for item in data.get("spans", [])]
        return [with_offsets(self._cleaner.build(_events(tokens, spans, heads)), data)]


def _token(item: Any) -> Token:
    if isinstance(item, dict) and isinstance(item.get("word"), str) and not is_field(item["word"]):
        item = {**item, "word": item.get("form", item["word"])}  # a line break is in the word
    if not isinstance(item, dict) or not (is_field(item.get("word")) and is_field(item.get("tag"))):
        raise RecordError(f'a token needs a "word" and a "tag" without spaces: {_show(item)}')
    return Token(item["word"], item["tag"])


def _span(item: Any, length: int) -> Span:
    if isinstance(item, dict):
        label, start, end, confidence, rule, underspecified = map(item.get, Span._fields)
        if (
            is_field(label)
            and type(start) is int
            and type(end) is int
            and 0 <= start < end <= length
            and (confidence is None or type(confidence) in (int, float))
            and (rule is None or type(rule) is int)
        ):
            return Span(str(label), start, end, confidence, rule, bool(underspecified))
    raise RecordError(f'a span needs a "label" and 0 <= "start" < "end" <= {length}: {_show(item)}')


def _events(tokens: list[Token], spans: list[Span], heads: list[Any]) -> Iterator[Event]:
    """Nest the spans over the tokens. `heads` has the position of each span's head word, if any."""
    # A stack, with the span that opens next on top: the leftmost, and of those the longest.
    waiting = sorted(range(len(spans)), key=lambda index: (spans[index].start, -spans[index].end))
    waiting.reverse()
    # The innermost open phrase's end and head word, and whether it is the head of its parent.
    end, head, is_head = len(tokens) + 1, -1, False
    enclosing: list[tuple[int, int, bool]] = []  # the same for the phrases around it
    for position, token in enumerate(tokens):
        while waiting and spans[waiting[-1]].start == position:
            index = waiting.pop()
            span = spans[index]
            if span.end > end:
                raise RecordError(f"the span {span.label} {span.start}-{span.end} crosses another")
            enclosing.append((end, head, is_head))
            is_head = span.start <= head < span.end
            end, head = span.end, heads[index] if type(heads[index]) is int else -1
            phrase = Tree(span.label, (), span.confidence, span.rule, span.underspecified)
            yield from (HEAD, phrase) if is_head else (phrase,)
        yield from (HEAD, token, None) if position == head else (token,)
        while end == position + 1:
            yield from (None, None) if is_head else (None,)
            end, head, is_head = enclosing.pop()


def _show(item: Any) -> str:
    return quote(json.dumps(item, ensure_ascii=False))
