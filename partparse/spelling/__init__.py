"""Spelling correction: candidates, ranking, and one choice in context.

`speller` ranks the candidates of `index` for one word, and `corrector` chooses among them in a
sentence, by the votes of `voters`. `learning` learns the error model of `model`.

This module and `filter` can always be imported. Most others need the extra `partparse[spell]`.
"""

from importlib.util import find_spec

from partparse.errors import PartparseError

MATCHERS = ("channel", "edit", "local", "needleman-wunsch", "ngram", "soundex", "editex", "ipadist")
CONFIDENCE = 50.0  # percent of the vote that a correction needs
ROUNDS = 5  # of expectation maximisation
_PACKAGES = ("jellyfish", "rapidfuzz", "spellchecker", "spylls", "symspellpy")


def require_extra() -> None:
    """Raise an error that says what to install, if a package of the extra is missing."""
    if not all(map(find_spec, _PACKAGES)):
        raise PartparseError(
            "spelling correction needs the extra partparse[spell]; "
            'in the folder of partparse\'s source, run: pip install ".[spell]"'
        )
