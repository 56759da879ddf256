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
from spacy.tokens import Doc

from partparse.extraction import spacy_docs

if TYPE_CHECKING:
    from partparse.text.parser import Document, TextParser

# The names of the files in a saved pipeline.
_RULES, _TAGGER, _EXTRA_RULES = "grammar.rules", "grammar.tagger", "extra-{:03}.rules"
_DEFAULTS = {
    "rules": "english",
    "tagger": None,
    "extra_rules": None,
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
    extra_rules: str | list[str] | None,
    theta: float | None,
    precision: float | None,
    label: str | list[str] | None,
    base: bool,
    outermost: bool,
    match: str | None,
    spans_key: str,
) -> "Component":
    extra = [extra_rules] if isinstance(extra_rules, str) else extra_rules or []
    paths = {_RULES: rules, _TAGGER: tagger}
    paths |= {_EXTRA_RULES.format(number): path for number, path in enumerate(extra, 1)}
    settings = {"theta": theta, "precision": precision}
    filters = {"label": label, "base": base, "outermost": outermost, "match": match}
    return Component(nlp, paths, settings, filters, spans_key)


class Component:
    """Parses `doc.text` with its own tokens, and widens each phrase to whole tokens of spaCy's.

    `paths` gives the user's files by the names that their copies have in a saved pipeline. They are
    loaded by `initialize` or on first use: a saved pipeline names files that may be gone, and gets
    its copies of them only after it has been made.
    """

    def __init__(
        self,
        nlp: Language,
        paths: dict[str, str | None],
        settings: dict[str, Any],
        filters: dict[str, Any],
        key: str,
    ) -> None:
        self._nlp, self._paths, self._settings = nlp, paths, settings
        self._filters, self._key = filters, key
        self._parser: TextParser | None = None
        self._copies: dict[str, bytes] | None = None  # from a saved pipeline
        spacy_docs.offer_noun_chunks(nlp.vocab)

    def initialize(self, get_examples: Any = None, *, nlp: Language | None = None) -> None:
        """Load the grammar, so that a missing or broken file fails now."""
        self._load()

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
        for name in self._paths:
            if name in files:
                Path(path, name).write_bytes(files[name])
            else:
                Path(path, name).unlink(missing_ok=True)

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> "Component":
        files = filter(Path.exists, (Path(path, name) for name in self._paths))
        self._copies, self._parser = {file.name: file.read_bytes() for file in files}, None
        return self

    def _files(self) -> dict[str, bytes]:
        """The files to save with the pipeline. Bundled ones are saved by name."""
        from partparse.parsing.loading import BUNDLED, tagger_beside

        if self._copies is not None:
            return self._copies
        self._load()  # what does not work is not saved
        paths, rules = dict(self._paths), self._paths[_RULES]
        if paths[_TAGGER] is None and rules and rules not in BUNDLED:
            paths[_TAGGER] = tagger_beside(rules)
        return {
            name: Path(path).read_bytes()
            for name, path in paths.items()
            if path and path not in BUNDLED and os.path.exists(path)
        }

    def _load(self) -> "TextParser":
        from partparse.text.parser import TextParser

        if self._parser is None:
            with tempfile.TemporaryDirectory() as folder:
                paths: dict[str, Any] = dict(self._paths)
                if self._copies:
                    self.to_disk(folder)
                    paths |= {n: os.path.join(folder, n) for n in paths if n in self._copies}
                rules, tagger, *extra = paths.values()
                self._parser = TextParser(rules, tagger=tagger, extra_rules=extra, **self._settings)
        return self._parser

    def _annotate(self, doc: Doc, document: "Document") -> Doc:
        spacy_docs.add_phrases(doc, document, self._filters, self._key)
        # A component that comes later would keep our tags and sentences in the place of its own.
        nlp = self._nlp
        assigned = {name for pipe in nlp.pipe_names for name in nlp.get_pipe_meta(pipe).assigns}
        if "token.is_sent_start" not in assigned:
            spacy_docs.add_sentences(doc, document)
        if "token.tag" not in assigned:
            spacy_docs.add_tags(doc, document)
        if "token.dep" not in assigned:
            spacy_docs.add_noun_chunks(doc, document)
        return doc
