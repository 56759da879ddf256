"""Learn a partial parser from a treebank.

The names in `__all__` are the public API. Every submodule is private and may change.
"""

from partparse.errors import InputError, PartparseError
from partparse.tree import Span, Token, Tree

__all__ = ["InputError", "PartparseError", "Span", "Token", "Tree"]
