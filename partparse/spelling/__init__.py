"""Spelling correction: candidates, ranking, and one choice in context.

This module is light. The others need the extra `partparse[spell]`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from importlib.util import find_spec
from typing import TYPE_CHECKING

from partparse.errors import PartparseError

if TYPE_CHECKING:
    from partparse.text.parser import TextParser
    from partparse.text.sentences import Sentence

MATCHERS = ("channel", "edit", "local", "needleman-wunsch", "ngram", "soundex", "editex")
CONFIDENCE = 50.0  # percent of the vote that a correction needs
ROUNDS = 5  # of expectation maximisation
_PACKAGES = ("jellyfish", "rapidfuzz", "spellchecker", "spylls", "symspellpy")


def require_extra() -> None:
    if not all(map(find_spec, _PACKAGES)):
        raise PartparseError(
            "spelling correction needs the extra partparse[spell]; "
            'in the folder of partparse\'s source, run: pip install ".[spell]"'
        )


def corrector(parser: TextParser) -> Callable[[Iterator[Sentence]], Iterator[Sentence]]:
    """A filter that sets the `form` of each misspelt English word in one document's sentences."""
    require_extra()
    from partparse.spelling.choice import Corrector
    from partparse.spelling.speller import load_speller
    from partparse.spelling.syntax import Syntax

    return Corrector(load_speller(), Syntax(parser)).stream
