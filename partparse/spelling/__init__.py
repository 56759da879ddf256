"""Spelling correction: candidates, ranking, and one choice in context.

This module is light. The others need the extra `partparse[spell]`.
"""

from importlib.util import find_spec

from partparse.errors import PartparseError

MATCHERS = ("channel", "edit", "local", "needleman-wunsch", "ngram", "soundex", "editex", "ipadist")
CONFIDENCE = 50.0  # percent of the vote that a correction needs
ROUNDS = 5  # of expectation maximisation
_PACKAGES = ("jellyfish", "rapidfuzz", "spellchecker", "spylls", "symspellpy")


def require_extra() -> None:
    if not all(map(find_spec, _PACKAGES)):
        raise PartparseError(
            "spelling correction needs the extra partparse[spell]; "
            'in the folder of partparse\'s source, run: pip install ".[spell]"'
        )
