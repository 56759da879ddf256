# cython: boundscheck=True, wraparound=True
"""Finding the phrase that begins or ends at a position, as a verb's subject or object."""

from typing import NamedTuple

from partparse.phrases.english import BEFORE_PERIODS, DAYS, PERIODS
from partparse.phrases.flat import FlatParse
from partparse.phrases.verbs import VerbGroup

NOMINAL = frozenset({"NOUN", "PROPN", "PRON", "NUM", "DET"})


class Argument(NamedTuple):
    """The tokens from `start` to `end`, and the position of their head word.

    For a noun that a relative clause is about, `head` is the pronoun that stands for it there.
    """

    start: int
    end: int
    head: int


class Predicate:
    """A verb group with its arguments.

    `shares_subject` says that its subject is understood from outside its own clause: that of a
    verb to which it is joined, or the noun that it modifies as a participle.
    `is_relative` says that its subject is the noun before a relative pronoun.
    """

    def __init__(self, group: VerbGroup) -> None:
        self.group = group
        self.subject: Argument | None = None
        self.object: Argument | None = None
        self.complement: Argument | None = None
        self.shares_subject = self.is_relative = False


def noun_phrase_to(parse: FlatParse, end: int) -> Argument | None:
    """The largest noun phrase that ends at a position, or a noun that no phrase ends with."""
    top = parse.highest_to(end)
    if parse.labels[top] in ("NP", "WHNP"):
        return argument(parse, parse.starts[top], end)
    if top or parse.classes[end - 1] not in NOMINAL:
        return None
    return innermost_to(parse, end)


def innermost_to(parse: FlatParse, end: int) -> Argument:
    """The smallest noun phrase around the token before `end`, up to there, or that token alone."""
    owner = parse.owners[end - 1]
    return argument(parse, parse.starts[owner] if parse.labels[owner] == "NP" else end - 1, end)


def noun_phrase_from(parse: FlatParse, start: int, last: int) -> Argument | None:
    """The largest noun phrase that starts at a position, unless it is part of an adverbial."""
    if start >= last:
        return None
    found, bracket = 0, parse.owners[start]
    while bracket and parse.starts[bracket] == start:
        label = parse.labels[bracket]
        if label == "NP":
            found = bracket
        elif label in ("ADVP", "PP", "ADJP"):  # "two days ago", "a bit slow"
            found = 0
        bracket = parse.parents[bracket]
    if found:
        return argument(parse, start, parse.ends[found])
    is_noun = parse.classes[start] in ("NOUN", "PROPN", "PRON")
    if is_noun and parse.starts[parse.owners[start]] < start:
        return Argument(start, start + 1, start)
    return None


def argument(parse: FlatParse, start: int, end: int) -> Argument:
    """A phrase without its relative clause or final punctuation, and with its head."""
    head = _head(parse, start, end)
    for position in range(head + 1, end):
        if parse.labels[parse.highest_from(position)] == "SBAR":
            end = position
            break
    while end - 1 > head and parse.words[end - 1] in (".", ",", ":", ";", "!", "?"):
        end -= 1
    return Argument(start, end, head)


def is_time(parse: FlatParse, start: int, head: int) -> bool:
    """Whether a noun phrase says when or how, as "yesterday", "last week" and "this way" do."""
    word = parse.word(head)
    if word in DAYS:
        return True
    return word in PERIODS and (
        parse.word(start) in BEFORE_PERIODS or parse.word(head - 1) in BEFORE_PERIODS
    )


def _head(parse: FlatParse, start: int, end: int) -> int:
    """The last noun before anything that modifies it from the right, or else what comes nearest."""
    head, has_noun = start, False
    for position in range(start, end):
        word_class, tag = parse.classes[position], parse.tags[position]
        if word_class == "PRON" and (position + 1 == end or parse.classes[position + 1] != "POSS"):
            return head if has_noun else position
        if word_class == "POSS":
            has_noun = False
        elif word_class == "NOUN" or word_class == "PROPN" or tag == "$":
            head, has_noun = position, True
        elif position == start or tag == "HYPH" or parse.tags[position - 1] == "HYPH":
            continue
        elif _begins_modifier(parse, position) or (
            has_noun and not _precedes_head(parse, position, head, end)
        ):
            break
        elif not has_noun and word_class in ("NUM", "ADJ", "DET", "WH"):
            head = position
    return head


def _begins_modifier(parse: FlatParse, position: int) -> bool:
    return parse.labels[parse.highest_from(position)] in ("PP", "SBAR", "VP", "S")


def _precedes_head(parse: FlatParse, position: int, noun: int, end: int) -> bool:
    """Whether a word after a noun modifies a later one, as in "the customer satisfied look"."""
    if parse.labels[parse.owners[position]] in ("NML", "ADJP", "QP"):
        return True
    if position + 1 == end or parse.classes[position] not in ("ADJ", "VERB", "NUM"):
        return False
    return parse.owners[position] == parse.owners[noun]
