"""Chunks and clauses in any language, from the phrases that Universal Dependencies projects to.

Only brackets and universal parts of speech are used, so word order does not matter.
"""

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
    """A predicate for each verb phrase that has a verb of its own, or else a copula."""
    own_verbs: dict[int, list[int]] = {}
    for position in range(first, last):
        if (
            parse.classes[position] in ("VERB", "AUX")
            and parse.labels[parse.owners[position]] == "VP"
        ):
            own_verbs.setdefault(parse.owners[position], []).append(position)
    predicates = [_predicate(parse, phrase, verbs) for phrase, verbs in own_verbs.items()]
    return sorted(predicates, key=_verb_of)


def _verb_of(predicate: Predicate) -> int:
    return predicate.group.verb


def _predicate(parse: FlatParse, phrase: int, verbs: list[int]) -> Predicate:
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
    predicate = Predicate(group)
    predicate.subject = _subject(parse, phrase)
    if full_verbs:
        predicate.object = _nearest_child(parse, phrase, ("NP",), verb)
    else:
        predicate.complement = _nearest_child(parse, phrase, ("NP", "ADJP", "PP"), verb)
    return predicate


def _subject(parse: FlatParse, phrase: int) -> Argument | None:
    """The noun phrase beside a verb phrase in a clause."""
    clause = parse.parents[phrase]
    while parse.labels[clause] == "VP" and parse.starts[clause] == parse.starts[phrase]:
        clause = parse.parents[clause]
    if parse.labels[clause] != "S":
        return None
    return _nearest_child(parse, clause, ("NP",), parse.starts[phrase])


def _nearest_child(
    parse: FlatParse, parent: int, labels: tuple[str, ...], position: int
) -> Argument | None:
    best, nearest, child = 0, len(parse.words), parent + 1
    while child < len(parse.labels) and parse.starts[child] < parse.ends[parent]:
        distance = max(parse.starts[child] - position, position - parse.ends[child] + 1)
        if parse.parents[child] == parent and parse.labels[child] in labels and distance < nearest:
            best, nearest = child, distance
        child += 1
    return Argument(parse.starts[best], parse.ends[best], _head(parse, best)) if best else None


def _head(parse: FlatParse, phrase: int) -> int:
    """The head of a phrase's first noun phrase that has one, or else its first word."""
    bracket = phrase
    while bracket < len(parse.labels) and parse.starts[bracket] < parse.ends[phrase]:
        is_own = bracket == phrase or parse.labels[parse.parents[bracket]] == parse.labels[bracket]
        if is_own and (head := _own_head(parse, bracket)) >= 0:
            return head
        bracket += 1
    return parse.starts[phrase]
