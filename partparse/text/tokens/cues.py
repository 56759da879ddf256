"""The features of a token that decide where sentences end, as bit flags called cues."""

import re

from partparse.text.english import WordLists

(
    # What the token is:
    TERMINATOR,  # a mark that can end a sentence, such as `.` or `?!`
    DOT,  # a full stop
    CLOSER,  # a closing quote or bracket
    CLOSING_BRACKET,
    CONTINUER,  # a comma, colon or semicolon
    AMPERSAND,
    SMILEY,
    HAS_LETTER,
    NUMBER,  # it begins with a digit
    ENDS_IN_ALNUM,  # it ends with a letter or a digit
    LOWER_CASE,  # it begins with a letter, and has no capital
    HAS_CAPITAL,
    TITLE_CASE,
    STARTER,  # a word that is likely to begin a sentence if it has a capital
    STRONG_STARTER,  # one that is likely to in any letter case
    SPEECH_VERB,  # such as `asked`
    ENDS_IN_DOT,  # an abbreviation or an ellipsis
    NEVER_FINAL,  # an abbreviation such as `Dr.`, with or without its full stop
    # Why a word might take the full stop after it. Its alternate type includes the full stop.
    AMBIGUOUS,  # it is an abbreviation and also an ordinary word: `No.`
    MISCASED,  # it is an abbreviation in another letter case: `MS.`, `j.`
    UNKNOWN,  # it is short, and the treebank lacks it
    UNIT,  # it is an abbreviation after a number: `2 tbsp.`
    SHORT_TITLE,  # it is short and has a capital, so it may be one of a run: `Mut. Ins. Co.`
    # At the end of a sentence, this abbreviation's full stop is a token: `vitamin C .`
    RELEASES_DOT,
    # What lies before the token:
    AFTER_SPACE,
    AFTER_NEWLINE,
    AFTER_BREAK,  # a blank line or markup, so a sentence must begin here
    MISSING_SPACE,  # the end of a sentence without a space, as in `rose.Then`
) = (1 << bit for bit in range(28))

SMILEYS = r"[:;=]-?[()]+|[:;]-?[DPdp]"
_is_terminator = re.compile(r"\.|[?!]+|[।॥؟۔։።。]").fullmatch
_is_smiley = re.compile(SMILEYS).fullmatch
_LOWER_CASE_WORD = ENDS_IN_ALNUM | HAS_LETTER | LOWER_CASE
_PUNCTUATION_CUES = {
    ".": DOT,
    "…": ENDS_IN_DOT,
    "&": AMPERSAND,
    **dict.fromkeys(")]}", CLOSER | CLOSING_BRACKET),
    **dict.fromkeys(["”", "»", "''"], CLOSER),
    **dict.fromkeys(",;:", CONTINUER),
}
_UNSPACED_CUES = {
    **dict.fromkeys("」』’", CLOSER),
    **dict.fromkeys("》〉】〕", CLOSER | CLOSING_BRACKET),
    "、": CONTINUER,
}


def word_cues(starters: list[str], lists: WordLists, spaced: bool) -> dict[str, int]:
    """Return the cues of particular lower-case tokens. `starters` are the treebank's."""
    cues = _PUNCTUATION_CUES | ({} if spaced else _UNSPACED_CUES)
    cues |= dict.fromkeys(lists.opening_quotes, 0)
    cues |= dict.fromkeys(lists.terminators - {"."}, TERMINATOR)
    for words, cue in [
        ([word.lower() for word in starters], STARTER),
        (lists.starters, STARTER),
        (lists.strong_starters, STRONG_STARTER),
        (lists.speech_verbs, SPEECH_VERB),
        (
            [
                *lists.leading_abbreviations,
                *(f"{word}." for word in lists.leading_abbreviations),
            ],
            NEVER_FINAL,
        ),
    ]:
        for word in words:
            cues[word] = cues.get(word, 0) | cue
    return cues


def shape_cues(token: str) -> int:
    """Return the cues that follow from a token's characters alone."""
    if token.isalpha() and token.islower():  # most tokens
        return _LOWER_CASE_WORD
    cues = ENDS_IN_ALNUM if token[-1].isalnum() else 0
    if not token[0].isalnum():
        if _is_terminator(token):
            return TERMINATOR
        if _is_smiley(token):
            return SMILEY
    elif token[0].isdigit():
        cues |= NUMBER
    if token[-1] == ".":
        cues |= ENDS_IN_DOT
    if token.islower():
        return cues | HAS_LETTER | (LOWER_CASE if token[0].isalpha() else 0)
    if token != token.lower():
        return cues | HAS_LETTER | HAS_CAPITAL | (TITLE_CASE if token.istitle() else 0)
    return cues | (HAS_LETTER if any(map(str.isalpha, token)) else 0)
