"""The spaCy component `partparse`. Only spaCy imports this, by an entry point."""

# No `from __future__ import annotations`: spaCy 3.7 cannot resolve them in a factory.

import os
import tempfile
from collections.abc import Iterable, Iterator
from itertools import tee
from pathlib import Path
from typing import TYPE_CHECKING, Any

import srsly  # type: ignore[import-untyped]  # it comes with spaCy
from spacy.language import Language
from spacy.tokens import Doc, SpanGroup

from partparse.tree import brackets_of

if TYPE_CHECKING:
    from partparse.text.parser import Document, TextParser

_RULES, _TAGGER = "grammar.rules", "grammar.tagger"
_DEFAULTS = {
    "rules": "english",
    "tagger": None,
    "theta": None,
    "precision": None,
    "label": None,
    "base": False,
    "outermost": False,
    "match": None,
    "spans_key": "partparse",
}


@Language.factory("partparse", default_config=_DEFAULTS, assigns=["doc.spans"])
def make_component(
    nlp: Language,
    name: str,
    rules: str,
    tagger: str | None,
    theta: float | None,
    precision: float | None,
    label: str | list[str] | None,
    base: bool,
    outermost: bool,
    match: str | None,
    spans_key: str,
) -> "Component":
    settings = {"theta": theta, "precision": precision}
    filters = {"label": label, "base": base, "outermost": outermost, "match": match}
    return Component(rules, tagger, settings, filters, spans_key)


class Component:
    """Parses `doc.text` with its own tokens, and widens each phrase to whole tokens of spaCy's.

    The grammar is loaded on first use: a saved pipeline names files that may be gone, and gets its
    copies of them only after it has been made.
    """

    def __init__(
        self,
        rules: str,
        tagger: str | None,
        settings: dict[str, Any],
        filters: dict[str, Any],
        key: str,
    ) -> None:
        self._rules, self._tagger, self._settings = rules, tagger, settings
        self._filters, self._key = filters, key
        self._parser: TextParser | None = None
        self._copies: dict[str, bytes] | None = None  # from a saved pipeline

    def __call__(self, doc: Doc) -> Doc:
        return next(self.pipe([doc]))

    def pipe(self, docs: Iterable[Doc], batch_size: int = 0) -> Iterator[Doc]:
        """Annotate each document. `batch_size` is ignored: batches are sized by characters."""
        from partparse.text.records import NO_TEXT

        docs, ahead = tee(docs)
        documents = self._load().parse_many(NO_TEXT.sub(" ", doc.text) for doc in ahead)
        return map(self._annotate, docs, documents)

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        return bytes(srsly.msgpack_dumps(self._files()))

    def from_bytes(self, data: bytes, *, exclude: Iterable[str] = ()) -> "Component":
        self._copies, self._parser = srsly.msgpack_loads(data), None
        return self

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        files = self._files()
        Path(path).mkdir(parents=True, exist_ok=True)
        for name in (_RULES, _TAGGER):
            if name in files:
                Path(path, name).write_bytes(files[name])
            else:
                Path(path, name).unlink(missing_ok=True)

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> "Component":
        files = filter(Path.exists, (Path(path, _RULES), Path(path, _TAGGER)))
        self._copies, self._parser = {file.name: file.read_bytes() for file in files}, None
        return self

    def _files(self) -> dict[str, bytes]:
        """The rule file and tagger to save with the pipeline. Bundled ones are saved by name."""
        from partparse.parsing.loading import BUNDLED, tagger_beside

        if self._copies is not None:
            return self._copies
        self._load()  # what does not work is not saved
        paths = {_RULES: self._rules, _TAGGER: self._tagger}
        if self._tagger is None and self._rules not in BUNDLED:
            paths[_TAGGER] = tagger_beside(self._rules)
        return {
            name: Path(path).read_bytes()
            for name, path in paths.items()
            if path and path not in BUNDLED and os.path.exists(path)
        }

    def _load(self) -> "TextParser":
        from partparse.text.parser import TextParser

        if self._parser is None:
            with tempfile.TemporaryDirectory() as folder:
                paths = {name: os.path.join(folder, name) for name in (_RULES, _TAGGER)}
                copies = {name: paths[name] for name in paths if name in (self._copies or ())}
                if copies:
                    self.to_disk(folder)
                rules, tagger = copies.get(_RULES, self._rules), copies.get(_TAGGER, self._tagger)
                self._parser = TextParser(rules, tagger=tagger, **self._settings)
        return self._parser

    def _annotate(self, doc: Doc, document: "Document") -> Doc:
        found: dict[tuple[int, int, str], Any] = {}  # two phrases may widen to the same span
        for parse in document:
            heads = {(label, start, end): head for label, start, end, _, head in brackets_of(parse)}
            offsets = parse.offsets
            for phrase in parse.phrases(**self._filters):
                span = _widened(doc, offsets[phrase.start][0], offsets[phrase.end - 1][1])
                span.label_ = phrase.label
                head = _widened(doc, *offsets[heads[phrase.label, phrase.start, phrase.end]])
                values = span, phrase.confidence, head.start
                found.setdefault((span.start, span.end, phrase.label), values)
        spans, scores, head_tokens = ([row[n] for row in found.values()] for n in range(3))
        attrs = {"scores": scores, "heads": head_tokens}
        doc.spans[self._key] = SpanGroup(doc, name=self._key, spans=spans, attrs=attrs)
        return doc


def _widened(doc: Doc, start: int, end: int) -> Any:
    return doc.char_span(start, end, alignment_mode="expand")
