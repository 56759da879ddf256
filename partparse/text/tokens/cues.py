"""What the search for sentence ends knows of a token: one bit for each cue."""

import re

from partparse.text import english

(
    # Of the token itself.
    STOP,  # it can end a sentence
    DOT,  # a full stop
    CLOSER,
    BRACKET,  # a closing one
    CONTINUER,  # a comma or the like
    SMILEY,
    LETTER,  # it has one
    NUMBER,  # it begins with a digit
    OPEN_END,  # it ends with a letter or a digit
    LOWER,  # a word in lower case
    CAPITAL,  # it has one
    TITLE,  # only its first letter is a capital
    STARTER,  # with a capital, it is likely to begin a sentence
    OPENER,  # the same, in any case
    SPEECH,  # a verb such as `asked`
    TRAILS,  # an abbreviation or an ellipsis
    LEADS,  # an abbreviation such as `Dr.`, with or without its stop
    # Of a word before a full stop. The other form is that with the stop.
    DOUBTFUL,  # an abbreviation, or an ordinary word: `No.`
    RECASED,  # an abbreviation if it were written otherwise: `MS.`, `j.`
    NEW,  # short, and unknown to the treebank
    # Of an abbreviation. The other form is that without the stop.
    FREES,  # at the end of a sentence, the stop is a token
    # Of what lies before the token.
    SPACE,
    NEWLINE,
    BEGINS,  # a blank line or markup: a sentence begins here
    GLUED,  # a stop, after which the space is missing
) = (1 << bit for bit in range(25))

SMILEYS = r"[:;=]-?[()]+|[:;]-?[DPdp]"
_is_stop = re.compile(r"\.|[?!]+|[।॥؟۔։።。]").fullmatch
_is_smiley = re.compile(SMILEYS).fullmatch
_FIXED = {
    ".": DOT,
    "…": TRAILS,
    **dict.fromkeys(")]}", CLOSER | BRACKET),
    **dict.fromkeys(["”", "»", "''"], CLOSER),
    **dict.fromkeys(",;:", CONTINUER),
}


def word_cues(starters: list[str]) -> dict[str, int]:
    """The cues of particular tokens, in lower case."""
    found = dict(_FIXED)
    for words, cue in [
        ([word.lower() for word in starters], STARTER),
        (english.STARTERS, STARTER),
        (english.OPENERS, OPENER),
        (english.SPEECH, SPEECH),
        ([*english.LEADING, *(f"{word}." for word in english.LEADING)], LEADS),
    ]:
        for word in words:
            found[word] = found.get(word, 0) | cue
    return found


def shape_cues(token: str) -> int:
    """The cues that the characters give."""
    found = OPEN_END if token[-1].isalnum() else 0
    if not token[0].isalnum():
        if _is_stop(token):
            return STOP
        if _is_smiley(token):
            return SMILEY
    elif token[0].isdigit():
        found |= NUMBER
    if token[-1] == ".":
        found |= TRAILS
    if token.islower():
        return found | LETTER | (LOWER if token[0].isalpha() else 0)
    if token != token.lower():
        return found | LETTER | CAPITAL | (TITLE if token.istitle() else 0)
    return found | (LETTER if any(map(str.isalpha, token)) else 0)
