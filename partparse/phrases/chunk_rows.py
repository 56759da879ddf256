# cython: boundscheck=True, wraparound=True
"""Chunks and clauses as rows, with their confidences."""

from partparse.errors import PartparseError
from partparse.phrases import weights
from partparse.phrases.arguments import Argument, Predicate
from partparse.phrases.chunks import find_noun_chunks
from partparse.phrases.clauses import find_predicates
from partparse.phrases.confidence import (
    chunk_features,
    clause_features,
    probability,
    verb_group_features,
)
from partparse.phrases.flat import FlatParse
from partparse.phrases.model import Bracket, Row
from partparse.phrases.rows import make_rows
from partparse.phrases.universal import find_base_phrases, find_universal_predicates
from partparse.phrases.verbs import VerbGroup, find_verb_groups

VERB_GROUP = "VG"  # the label of its rows
NO_CLAUSES = (
    "clauses need English with the Penn Treebank's tags, or a grammar that was learned from "
    "Universal Dependencies"
)


def chunk_rows(parse: FlatParse, theta: float, verbs: bool) -> list[Row]:
    """The values of a `Phrase` for each chunk whose chance of being wrong is at most `theta`%."""
    return make_rows(chunk_brackets(parse, theta, verbs), parse.source)


def chunk_brackets(parse: FlatParse, theta: float, verbs: bool) -> list[Bracket]:
    """The noun chunks, and with `verbs` the verb groups, left to right. None overlaps another."""
    chunks: list[Bracket] = []
    for first, last, _, _, _ in parse.source.places:
        nouns = _noun_chunks(parse, first, last)
        if parse.forbidden:
            nouns = [noun for noun in nouns if noun[1:3] not in parse.forbidden]
        chunks += _with_verb_groups(parse, nouns, first, last) if verbs else nouns
    if not parse.has_confidences:
        return [(label, start, end, None, head) for label, start, end, _, head in chunks]
    lowest = _min_confidence(theta)
    return [chunk for chunk in chunks if _is_kept(chunk, lowest)]


def _is_kept(chunk: Bracket, lowest: float) -> bool:
    _, _, _, confidence, _ = chunk
    return confidence is None or confidence >= lowest


def _min_confidence(theta: float) -> float:
    return round(1 - theta / 100, 4)


def _noun_chunks(parse: FlatParse, first: int, last: int) -> list[Bracket]:
    if not parse.is_english:
        return find_base_phrases(parse, first, last)
    chunks: list[Bracket] = []
    for start, end, head in find_noun_chunks(parse, first, last):
        if parse.classes[head] == "PRON":
            confidence = min(parse.tag_confidences[head], parse.confidences[parse.owners[head]])
        else:
            features = chunk_features(parse, start, end, head, first, last)
            confidence = probability(features, weights.NOUN_CHUNK)
        chunks.append(("NP", start, end, confidence, head))
    return chunks


def _with_verb_groups(
    parse: FlatParse, nouns: list[Bracket], first: int, last: int
) -> list[Bracket]:
    """Add the verb groups that lie outside the noun chunks. A question's auxiliary is its own."""
    if parse.is_english:
        groups = find_verb_groups(parse, first, last)
    else:
        groups = [predicate.group for predicate in find_universal_predicates(parse, first, last)]
    chunks = {start: (label, start, end, chance, head) for label, start, end, chance, head in nouns}
    taken = {position for _, start, end, _, _ in nouns for position in range(start, end)}
    confidence: float | None
    for group in groups:
        if parse.is_english:
            confidence = probability(verb_group_features(parse, group), weights.VERB_GROUP)
        else:
            confidence = parse.tag_confidences[group.verb]
        for start, end, head in _parts(group):
            if taken.isdisjoint(range(start, end)):
                chunks[start] = VERB_GROUP, start, end, confidence, head
                taken.update(range(start, end))
    return [chunks[start] for start in sorted(chunks)]


def _parts(group: VerbGroup) -> list[tuple[int, int, int]]:
    """The start, end and head of each unbroken part of a verb group."""
    main = group.start, group.end, group.verb
    return (
        [main] if group.fronted < 0 else [(group.fronted, group.subject_start, group.fronted), main]
    )


def clause_rows(parse: FlatParse, theta: float) -> list[Row]:
    """The values of a `Clause` for each verb whose chance of an error is at most `theta`%."""
    if parse.tag_set.name == "unknown":
        raise PartparseError(NO_CLAUSES)
    find = find_predicates if parse.is_english else find_universal_predicates
    rows: list[Row] = []
    lowest = _min_confidence(theta)
    for first, last, record, sentence, shift in parse.source.places:
        for predicate in find(parse, first, last):
            confidence = _clause_confidence(parse, predicate, last)
            if confidence is not None and confidence < lowest:
                continue
            group, subject, object = predicate.group, predicate.subject, predicate.object
            own_subject = -1 if subject is None or predicate.shares_subject else subject.head
            rows.append(
                (
                    parse.source.file,
                    record,
                    sentence,
                    _text(parse, subject),
                    " ".join([parse.text(start, end) for start, end, _ in _parts(group)]),
                    parse.lemma(group.verb),
                    _text(parse, object),
                    _text(parse, predicate.complement),
                    group.is_negated,
                    group.is_passive,
                    confidence,
                    _offset(parse, own_subject, shift),
                    _offset(parse, group.verb, shift),
                    _offset(parse, -1 if object is None else object.head, shift),
                )
            )
    return rows


def _clause_confidence(parse: FlatParse, predicate: Predicate, last: int) -> float | None:
    if not parse.has_confidences:
        return None
    if parse.is_english:
        return probability(clause_features(parse, predicate, last), weights.CLAUSE)
    verb = predicate.group.verb
    return min(parse.tag_confidences[verb], parse.confidences[parse.owners[verb]])


def _text(parse: FlatParse, argument: Argument | None) -> str | None:
    return None if argument is None else parse.text(argument.start, argument.end)


def _offset(parse: FlatParse, position: int, shift: int | None) -> int | None:
    return None if position < 0 or shift is None else parse.source.starts[position] + shift
