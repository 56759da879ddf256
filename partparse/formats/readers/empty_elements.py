"""Removing what a treebank holds besides words: empty elements and the annotators' notes.

An empty element is a trace or null word, such as `(-NONE- *T*-1)`. A note is such as `(ID 1)`. A
leaf's word does not tell: `(SYM *)` and `(CD 0)` are words, but `(CONJ *)` and `(P 0)` are empty in
the style of the Penn historical corpora. So the tag decides, and where it cannot, the rest of the
tree.
"""

import re
from collections.abc import Iterator, Sequence

from partparse.formats.readers.events import Event
from partparse.tree import ROOT, Token, Tree

NOTE_LABELS = frozenset({"ID", "CODE", "META", "METADATA"})

_NOTE_OR_NONE_TAGS = NOTE_LABELS | {"-NONE-"}
_EMPTY_TAG = re.compile(r"-?(NONE|NULL|EMPTY|TRACE)(-.*)?")
_EMPTY_WORD = re.compile(r"(0|\*|\*[^*]+\*)([-=]\d+)*")
_TRACE_NAME = re.compile(
    r"\*(T\d*|ICH|EXP|RNR|PPA|NOT|PRO|OP|U|E|0|\?|pro|op|con|exp|arb)\*([-=]\d+)*|\*-\d+"
)
_PHRASE_TAG = re.compile(r"(WH?)?(NP|PP|VP|ADVP|ADJP|QP|IP|CP|SBAR|SCON|CND)([-=;].*)?")
_NOUN_TAGS = ("N", "NN", "NNP", "NPR")
_SYMBOL_TAG = re.compile(r"(NUM|CD|CARD|SYM|PU|PUNC|LS|FW|NFP|HYPH|\W+)(-.*)?")


def is_empty_element(token: Token, historical: bool) -> bool:
    """Tell whether a leaf is an empty element. `historical` selects the Penn historical style."""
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


def remove_empties_and_notes(events: Sequence[Event]) -> Sequence[Event]:
    """Return one tree's events without empty elements and notes. Phrases may be left childless."""
    root = events[0]
    # A parser's output is under TOP, and there any tag or label may be the user's own.
    is_parser_output = isinstance(root, Tree) and root.label == ROOT
    candidates = {
        event
        for event in events
        if type(event) is Token and (event.word[0] in "*0-" or event.tag in _NOTE_OR_NONE_TAGS)
    }
    if candidates:
        notes = {token for token in candidates if _is_note(token, is_parser_output)}
        historical = _is_historical(candidates, notes, is_parser_output)
        if unwanted := notes | {
            token for token in candidates if is_empty_element(token, historical)
        }:
            events = [e for e in events if type(e) is not Token or e not in unwanted]
    if not is_parser_output and any(type(e) is Tree and e.label in NOTE_LABELS for e in events):
        events = list(_outside_notes(events))
    return events


def _is_historical(candidates: set[Token], notes: set[Token], is_parser_output: bool) -> bool:
    """Tell whether a tree is in the historical style, whose empty elements have ordinary tags."""
    if any(token.tag == "-NONE-" for token in candidates):
        return False
    if any(token.tag == "ID" for token in notes):
        return True
    return not is_parser_output and any(
        token == ("0", "C") or is_empty_element(token, historical=False) for token in candidates
    )


def _is_note(token: Token, is_parser_output: bool) -> bool:
    return token.tag in NOTE_LABELS and (
        not is_parser_output or bool(re.search(r"[\d<{]", token.word))
    )


def _outside_notes(events: Sequence[Event]) -> Iterator[Event]:
    """Yield the events that are not inside a phrase with the label of a note."""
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
