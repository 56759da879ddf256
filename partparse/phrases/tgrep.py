"""Searching by structure, with NLTK's tgrep."""

import warnings
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import pyparsing
from nltk import ParentedTree, tgrep

from partparse.errors import PartparseError


@lru_cache(maxsize=64)
def compile_pattern(pattern: str) -> Callable[[Any], object]:
    if not isinstance(pattern, str):
        raise PartparseError(f"expected a tgrep pattern such as 'NP < PP', got {pattern!r}")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # NLTK calls pyparsing by its older names
            fits: Callable[[Any], object] = tgrep.tgrep_compile(pattern)
    except pyparsing.ParseBaseException as error:
        raise _refusal(pattern, f"cannot read it from character {error.loc + 1}") from None
    except Exception as error:  # each release of NLTK has other errors for a bad regular expression
        raise _refusal(pattern, error) from None
    return fits


def find_matches(pattern: str, tree: Any) -> list[bool]:
    """Whether each phrase below the root of an `nltk.Tree` fits, in the order of opening."""
    fits, matches = compile_pattern(pattern), []
    try:
        stack = ParentedTree.convert(tree)[::-1]
        while stack:
            node = stack.pop()
            if not (node and isinstance(node[0], str)):
                matches.append(bool(fits(node)))
                stack += node[::-1]
    except RecursionError:
        raise PartparseError("a tree is nested too deeply for tgrep") from None
    except (tgrep.TgrepException, TimeoutError) as error:
        raise _refusal(pattern, error) from None
    return matches


def _refusal(pattern: str, cause: object) -> PartparseError:
    return PartparseError(
        f"bad tgrep pattern {pattern!r}: {cause}; patterns look like 'NP < PP' or "
        """'NP < "PRP$"', with quotes around a name that has punctuation"""
    )
