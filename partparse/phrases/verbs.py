# cython: boundscheck=True, wraparound=True
"""English verb groups: a main verb with its auxiliaries, such as "has not been repaired"."""

from partparse.phrases.english import BE, DO, GET, HAVE, NEGATIONS
from partparse.phrases.flat import FlatParse

_FINITE_TAGS = frozenset({"VBD", "VBZ", "VBP", "MD"})


class VerbGroup:
    """The tokens from `start` to `end`, with the main `verb`. All are positions.

    A question has its first auxiliary apart, at `fronted`, and the subject from `subject_start` up
    to the rest: "did [the seller] reply". Elsewhere both are -1. `is_passive` and `is_negated`
    are `None` where the language is not known well enough.
    """

    def __init__(self, start: int, verb: int, is_finite: bool) -> None:
        self.start, self.verb, self.end, self.is_finite = start, verb, verb + 1, is_finite
        self.fronted = self.subject_start = -1
        self.is_passive: bool | None = False
        self.is_negated: bool | None = False


def find_verb_groups(parse: FlatParse, first: int, last: int) -> list[VerbGroup]:
    """The verb groups of an English sentence from position `first` to `last`, left to right."""
    groups: list[VerbGroup] = []
    position = first
    while position < last:
        if _is_verb(parse, position):
            group = _read_group(parse, position, first, last)
            if not _adopt_auxiliary(parse, groups, group, first):
                groups.append(group)
            group.is_negated = _is_negated(parse, group, first)
            position = group.end
        else:
            position += 1
    return groups


def _is_verb(parse: FlatParse, position: int) -> bool:
    """Whether a token is a verb, and no participle that serves as an adjective or preposition."""
    word_class, tag = parse.classes[position], parse.tags[position]
    if word_class != "VERB" and word_class != "AUX":
        return False
    if tag != "VBG" and tag != "VBN":
        return True
    return parse.labels[parse.owners[position]] not in ("NP", "NML", "ADJP", "PP")


def _read_group(parse: FlatParse, position: int, first: int, last: int) -> VerbGroup:
    group = VerbGroup(position, position, parse.tags[position] in _FINITE_TAGS)
    before = skip_adverbs_left(parse, position, first)
    if before > first and parse.tags[before - 1] == "TO" and parse.tags[position] == "VB":
        group.start = before - 1
    while (following := _after_insertion(parse, group.verb + 1, last)) < last:
        if not _is_auxiliary_of(parse, group.verb, following):
            break
        group.is_passive = _makes_passive(parse, group.verb, following)
        group.verb = following
    group.end = group.verb + 1
    if group.end < last and (
        parse.tags[group.end] == "RP" or parse.word(group.end) in ("not", "n't")
    ):
        group.end += 1
    return group


def _after_insertion(parse: FlatParse, position: int, last: int) -> int:
    """Pass over what may follow an auxiliary: "will [not] go", "are [all] here", "is[, too,]"."""
    if position < last and parse.word(position) in ("all", "both"):
        position += 1
    elif position < last and parse.words[position] == ",":
        comma = skip_adverbs(parse, position + 1, last)
        if position + 1 < comma < last and parse.words[comma] == ",":
            position = comma + 1
    return skip_adverbs(parse, position, last)


def _is_auxiliary_of(parse: FlatParse, auxiliary: int, verb: int) -> bool:
    """Whether the forms fit, as in "will go" and "has gone". Taggers confuse VBD and VBN."""
    if parse.classes[verb] != "VERB":
        return False
    word, tag = parse.word(auxiliary), parse.tags[verb]
    if parse.tags[auxiliary] == "MD":
        return True
    if word in DO:
        return tag == "VB" or tag == "VBP" or (word in NEGATIONS and tag != "VBG")
    if parse.labels[parse.owners[verb]] in ("NP", "NML") or parse.word(verb) in ("was", "were"):
        return False
    if word in BE:
        return tag == "VBG" or tag == "VBN" or tag == "VBD"
    return (word in HAVE or word in GET) and (tag == "VBN" or tag == "VBD")


def _makes_passive(parse: FlatParse, auxiliary: int, verb: int) -> bool:
    word = parse.word(auxiliary)
    if parse.tags[verb] not in ("VBN", "VBD") or parse.word(verb) in ("been", "got"):
        return False
    return word in BE or word in GET


def _adopt_auxiliary(
    parse: FlatParse, groups: list[VerbGroup], group: VerbGroup, first: int
) -> bool:
    """If `group` ends a question, put it in the place of the auxiliary before its subject."""
    if not groups or parse.tags[group.start] in ("TO", "VBZ", "MD"):
        return False
    auxiliary = groups[-1]
    if (
        auxiliary.fronted >= 0
        or auxiliary.start != auxiliary.verb
        or not is_inverted(parse, auxiliary, first)
    ):
        return False
    subject_end = skip_adverbs_left(parse, group.start, auxiliary.end)
    if subject_end == auxiliary.end or not _is_auxiliary_of(parse, auxiliary.verb, group.start):
        return False
    if not _is_noun_phrase(parse, auxiliary.end, subject_end):
        return False
    group.fronted, group.subject_start, group.is_finite = auxiliary.verb, auxiliary.end, True
    if group.start == group.verb:
        group.is_passive = _makes_passive(parse, auxiliary.verb, group.verb)
    groups[-1] = group
    return True


def _is_negated(parse: FlatParse, group: VerbGroup, first: int) -> bool:
    """Whether "not", "never" or the like is in a group or just before it. "Not only" is neither."""
    for position in range(skip_adverbs_left(parse, group.start, first), group.end):
        is_not_only = position + 1 < group.end and parse.word(position + 1) == "only"
        if parse.word(position) in NEGATIONS and not is_not_only:
            return True
    return group.fronted >= 0 and parse.word(group.subject_start - 1) in NEGATIONS


def is_inverted(parse: FlatParse, group: VerbGroup, first: int) -> bool:
    """Whether a group is an auxiliary or a form of "be" that stands before its subject."""
    word = parse.word(group.start)
    if not (parse.tags[group.start] == "MD" or word in BE or word in DO or word in HAVE):
        return False
    if not group.is_finite and word not in DO and word != "have":
        return False
    if parse.labels[parse.owners[group.start]] in ("SQ", "SINV"):
        return True
    return group.start == first or parse.tags[group.start - 1] in ("WRB", ".", ":")


def _is_noun_phrase(parse: FlatParse, start: int, end: int) -> bool:
    """Whether some tokens could be a subject: they end in a noun, and no clause begins in them."""
    if parse.classes[end - 1] not in ("NOUN", "PROPN", "PRON", "DET", "NUM", "ADJ"):
        return False
    for position in range(start + 1, end):
        if parse.classes[position] == "WH" or parse.words[position] == ",":
            return False
    return True


def skip_adverbs(parse: FlatParse, position: int, last: int) -> int:
    """The first position from this one on that is no adverb."""
    while position < last and _is_adverb(parse, position):
        position += 1
    return position


def skip_adverbs_left(parse: FlatParse, position: int, first: int) -> int:
    """The position at which the adverbs just before this one begin."""
    while position > first and _is_adverb(parse, position - 1):
        position -= 1
    return position


def _is_adverb(parse: FlatParse, position: int) -> bool:
    """Whether a token is an adverb, "please", or part of an adverbial such as "at least"."""
    if parse.classes[position] == "ADV" or parse.word(position) == "please":
        return True
    return parse.labels[parse.owners[position]] == "ADVP" and parse.classes[position] != "VERB"
