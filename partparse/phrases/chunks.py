# cython: boundscheck=True, wraparound=True
"""Noun chunks: each noun with the words before it that belong to it, and the rest of its name.

    (NP (NP the phone 's) battery)                 the phone's battery
    (NP (NP the price) (PP of (NP oil and gas)))   the price, oil, gas

A bracket is often doubted only for its attachment or its full stop, while the chunk inside it is
certain. So chunks are read from all brackets, dissolved ones too, and get their own confidence.
"""

from partparse.phrases.english import COMPANY_SUFFIXES, IDIOMS, MONTHS
from partparse.phrases.flat import FlatParse

ChunkSpan = tuple[int, int, int]  # (start, end, head), as positions

_NOUN_PHRASES = frozenset({"NP", "WHNP", "NML", "NX", "NAC", "ADJP", "QP", "UCP"})
_CLOSING_MARKS = {'"': '"', "“": "”", "'": "'", "‘": "’", "(": ")"}
_MAX_ENCLOSED = 5  # tokens between quotes or brackets inside a chunk
_MAX_NUMBER_IN_NAME = 6  # characters; a longer number after a noun is rather a date or a phone's


def find_noun_chunks(parse: FlatParse, first: int, last: int) -> list[ChunkSpan]:
    """The noun chunks of the sentence from position `first` to `last`, left to right."""
    chunks: list[ChunkSpan] = []
    start = first
    while start < last:
        end, head = start + 1, -1
        if parse.classes[start] == "PRON":
            head = -1 if parse.tags[start] == "EX" else start
        elif _can_begin(parse, start, last):
            end, head = _extent(parse, start, last)
        if head >= 0 and not (end == start + 1 and _is_in_idiom(parse, start, first, last)):
            chunks.append((start, end, head))
        start = end
    return chunks


def _can_begin(parse: FlatParse, position: int, last: int) -> bool:
    word_class = parse.classes[position]
    if word_class in ("NOUN", "PROPN", "DET", "ADJ", "NUM"):
        return True
    if word_class in ("PUNCT", "CCONJ", "POSS", "INTJ") or position + 1 == last:
        return False
    if _is_inner_mark(parse, position + 1, last):  # "in-house"
        return True
    label, following = parse.labels[parse.owners[position]], parse.classes[position + 1]
    if word_class == "WH":  # "which model", but not "what a day"
        return parse.tags[position] != "WRB" and label == "WHNP" and following != "DET"
    if word_class == "ADV":  # "very good food", but not "only the food"
        return label in ("ADJP", "QP") or (label == "NP" and following in ("ADJ", "NUM", "VERB"))
    if word_class == "ADP":  # "about ten days"
        return label == "QP" or (label == "NP" and following == "NUM")
    return label in ("NP", "NML", "ADJP", "QP")


def _extent(parse: FlatParse, start: int, last: int) -> tuple[int, int]:
    """The end and the head of the chunk that begins at `start`. Without a noun the head is -1."""
    head, end, position = -1, start + 1, start
    while position < last:
        word_class = parse.classes[position]
        if word_class == "NOUN" or word_class == "PROPN":
            if head < 0 or parse.word(position) not in COMPANY_SUFFIXES:
                head = position
            end = position + 1
        elif word_class == "NUM" and end == position and head >= 0:  # "Android 14"
            end += len(parse.words[position]) <= _MAX_NUMBER_IN_NAME
        position += 1
        if position == last:
            break
        if parse.classes[position] == "PUNCT" and parse.words[position] in _CLOSING_MARKS:
            position = _after_enclosure(parse, position, last)
        if not _continues(parse, start, position, last, head >= 0):
            break
    return end if head >= 0 else position, head


def _after_enclosure(parse: FlatParse, position: int, last: int) -> int:
    """Pass over quotes or brackets before a noun: `a "free" gift`, `Lepr(-/-) rats`."""
    opening = parse.words[position]
    if opening == "(" and not parse.is_attached(position):
        return position
    if opening != "(" and (parse.is_attached(position) or parse.classes[position - 1] == "NOUN"):
        return position
    for closing in range(position + 2, min(position + _MAX_ENCLOSED + 2, last - 1)):
        if parse.words[closing] == _CLOSING_MARKS[opening]:
            return closing + 1 if parse.classes[closing + 1] in ("NOUN", "PROPN") else position
    return position


def _continues(parse: FlatParse, start: int, position: int, last: int, has_noun: bool) -> bool:
    """Whether the token at `position` goes on with the chunk that began at `start`."""
    before, word_class = parse.classes[position - 1], parse.classes[position]
    is_noun = word_class == "NOUN" or word_class == "PROPN"
    if _is_within_date(parse, position):
        return False
    if word_class == "POSS" or _is_inner_mark(parse, position, last):
        return True
    if before == "PUNCT" and (is_noun or _is_inner_mark(parse, position - 1, last)):
        return True
    if is_noun and _ends_part_of_word(parse, start, position, last):
        return True
    if word_class == "PRON" or (word_class == "DET" and has_noun):
        return False
    if before == "POSS":
        return is_noun or word_class in ("ADJ", "NUM") or _in_one_phrase(parse, position)
    if word_class == "CCONJ" and has_noun:
        return _joins_modifiers(parse, position, last)
    if word_class == "PUNCT":
        if has_noun:
            return position + 1 < last and parse.word(position + 1) in COMPANY_SUFFIXES
        return before == "ADJ" and parse.words[position] == "," and _in_one_phrase(parse, position)
    if word_class == "ADJ" and before == "NOUN" and parse.classes[start] == "ADJ":
        return False  # "great location friendly staff"
    if _in_one_phrase(parse, position):
        return word_class != "ADP" or not has_noun
    return False


def _ends_part_of_word(parse: FlatParse, start: int, position: int, last: int) -> bool:
    """Whether a bracket ends here that began after a hyphen, as in "state-of-[the-art] tools"."""
    if position - 2 <= start or not _is_inner_mark(parse, position - 2, last):
        return False
    opening = parse.starts[parse.owners[position - 1]]
    return opening > start and _is_inner_mark(parse, opening - 1, last)


def _is_within_date(parse: FlatParse, position: int) -> bool:
    """Whether a number and a month meet here. Unlike "Android 14", "June 14" is no name."""
    if parse.classes[position] == "NUM":
        return parse.word(position - 1) in MONTHS and parse.classes[position - 1] == "PROPN"
    return parse.classes[position - 1] == "NUM" and parse.word(position) in MONTHS


def _is_inner_mark(parse: FlatParse, position: int, last: int) -> bool:
    """Whether a token is a hyphen or a slash within a word."""
    if parse.tags[position] != "HYPH" or position + 1 == last:
        return False
    if parse.words[position] == "/" and parse.classes[position - 1] in ("NOUN", "PROPN"):
        return len(parse.words[position - 1]) == 1  # "a/c", but "shirts/blouses" are two
    return parse.is_attached(position) == parse.is_attached(position + 1)


def _joins_modifiers(parse: FlatParse, position: int, last: int) -> bool:
    """Whether a conjunction after a noun is inside a chunk, as in "oak and walnut tables"."""
    if position + 1 == last:
        return False
    before, following = parse.classes[position - 1], parse.classes[position + 1]
    if before == "POSS":
        return True
    if position + 2 >= last or parse.classes[position + 2] not in ("NOUN", "PROPN", "POSS"):
        return False
    if parse.tags[position - 1] in ("NNS", "NNPS") or following != before:
        return False
    return parse.ends[parse.owners[position - 1]] > position


def _is_in_idiom(parse: FlatParse, position: int, first: int, last: int) -> bool:
    around = IDIOMS.get(parse.words[position]) if parse.is_english else None
    if around is None or position == first or parse.word(position - 1) != around[0]:
        return False
    return not around[1] or (position + 1 < last and parse.word(position + 1) == around[1])


def _in_one_phrase(parse: FlatParse, position: int) -> bool:
    """Whether a token and the one before it belong to the same noun phrase, or both to none."""
    return _noun_phrase(parse, position - 1) == _noun_phrase(parse, position)


def _noun_phrase(parse: FlatParse, position: int) -> int:
    """The lowest bracket around a token, passing over the small phrases inside a noun phrase."""
    bracket = parse.owners[position]
    while bracket and _is_part_of_noun_phrase(parse, bracket):
        bracket = parse.parents[bracket]
    return bracket


def _is_part_of_noun_phrase(parse: FlatParse, bracket: int) -> bool:
    label, parent = parse.labels[bracket], parse.parents[bracket]
    if parse.labels[parent] not in _NOUN_PHRASES:
        return False
    if label in ("NML", "NX", "NAC", "QP"):
        return True
    if label == "NP":  # a possessor, or "all-day" before a noun, or its first half
        end = parse.ends[bracket]
        if end - parse.starts[bracket] == 3 and parse.tags[end - 2] == "HYPH":
            return end < parse.ends[parent] and parse.classes[end] in ("NOUN", "PROPN")
        return parse.classes[end - 1] == "POSS" or parse.tags[end] == "HYPH"
    return label in ("ADJP", "ADVP", "UCP", "WHADJP") and parse.ends[bracket] < parse.ends[parent]
