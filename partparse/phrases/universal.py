"""Chunks and clauses in any language, from the phrases that Universal Dependencies projects to.

Only brackets and universal parts of speech are used, so word order does not matter.
"""

from collections.abc import Container

from partparse.phrases.arguments import Argument, Predicate
from partparse.phrases.flat import FlatParse
from partparse.phrases.model import Bracket
from partparse.phrases.verbs import VerbGroup

_HEAD_RANKS = {"NOUN": 3, "PROPN": 2, "PRON": 1}  # of a phrase's own words, the best is its head
_NOT_AT_AN_EDGE = frozenset({"PUNCT", "CCONJ", "SCONJ", "ADP"})


def find_base_phrases(parse: FlatParse, first: int, last: int) -> list[Bracket]:
    """The noun chunks of a sentence: the outermost noun phrases that have a noun of their own."""
    chunks: list[Bracket] = []
    covered = first
    for position in range(first, last):
        if position < covered or parse.classes[position] not in _HEAD_RANKS:
            continue
        phrase = _base_phrase(parse, position, covered)
        if phrase:
            head = _own_head(parse, phrase)
            start, end = _trimmed(parse, phrase, head)
            confidence = parse.confidences[phrase]
        else:  # the parser left this noun alone
            start, end, head = position, position + 1, position
            confidence = round(parse.tag_confidences[position] / 2, 4)
        chunks.append(("NP", start, end, confidence, head))
        covered = end
    return chunks


def _base_phrase(parse: FlatParse, noun: int, covered: int) -> int:
    """The noun's phrase, or that of a later noun which it modifies, as a possessor does."""
    found, bracket = 0, parse.owners[noun]
    while bracket and parse.starts[bracket] >= covered:
        if parse.labels[bracket].startswith("NP") and _own_head(parse, bracket) >= noun:
            found = bracket
        elif parse.labels[bracket] in ("VP", "S", "SBAR"):
            break
        bracket = parse.parents[bracket]
    return found


def _own_head(parse: FlatParse, phrase: int) -> int:
    """The last of the best nouns among a phrase's own words, or -1."""
    head, best = -1, 1
    for position in range(parse.starts[phrase], parse.ends[phrase]):
        if parse.owners[position] == phrase and _HEAD_RANKS.get(parse.classes[position], 0) >= best:
            head, best = position, _HEAD_RANKS[parse.classes[position]]
    return head


def _trimmed(parse: FlatParse, phrase: int, head: int) -> tuple[int, int]:
    """A phrase without the larger phrases after its head, or function words at its edges."""
    start, end = parse.starts[phrase], head + 1
    while end < parse.ends[phrase] and parse.labels[parse.highest_from(end)] in ("", "ADJP"):
        end += 1
    while parse.classes[start] in _NOT_AT_AN_EDGE:
        start += 1
    while parse.classes[end - 1] in _NOT_AT_AN_EDGE:
        end -= 1
    return start, end


def find_universal_predicates(parse: FlatParse, first: int, last: int) -> list[Predicate]:
    """A predicate for each verb phrase or clause that has a verb of its own, or else a copula."""
    own_verbs: dict[int, list[int]] = {}
    for position in range(first, last):
        owner = parse.owners[position]
        if parse.classes[position] in ("VERB", "AUX") and parse.labels[owner] in ("VP", "S"):
            own_verbs.setdefault(owner, []).append(position)
    for phrase in list(own_verbs):
        # The subject parts an auxiliary from its verb phrase: (S hat (NP er) (VP geliefert)).
        above = own_verbs.get(parse.parents[phrase], [])
        is_parted = parse.labels[phrase] == "VP" and parse.labels[parse.parents[phrase]] == "S"
        if is_parted and all(parse.classes[position] == "AUX" for position in above):
            own_verbs[phrase] = sorted(own_verbs.pop(parse.parents[phrase], []) + own_verbs[phrase])
    predicates, clauses = [], set()
    for phrase in sorted(own_verbs, key=own_verbs.__getitem__):
        clause = _clause_of(parse, phrase, own_verbs)
        predicates.append(_predicate(parse, phrase, clause, own_verbs[phrase]))
        predicates[-1].shares_subject = clause in clauses
        clauses.add(clause)
    return predicates


def _predicate(parse: FlatParse, phrase: int, clause: int, verbs: list[int]) -> Predicate:
    full_verbs = [position for position in verbs if parse.classes[position] == "VERB"]
    verb = (full_verbs or verbs)[-1]
    group = VerbGroup(verb, verb, True)
    group.is_negated = group.is_passive = None
    while group.start - 1 in verbs:
        group.start -= 1
    while group.end in verbs:
        group.end += 1
    if verbs[0] < group.start:  # "hat das Paket geliefert"
        group.fronted, group.subject_start = verbs[0], verbs[0] + 1

    # Of a clause's noun phrases the nearest is the subject, since those beyond it have moved out.
    subject = _children(parse, clause, ("NP",), verb)[:1]
    labels = ("NP",) if full_verbs else ("NP", "ADJP", "PP")
    others = _children(parse, phrase, labels, verb) + _children(parse, clause, labels, verb)
    other = next((child for child in others if child not in subject), 0)
    predicate = Predicate(group)
    predicate.subject = _argument(parse, subject[0]) if subject else None
    if other and full_verbs:
        predicate.object = _argument(parse, other)
    elif other:
        predicate.complement = _argument(parse, other)
    return predicate


def _clause_of(parse: FlatParse, phrase: int, with_verbs: Container[int]) -> int:
    """The S that has a verb phrase's subject, or 0. A VP without a verb joins others."""
    while parse.labels[phrase] == "VP":
        phrase = parse.parents[phrase]
        if parse.labels[phrase] == "VP" and phrase in with_verbs:
            return 0
    return phrase if parse.labels[phrase] == "S" else 0


def _children(parse: FlatParse, parent: int, labels: tuple[str, ...], position: int) -> list[int]:
    """A bracket's children with these labels, the nearest to a position first."""
    distances, child = {}, parent + 1
    while parent and child < len(parse.labels) and parse.starts[child] < parse.ends[parent]:
        if parse.parents[child] == parent and parse.labels[child] in labels:
            distances[child] = max(parse.starts[child] - position, position - parse.ends[child] + 1)
        child += 1
    return sorted(distances, key=distances.__getitem__)


def _argument(parse: FlatParse, phrase: int) -> Argument:
    """A phrase with its head: its own noun, or that of a noun phrase in it, or its first word."""
    inner = phrase
    while (head := _own_head(parse, inner)) < 0:
        parts = _children(parse, inner, ("NP",), parse.starts[inner])
        if not parts:
            head = parse.starts[inner]
            break
        inner = parts[-1 if parse.tag_set.is_head_final else 0]
    return Argument(parse.starts[phrase], parse.ends[phrase], head)
