"""Learn a partial parser from a treebank.

The names in `__all__` are the public API. Every submodule is private and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from partparse.errors import InputError, PartparseError
from partparse.tree import Parse, Span, Token, Tree

if TYPE_CHECKING:
    from partparse.extraction.terms import terms
    from partparse.formats import ReadOptions, read_sentences, read_trees
    from partparse.grammar.model import Grammar
    from partparse.learning.learner import learn
    from partparse.parsing.parser import Parser
    from partparse.phrases.model import Clause, Phrase
    from partparse.scoring import Score, evaluate
    from partparse.scoring.sweep import sweep
    from partparse.text.parser import TextParser
    from partparse.text.tagging.training import learn_tagger

__all__ = [
    "Clause",
    "Grammar",
    "InputError",
    "Parse",
    "Parser",
    "PartparseError",
    "Phrase",
    "ReadOptions",
    "Score",
    "Span",
    "TextParser",
    "Token",
    "Tree",
    "evaluate",
    "learn",
    "learn_tagger",
    "read_sentences",
    "read_trees",
    "sweep",
    "terms",
]

# Imported on first use, so that parsing never waits for scikit-learn.
_HOMES = {
    "Clause": "phrases.model",
    "Grammar": "grammar.model",
    "Parser": "parsing.parser",
    "Phrase": "phrases.model",
    "ReadOptions": "formats",
    "Score": "scoring",
    "TextParser": "text.parser",
    "evaluate": "scoring",
    "learn": "learning.learner",
    "learn_tagger": "text.tagging.training",
    "read_sentences": "formats",
    "read_trees": "formats",
    "sweep": "scoring.sweep",
    "terms": "extraction.terms",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'partparse' has no attribute {name!r}")
        return getattr(import_module(f"partparse.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
