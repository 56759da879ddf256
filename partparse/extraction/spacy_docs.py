"""Writing phrases, sentences, tags and noun chunks into a spaCy `Doc`, whose tokens may differ."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

from spacy.tokens import Doc, SpanGroup

from partparse.tree import brackets_of

if TYPE_CHECKING:
    from partparse.text.parser import Document

_CHUNKS = "partparse_noun_chunks"  # in `doc.user_data`, so that they survive serialisation
_UPOS_OF_OUR_CLASSES = {"POSS": "PART", "WH": "PRON"}


def add_phrases(doc: Doc, document: "Document", filters: dict[str, Any], key: str) -> None:
    """Put the phrases that pass the filters into `doc.spans[key]`."""
    spans: dict[tuple[int, int, str], Any] = {}  # two phrases may widen to the same span
    scores, head_tokens = [], []
    for parse in document:
        heads = {(label, start, end): head for label, start, end, _, head in brackets_of(parse)}
        offsets = parse.offsets
        for phrase in parse.phrases(**filters):
            span = _widened(doc, phrase.start_char, phrase.end_char)
            span.label_ = phrase.label
            if spans.setdefault((span.start, span.end, phrase.label), span) is span:
                head = heads[phrase.label, phrase.start, phrase.end]
                scores.append(phrase.confidence)
                head_tokens.append(_widened(doc, *offsets[head]).start)
    attrs = {"scores": scores, "heads": head_tokens}
    doc.spans[key] = SpanGroup(doc, name=key, spans=list(spans.values()), attrs=attrs)


def add_sentences(doc: Doc, document: "Document") -> None:
    """Mark where sentences start, unless the `Doc` came with that."""
    if len(doc) > 1 and not doc.has_annotation("SENT_START"):
        starts = {_widened(doc, *parse.offsets[0]).start for parse in document[1:]}
        for token in doc:
            token.is_sent_start = token.i == 0 or token.i in starts


def add_tags(doc: Doc, document: "Document") -> None:
    """Give each token that has none the tag of our first token in it, and its part of speech."""
    for parse in document:
        classes = parse.tag_set.classes if parse.tag_set else {}
        for (_, tag), offsets in zip(parse.tokens(), parse.offsets, strict=True):
            word_class = "ADV" if tag == "WRB" else classes.get(tag, "X")
            for token in _widened(doc, *offsets):
                if not token.tag:
                    token.tag_ = tag
                    token.pos_ = token.pos_ or _UPOS_OF_OUR_CLASSES.get(word_class, word_class)


def add_noun_chunks(doc: Doc, document: "Document") -> None:
    """Store the chunks for `doc.noun_chunks`, as pairs of token indexes that do not overlap."""
    chunks, covered = [], 0
    for chunk in document.chunks():
        span = _widened(doc, chunk.start_char, chunk.end_char)
        if span.start >= covered:
            chunks.append((span.start, span.end))
            covered = span.end
    doc.user_data[_CHUNKS] = chunks
    doc.noun_chunks_iterator = doc.vocab.get_noun_chunks  # type: ignore[attr-defined]


def offer_noun_chunks(vocab: Any) -> None:
    """Make `noun_chunks` give the stored chunks of a `Doc`, and spaCy's own for any other."""
    vocab.get_noun_chunks = partial(_noun_chunks, vocab.get_noun_chunks)


def _noun_chunks(spacys_own: Any, doclike: Any) -> Iterator[tuple[int, int, int]]:
    doc = doclike.doc
    if _CHUNKS in doc.user_data and not doc.has_annotation("DEP"):
        first, last = getattr(doclike, "start", 0), getattr(doclike, "end", len(doc))
        label = doc.vocab.strings.add("NP")
        for start, end in doc.user_data[_CHUNKS]:
            if first <= start and end <= last:
                yield start, end, label
    elif spacys_own:
        yield from spacys_own(doclike)
    else:
        raise NotImplementedError(f"spaCy has no noun chunks for the language {doc.lang_}")


def _widened(doc: Doc, start: int | None, end: int | None) -> Any:
    return doc.char_span(start or 0, end or 0, alignment_mode="expand")
