"""Recognising contact details, which must not get from a treebank into a grammar file."""

import re
import unicodedata

# It errs toward caution, and allows for the spaces that a treebank puts between tokens.
_CONTACT = re.compile(
    r"""
    @ | \bu/\w                                  # an e-mail address or a handle
    | : \s? / \s? / | \b(www|https?)\b          # a URL
    | \w\.[^\W\d]{2} | \w \s (\.|dot) \s (com|org|net|edu|gov)\b
    | \d ( (\W|-[LR]RB-|ー){0,4} \d ){6}        # a phone number
    """,
    re.VERBOSE | re.IGNORECASE,
)


def has_contact(text: str) -> bool:
    """Tell whether the text may have an e-mail address, a URL, a handle or a phone number."""
    return bool(_CONTACT.search(unicodedata.normalize("NFKC", text)))
