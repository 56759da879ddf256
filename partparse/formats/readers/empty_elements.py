"""What a treebank holds besides words: empty elements and the annotators' notes.

The same leaf can be either. `(SYM *)` and `(CD 0)` are words, and `(CONJ *)` and `(P 0)` are
empty in the Penn historical style. So the tag decides, and the rest of the tree where it cannot.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from partparse.tree import ROOT, Token, Tree

NOTE_LABELS = frozenset({"ID", "CODE", "META", "METADATA"})

_MARKED_TAGS = NOTE_LABELS | {"-NONE-"}
_EMPTY_TAG = re.compile(r"-?(NONE|NULL|EMPTY|TRACE)(-.*)?")
_EMPTY_WORD = re.compile(r"(0|\*|\*[^*]+\*)([-=]\d+)*")
_TRACE_NAME = re.compile(
    r"\*(T\d*|ICH|EXP|RNR|PPA|NOT|PRO|OP|U|E|0|\?|pro|op|con|exp|arb)\*([-=]\d+)*|\*-\d+"
)
_PHRASE_TAG = re.compile(r"(WH?)?(NP|PP|VP|ADVP|ADJP|QP|IP|CP|SBAR|SCON|CND)([-=;].*)?")
_NOUN_TAGS = ("N", "NN", "NNP", "NPR")
_SYMBOL_TAG = re.compile(r"(NUM|CD|CARD|SYM|PU|PUNC|LS|FW|NFP|HYPH|\W+)(-.*)?")


class Flaw(NamedTuple):
    """Text that is no leaf and no bracket, at its place in the record. Harmless inside a note."""

    cause: str
    position: int = 0


# A tree in the order of `Tree.walk`: a phrase opens, a token, `None` as a phrase closes.
Event = Tree | Token | Flaw | None


def is_empty(token: Token, historical: bool) -> bool:
    """Whether a leaf is an empty element. `historical` is for the Penn historical style."""
    word, tag = token
    if tag == "-NONE-" or (word == "-" and _TRACE_NAME.match(tag)):  # Negra has (*T1* -)
        return True
    if not _EMPTY_WORD.fullmatch(word):
        return False
    if _EMPTY_TAG.fullmatch(tag):
        return True
    if historical:
        return not _SYMBOL_TAG.fullmatch(tag) and not (word == "0" and tag in _NOUN_TAGS)
    if word == "0":
        return tag[0] == "W" and bool(_PHRASE_TAG.fullmatch(tag))
    return bool(_TRACE_NAME.fullmatch(word) or _PHRASE_TAG.fullmatch(tag))


def remove_nonwords(events: Sequence[Event]) -> Sequence[Event]:
    """One tree's events without empty elements and notes. Phrases may be left childless."""
    root = events[0]
    # A parser's output is under TOP, and there any tag or label may be the user's own.
    parsed = isinstance(root, Tree) and root.label == ROOT
    suspects = {
        event
        for event in events
        if type(event) is Token and (event[0][0] in "*0-" or event[1] in _MARKED_TAGS)
    }
    if suspects:
        notes = {token for token in suspects if _is_note(token, parsed)}
        historical = _is_historical(suspects, notes, parsed)
        if unwanted := notes | {token for token in suspects if is_empty(token, historical)}:
            events = [e for e in events if type(e) is not Token or e not in unwanted]
    if not parsed and any(type(e) is Tree and e.label in NOTE_LABELS for e in events):
        events = list(_outside_notes(events))
    return events


def _is_historical(suspects: set[Token], notes: set[Token], parsed: bool) -> bool:
    if any(token.tag == "-NONE-" for token in suspects):
        return False
    if any(token.tag == "ID" for token in notes):
        return True
    return not parsed and any(token == ("0", "C") or is_empty(token, False) for token in suspects)


def _is_note(token: Token, parsed: bool) -> bool:
    return token.tag in NOTE_LABELS and (not parsed or bool(re.search(r"[\d<{]", token.word)))


def _outside_notes(events: Sequence[Event]) -> Iterator[Event]:
    depth = 0
    note_depth = None
    for event in events:
        if isinstance(event, Tree):
            # Inside a sentence, META holds words of the text, such as a speaker's name.
            is_note = event.label in NOTE_LABELS and (event.label != "META" or depth <= 1)
            if is_note and note_depth is None:
                note_depth = depth
            depth += 1
        if note_depth is None:
            yield event
        if event is None:
            depth -= 1
            if depth == note_depth:
                note_depth = None
