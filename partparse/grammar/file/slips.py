"""Guessing what the writer of a line meant, when it cannot be read as a rule."""

import re
from collections.abc import Callable

from partparse.grammar.features import ATTRIBUTES
from partparse.grammar.file.notation import FINALLY, QUOTED, LocatedField, NotationError

_MAX_LENGTH = 300  # characters that are searched, since the patterns backtrack
_LABEL = r"[\w$-]+"
_ATTRIBUTE = "|".join(ATTRIBUTES)
_SLASH = "alternatives are parted by a slash, without spaces, as in word=march/april"

# Each pattern marks the fault by the group `at`. The first that is found in a line explains it.
_SLIPS: dict[str, Callable[[re.Match[str]], str]] = {
    r"^\s*(?P<at>//|/\*|;|%|--\s)": lambda _: "a comment begins with #",
    r"->\s+\S.*?(?P<at>//|/\*)": lambda _: "a comment begins with #",
    r"\[[^\]]*word\s*!?=\s*[^\s\]]*(?P<at>\[)\w+\]": lambda _: (
        "words are no regular expressions, and match in any letter case: word=march/april"
    ),
    r"\[[^\]]*=\s*(?P<at>[{(]|_+,)[^\]]*\]": lambda _: _SLASH,
    r"\[[^\]]*=[^\]]*?\w(?P<at>\s*\|\s*|,\s+|\s+or\s+|/\s+|\s+/)(?!\w+\s*!?=)\s*\w": lambda _: (
        _SLASH
    ),
    rf"\[[^\]]*=[^\]]*?(?P<at>,|&|\band\b)\s*(?:{_ATTRIBUTE})\s*!?=": lambda _: (
        "conditions are parted by a space alone, as in [word=of length=1]"
    ),
    r"\w(?P<at>\]\[)": lambda _: "conditions share one pair of brackets: [word=of length=1]",
    rf"\[\s*(?P<name>{_ATTRIBUTE})\s*(?P<at>==|:|~=?)": lambda m: (
        f"a condition has one equals sign, as in [{m['name']}=…]"
    ),
    rf"(?P<at>[({{<])\s*(?P<name>{_ATTRIBUTE})\s*!?=": lambda m: (
        f"conditions stand in square brackets, as in NN[{m['name']}=…]"
    ),
    r"\[[^\]]*word\s*!?=\s*(?P<at>\*)\w": lambda _: (
        "words have no wildcards; to test the last three letters, write suffix=ing"
    ),
    r"\[[^\]]*word\s*!?=\s*(?P<first>\w+)(?P<at>\s+)(?P<second>\w+)\s*\]": lambda m: (
        f"each word is an element of its own: [word={m['first']}] [word={m['second']}]"
    ),
    rf"(?P<at>\[)(?!(?:{_ATTRIBUTE})\])(?P<word>[\w/]+)\](?=.*->)": lambda m: (
        f"a condition names its attribute, as in [word={m['word']}]"
    ),
    r"->\s+(?P<at>\[)": lambda _: "a structure stands in round brackets, as in (PP IN NP)",
    rf"->\s+(?P<name>{_LABEL})(?P<at>\s+=\s*|=\s+)(?P<other>{_LABEL})": lambda m: (
        f"write {m['name']}={m['other']} without spaces"
    ),
    r"^[^\[]*[^\s\[](?P<at>\s+/\s*|/\s+)\w.*->": lambda _: (
        "alternatives are parted by a slash without spaces, as in NN/NNS"
    ),
    rf"->\s+(?P<at>{FINALLY})\s+\S": lambda _: f"`{FINALLY}` stands at the very end of a rule",
    r"->\s+.*\S\s*(?P<at>;)\s*$": lambda _: "a rule ends with its line; leave out the ;",
    r"->\s+.*\S\s+(?P<at>(?i:final|finaly|finally|last|later?|after(?:wards)?))\s*$": lambda _: (
        f"a rule for the finished parse ends in `{FINALLY}`"
    ),
    r"^\s*(?P<label>[\w$-]+)\s+(?P<at>->)\s+(?P<parts>(?!null\b)[^\s(]\S*(\s+[^\s{]\S*)+)\s*$": (
        lambda m: f"the elements come first, and then what they form: {m['parts']} -> {m['label']}"
    ),
    r"->\s+\w+\s+(?P<at>(?!trusted)\w+)\s*$": lambda _: (
        "a label is one word; inner phrases need a structure, such as (PP IN (NP NN))"
    ),
}


def likely_slip(line: str, error: NotationError) -> NotationError:
    """Return an error that names the mistake in a line, or `error` if there is no better guess."""
    # Strings are blanked, and not cut out, so that the columns stay the same.
    code = re.sub(QUOTED, lambda string: "_" * len(string[0]), line)
    code = re.sub(rf"(?:\s{FINALLY}\s*)?(?:#.*)?$", "", code[:_MAX_LENGTH])
    for pattern, describe in _SLIPS.items():
        if match := re.search(pattern, code):
            return NotationError(describe(match), LocatedField(line).part(match.start("at")))
    return error
