"""Writing trees as brackets, tagged text, IOB chunks or JSON lines."""

import json
from typing import Any

from partparse.errors import PartparseError
from partparse.formats.readers.base import quote
from partparse.tree import Parse, Span, Token, Tree, brackets_of

OUTPUT_FORMATS = ("brackets", "tagged", "iob", "json")


class JsonRecordMixin:
    """A mixin for a parse of raw text, which adds keys such as offsets to its JSON record."""

    __slots__ = ()

    def extend_record(self, record: dict[str, Any]) -> None:
        raise NotImplementedError


def format_tree(tree: Tree, format: str = "brackets") -> str:
    """Write a tree under `TOP` as one line or, for `iob`, as a line a token and a blank line."""
    if format == "brackets":
        return f"{tree}\n"
    if format == "tagged":
        return " ".join(map(_tagged, tree.tokens())) + "\n"
    if format == "iob":
        rows = zip(tree.tokens(), chunk_tags(tree), strict=True)
        return "".join(f"{word} {tag} {iob_tag}\n" for (word, tag), iob_tag in rows) + "\n"
    if format == "json":
        return _json_line(tree)
    raise PartparseError(f"unknown format {format!r}; choose from {', '.join(OUTPUT_FORMATS)}")


def chunk_tags(tree: Tree) -> list[str]:
    """Return each token's IOB tag. A chunk is a run of tokens that are children of one phrase.

    (TOP (PP in (NP the house)) .) gives ["B-PP", "B-NP", "I-NP", "O"].
    """
    iob_tags = []
    unclosed: list[Tree] = []
    in_run = False
    for node in tree.walk():
        if node is None:
            unclosed.pop()
        elif isinstance(node, Tree):
            unclosed.append(node)
        elif len(unclosed) == 1:
            iob_tags.append("O")
        else:
            iob_tags.append(("I-" if in_run else "B-") + unclosed[-1].label)
        in_run = isinstance(node, Token)
    return iob_tags


def _tagged(token: Token) -> str:
    if "/" in token.tag and token.tag != "/":
        raise PartparseError(
            f"the tag {quote(token.tag)} has a slash, so word/TAG would not read back; "
            "write iob or json instead"
        )
    return f"{token.word}/{token.tag}"


def _json_line(tree: Tree) -> str:
    record = {
        "tokens": [{"word": word, "tag": tag} for word, tag in tree.tokens()],
        "spans": [_span_record(span) for span in tree.spans()],
    }
    _add_heads(tree, record["spans"])
    if isinstance(tree, Parse):
        record["dissolved"] = [_span_record(span) for span in tree.dissolved]
    if isinstance(tree, JsonRecordMixin):
        tree.extend_record(record)
    line = json.dumps(record, ensure_ascii=False)
    if not line.isascii():
        for separator in "\x85\u2028\u2029":  # some programs end a line at these
            line = line.replace(separator, f"\\u{ord(separator):04x}")
    return line + "\n"


def _span_record(span: Span) -> dict[str, Any]:
    """Return a span as JSON data. Only the parser's have confidence, rule and underspecified."""
    if span.confidence is None and span.rule is None and not span.underspecified:
        return {"label": span.label, "start": span.start, "end": span.end}
    if file := getattr(span.rule, "file", None):  # the line of an extra rule knows its file
        return {**span._asdict(), "rule_file": file}
    return span._asdict()


def _add_heads(tree: Tree, spans: list[dict[str, Any]]) -> None:
    """Add the heads that the parser or the treebank gave. A guess would read back as a mark."""
    known = [node.head_child is not None for node in tree.walk() if isinstance(node, Tree)]
    del known[0]  # the root has no span
    if any(known):
        for span, is_known, bracket in zip(spans, known, brackets_of(tree), strict=True):
            if is_known:
                _label, _start, _end, _confidence, span["head"] = bracket
