# cython: boundscheck=True, wraparound=True
"""English clauses: each main verb with its subject, and its object or complement."""

from partparse.phrases.arguments import Argument, Predicate, argument, is_time, noun_phrase_from
from partparse.phrases.english import (
    BE,
    LINKING_VERBS,
    NEVER_PASSIVE,
    PERIODS,
    SPENDING_VERBS,
    SUBJECT_PRONOUNS,
)
from partparse.phrases.flat import FlatParse
from partparse.phrases.subjects import antecedent, set_subject
from partparse.phrases.verbs import find_verb_groups


def find_predicates(parse: FlatParse, first: int, last: int) -> list[Predicate]:
    """The main verbs of the sentence from position `first` to `last`, with their arguments."""
    predicates: list[Predicate] = []
    for group in find_verb_groups(parse, first, last):
        predicate = Predicate(group)
        set_subject(parse, predicate, predicates, first, last)
        predicates.append(predicate)
    for index in range(len(predicates)):
        following = predicates[index + 1] if index + 1 < len(predicates) else None
        _set_object(parse, predicates[index], following, last)
    for index in range(len(predicates)):
        _set_fronted_object(parse, predicates, index, first, last)
    for predicate in predicates:  # "Sent on Monday", "Man charged with fraud"
        group = predicate.group
        is_participle = group.start == group.verb and parse.tags[group.verb] == "VBN"
        if is_participle and not (group.is_finite or predicate.object or predicate.shares_subject):
            group.is_passive = parse.word(group.verb) not in NEVER_PASSIVE
    return predicates


def _set_object(
    parse: FlatParse, predicate: Predicate, following: Predicate | None, last: int
) -> None:
    """Find the object or complement after a verb. Of two objects, the second is the direct one."""
    group, subject = predicate.group, predicate.subject
    start = subject.end if subject and subject.start == group.end else group.end
    start += start < last and parse.tags[start] == "``"
    if start == last:
        return
    verb, top = parse.word(group.verb), parse.highest_from(start)
    is_linking = verb in BE or verb in LINKING_VERBS
    if is_linking or parse.labels[top] == "ADJP":
        predicate.complement = _complement(parse, start, last)
    if is_linking:
        return
    found = noun_phrase_from(parse, start, last)
    if found is None and parse.labels[top] in ("ADVP", "PRT"):
        found = noun_phrase_from(parse, parse.ends[top], last)
    if found is None or not _is_object(parse, found, verb, following):
        return
    second = noun_phrase_from(parse, found.end, last)
    if second and _is_object(parse, second, verb, following):
        is_sister = parse.parents[parse.highest_from(second.start)] == parse.owners[group.verb]
        found = second if is_sister else found
    predicate.object = found


def _is_object(parse: FlatParse, phrase: Argument, verb: str, following: Predicate | None) -> bool:
    is_next_subject = following and following.subject and following.subject.start == phrase.start
    if following and is_next_subject and not (following.is_relative or following.shares_subject):
        return False  # "I think it works"
    if parse.word(phrase.head) in SUBJECT_PRONOUNS:
        return False
    if parse.word(phrase.head) in PERIODS and parse.classes[phrase.head - 1] == "NUM":
        return verb in SPENDING_VERBS  # "took two weeks", but not "waited two weeks"
    return not is_time(parse, phrase.start, phrase.head)


def _complement(parse: FlatParse, start: int, last: int) -> Argument | None:
    for position in range(start, last):
        top = parse.highest_from(position)
        if parse.labels[top] in ("ADJP", "NP", "PP", "UCP", "SBAR"):
            return argument(parse, position, parse.ends[top])
        if parse.classes[position] == "ADJ":
            return Argument(position, position + 1, position)
        if parse.classes[position] != "ADV":
            break
    return None


def _set_fronted_object(
    parse: FlatParse, predicates: list[Predicate], index: int, first: int, last: int
) -> None:
    """Find an object that stands before the subject: "what did you buy", "the book that I read"."""
    predicate = predicates[index]
    if not predicate.subject or predicate.shares_subject or predicate.is_relative:
        return
    end = predicate.group.fronted if predicate.group.fronted >= 0 else predicate.subject.start
    top = parse.highest_to(end) if end > first else 0
    if parse.labels[top] != "WHNP":
        return
    for later in range(index + 1, len(predicates)):  # "what do you want to buy"
        group = predicates[later].group
        if group.start != predicate.group.end or parse.tags[group.start] != "TO":
            break
        predicate = predicates[later]
    group = predicate.group
    if predicate.object or group.is_passive or parse.word(group.verb) in BE:
        return
    if not _has_stranded_preposition(parse, group.end, last):
        found = argument(parse, parse.starts[top], end)
        predicate.object = antecedent(parse, found, first) or found


def _has_stranded_preposition(parse: FlatParse, position: int, last: int) -> bool:
    """Whether a verb ends as in "the model that I paid for"."""
    if position == last or parse.classes[position] != "ADP":
        return False
    return position + 1 == last or parse.classes[position + 1] in ("PUNCT", "VERB", "ADP")
