"""One JSON object a line: a sentence's tokens, and its phrases as spans over them."""

import json
from collections.abc import Iterator
from typing import Any

from partparse.formats.options import ReadOptions
from partparse.formats.readers.base import RawRecord, Reader, RecordError, is_field, quote
from partparse.formats.readers.cleaning import HEAD, Cleaner
from partparse.formats.readers.json_offsets import with_wording
from partparse.tree import Parse, Span, Token, Tree, brackets_of


class FromText:
    """A parse that has more to say in JSON: what ties it to raw text."""

    __slots__ = ()

    def extend_record(self, record: dict[str, Any]) -> None:
        raise NotImplementedError


def tree_record(tree: Tree) -> dict[str, Any]:
    """What the JSON line of a tree holds. Readers ignore any keys that a caller adds."""
    record = {
        "tokens": [{"word": word, "tag": tag} for word, tag in tree.tokens()],
        "spans": [span_record(span) for span in tree.spans()],
    }
    _add_heads(tree, record["spans"])
    if isinstance(tree, Parse):
        record["dissolved"] = [span_record(span) for span in tree.dissolved]
    if isinstance(tree, FromText):
        tree.extend_record(record)
    return record


def _add_heads(tree: Tree, spans: list[dict[str, Any]]) -> None:
    """Only those that the parser or the treebank gave: a guess would read back as a mark."""
    known = [node.head_child is not None for node in tree.walk() if isinstance(node, Tree)][1:]
    if any(known):
        for span, is_known, bracket in zip(spans, known, brackets_of(tree), strict=True):
            if is_known:
                span["head"] = bracket[-1]


def span_record(span: Span) -> dict[str, Any]:
    """A span as JSON data. Only a span from the parser has the last three fields."""
    if span.confidence is None and span.rule is None and not span.underspecified:
        return {"label": span.label, "start": span.start, "end": span.end}
    if file := getattr(span.rule, "file", None):  # the line of an extra rule knows its file
        return {**span._asdict(), "rule_file": file}
    return span._asdict()


def format_record(record: dict[str, Any]) -> str:
    """A record as one line of JSON, with its line ending."""
    line = json.dumps(record, ensure_ascii=False)
    if not line.isascii():
        for separator in "\x85\u2028\u2029":  # some programs end a line at these
            line = line.replace(separator, f"\\u{ord(separator):04x}")
    return line + "\n"


class JsonReader(Reader):
    """Spans may come in any order. Of two over the same tokens, the first is the parent."""

    def __init__(self, options: ReadOptions, head: str) -> None:
        super().__init__(options, head)
        self._cleaner = Cleaner(options)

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
        return [with_wording(self._cleaner.build(_events(tokens, spans, heads)), data)]


def _token(item: Any) -> Token:
    if isinstance(item, dict) and isinstance(item.get("word"), str) and not is_field(item["word"]):
        item = {**item, "word": item.get("form", item["word"])}  # it was typed over two lines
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


def _events(
    tokens: list[Token], spans: list[Span], heads: list[Any]
) -> Iterator[Tree | Token | None]:
    pairs = zip(spans, (head if type(head) is int else -1 for head in heads), strict=True)
    waiting = sorted(pairs, key=lambda pair: (pair[0].start, -pair[0].end))[::-1]
    # For each open phrase: its end, its head, and whether it holds its parent's head.
    unclosed = [(len(tokens) + 1, -1, False)]
    for position, token in enumerate(tokens):
        while waiting and waiting[-1][0].start == position:
            span, head = waiting.pop()
            if span.end > unclosed[-1][0]:
                raise RecordError(f"the span {span.label} {span.start}-{span.end} crosses another")
            is_head = span.start <= unclosed[-1][1] < span.end
            unclosed.append((span.end, head, is_head))
            phrase = Tree(span.label, (), span.confidence, span.rule, span.underspecified)
            yield from (HEAD, phrase) if is_head else (phrase,)
        yield from (HEAD, token, None) if position == unclosed[-1][1] else (token,)
        while unclosed[-1][0] == position + 1:
            yield from (None, None) if unclosed.pop()[2] else (None,)


def _show(item: Any) -> str:
    return quote(json.dumps(item, ensure_ascii=False))
