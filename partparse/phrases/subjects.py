# cython: boundscheck=True, wraparound=True
"""The subjects of English verbs.

A subject is the noun phrase that ends where its verb group begins. Brackets only say how far it
reaches, so a wrong bracket higher in the tree does no harm.
"""

from partparse.phrases.arguments import (
    NOMINAL,
    Argument,
    Predicate,
    argument,
    innermost_to,
    is_time,
    noun_phrase_from,
    noun_phrase_to,
)
from partparse.phrases.english import BE, OBJECT_PRONOUNS, RELATIVE_PRONOUNS, SPEECH_VERBS
from partparse.phrases.flat import FlatParse
from partparse.phrases.verbs import VerbGroup, is_inverted, skip_adverbs_left

_PAST_TAGS = ("VBD", "VBN")  # which taggers often confuse


def set_subject(
    parse: FlatParse, predicate: Predicate, earlier: list[Predicate], first: int, last: int
) -> None:
    """Find a verb's subject, given the `earlier` verbs of the sentence from `first` to `last`."""
    group = predicate.group
    end = skip_adverbs_left(parse, group.start, first)
    if group.fronted >= 0:
        predicate.subject = argument(parse, group.subject_start, max(end, group.subject_start + 1))
    elif _precedes_subject(parse, group, first):
        predicate.subject = noun_phrase_from(parse, group.end, last)
    elif end == first:
        return
    elif parse.classes[end - 1] == "CCONJ" or _is_later_in_list(parse, group, end):
        _share_subject(parse, predicate, earlier)
    elif parse.tags[group.start] == "TO":  # "for him to go"
        subject = noun_phrase_to(parse, end)
        if subject and subject.start > first and parse.word(subject.start - 1) == "for":
            is_clause = parse.labels[parse.owners[subject.start - 1]] == "SBAR"
            predicate.subject = subject if is_clause else None
    elif group.is_finite or _has_own_clause(parse, group):
        subject = _subject_before(parse, end, first)
        if subject is None or parse.word(subject.start) in OBJECT_PRONOUNS:
            # A relative clause came between: "the nurse who called me changed the dose".
            if earlier and earlier[-1].is_relative and (noun := earlier[-1].subject):
                predicate.subject = argument(parse, noun.start, noun.end)
        elif noun := antecedent(parse, subject, first):
            predicate.subject, predicate.is_relative = noun, True
        else:
            predicate.subject = subject
    elif _modifies_noun(parse, group, end):
        predicate.subject, predicate.shares_subject = innermost_to(parse, end), True
        group.is_passive = group.is_passive or parse.tags[group.verb] == "VBN"


def antecedent(parse: FlatParse, phrase: Argument, first: int) -> Argument | None:
    """If a phrase is a relative pronoun, the noun phrase that it stands for."""
    if parse.classes[phrase.head] != "WH" or parse.word(phrase.head) not in RELATIVE_PRONOUNS:
        return None
    end = phrase.start - (phrase.start > first and parse.words[phrase.start - 1] == ",")
    if end == first or parse.classes[end - 1] not in NOMINAL:
        return None
    return innermost_to(parse, end)._replace(head=phrase.head)


def _precedes_subject(parse: FlatParse, group: VerbGroup, first: int) -> bool:
    """Whether a lone verb stands before its subject: `is it true`, `"No," said Kim`."""
    if group.start != group.verb:
        return False
    word = parse.word(group.verb)
    if word in SPEECH_VERBS:
        return group.start > first and parse.tags[group.start - 1] == "''"
    return word in BE and is_inverted(parse, group, first)


def _is_later_in_list(parse: FlatParse, group: VerbGroup, end: int) -> bool:
    """Whether a verb follows a comma in a list of verb phrases."""
    phrase = parse.owners[group.start]
    parent = parse.parents[phrase]
    if parse.words[end - 1] != "," or parse.labels[phrase] != "VP":
        return False
    return parse.labels[parent] == "VP" and parse.starts[parent] < group.start


def _share_subject(parse: FlatParse, predicate: Predicate, earlier: list[Predicate]) -> None:
    """Take the subject of the nearest verb whose form fits, and its auxiliaries' voice."""
    group = predicate.group
    tag = parse.tags[group.start]
    for other in reversed(earlier):
        other_tag = parse.tags[other.group.verb]
        are_past = tag in _PAST_TAGS and other_tag in _PAST_TAGS
        if tag == other_tag or are_past or (group.is_finite and other.group.is_finite):
            predicate.subject, predicate.shares_subject = other.subject, True
            if tag == "VBN" and group.start == group.verb:
                group.is_passive = other.group.is_passive
            return


def _has_own_clause(parse: FlatParse, group: VerbGroup) -> bool:
    """Whether the parse gives a verb without tense a subject: "Screen broken", "I saw it burning".

    In "let me know" the noun phrase is the first verb's object instead.
    """
    clause = parse.parents[parse.owners[group.start]]
    if parse.labels[clause] != "S" or parse.starts[clause] == group.start:
        return False
    follows_comma = parse.words[parse.starts[clause] - 1] == ","
    return follows_comma or parse.labels[parse.parents[clause]] != "VP"


def _modifies_noun(parse: FlatParse, group: VerbGroup, end: int) -> bool:
    """Whether a participle describes the noun before `end`: "the parcel sent on Monday"."""
    if parse.tags[group.start] not in ("VBN", "VBG") or parse.classes[end - 1] not in NOMINAL:
        return False
    return parse.labels[parse.parents[parse.owners[group.start]]] == "NP"


def _subject_before(parse: FlatParse, end: int, first: int) -> Argument | None:
    """The noun phrase before `end`, passing over what may stand between a subject and its verb."""
    while end > first:
        top = parse.highest_to(end)
        subject = noun_phrase_to(parse, end)
        if subject is not None:
            start = subject.start
            if start - 1 > first and parse.word(start - 1) == "of":
                end = start - 1
            elif start > first and _is_afterthought(parse, subject):
                end = start
            else:
                return subject
        elif parse.labels[top] in ("PP", "PRN", "ADVP", "SBAR", "VP", "ADJP"):
            end = parse.starts[top]
        elif top:
            return None
        elif parse.classes[end - 1] == "WH" or parse.word(end - 1) == "that":
            return Argument(end - 1, end, end - 1)
        elif parse.classes[end - 1] in ("PUNCT", "ADV"):
            end -= 1
        else:
            return None
    return None


def _is_afterthought(parse: FlatParse, phrase: Argument) -> bool:
    """Whether a noun phrase only adds to the one before it: "we all", "the meeting last week"."""
    if parse.labels[parse.highest_to(phrase.start)] != "NP":
        return False
    word = parse.word(phrase.head)
    is_floating = word in ("all", "both", "each") or word.endswith(("self", "selves"))
    return is_floating or is_time(parse, phrase.start, phrase.head)
