"""Searching by structure, with NLTK's tgrep."""

import re
import warnings
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import pyparsing
from nltk import ParentedTree, tgrep

from partparse.errors import PartparseError

_PENN_BRACKETS = str.maketrans({"(": "-LRB-", ")": "-RRB-"})
# A node's name in NLTK's notation, and the label that `=` may bind to it.
_NODE = re.compile(
    r"""(?P<name>(?:i@)?(?:"(?:\\.|[^"\\])*"|/(?:\\.|[^/\\])*/)|@?[^][\s;:.,&|<>()$!@%'^=]+)"""
    r"(?P<label>=[A-Za-z0-9]+)?"
)
_IN_REGEX = re.compile(r"\[(?:\\.|[^]\\])*\]|\\.")  # a character class, or an escaped character


@lru_cache(maxsize=64)
def compile_pattern(pattern: str) -> Callable[[Any], object]:
    if not isinstance(pattern, str):
        raise PartparseError(f"expected a tgrep pattern such as 'NP < PP', got {pattern!r}")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # NLTK calls pyparsing by its older names
            # The pattern is first read as it was typed, so that errors point into that.
            fits: Callable[[Any], object] = tgrep.tgrep_compile(pattern)
            if (adapted := _adapt(pattern)) != pattern:
                fits = tgrep.tgrep_compile(adapted)
    except pyparsing.ParseBaseException as error:
        raise _refusal(pattern, f"cannot read it from character {error.loc + 1}") from None
    except Exception as error:  # each release of NLTK has other errors for a bad regular expression
        raise _refusal(pattern, error) from None
    return fits


def _escape(text: str) -> str:
    return text.translate(_PENN_BRACKETS)


def _adapt(pattern: str) -> str:
    """Spell round brackets as trees do, and label nodes through macros, as NLTK needs.

    >>> _adapt('NP=a < "("')
    '@ labelled0 NP; @labelled0=a < "-LRB-"'
    """
    macros: list[str] = []

    def adapt_node(node: re.Match[str]) -> str:
        name = node["name"]
        if name.endswith('"'):
            name = _escape(name)
        elif name.endswith("/"):
            name = _IN_REGEX.sub(_adapt_regex_part, name)
        if not node["label"] or name.startswith("@"):
            return name + (node["label"] or "")
        macro = f"labelled{len(macros)}"
        macros.append(f"@ {macro} {name}; ")
        return f"@{macro}{node['label']}"

    adapted = _NODE.sub(adapt_node, pattern)
    return "".join(macros) + adapted


def _adapt_regex_part(part: re.Match[str]) -> str:
    if part[0].startswith("[^") or not (brackets := re.findall("[()]", part[0])):
        return part[0]
    return f"(?:{'|'.join([part[0], *map(_escape, brackets)])})"


def _as_printed(tree: Any) -> Any:
    """Copy a tree for tgrep, with its round brackets spelt as `parse` prints them."""
    if isinstance(tree, str):
        return _escape(tree)
    return ParentedTree(_escape(tree.label()), [_as_printed(child) for child in tree])


def find_matches(pattern: str, tree: Any) -> list[bool]:
    """Whether each phrase below the root of an `nltk.Tree` fits, in the order of opening."""
    fits, matches = compile_pattern(pattern), []
    try:
        stack = _as_printed(tree)[::-1]
        while stack:
            node = stack.pop()
            if not (node and isinstance(node[0], str)):
                matches.append(bool(fits(node)))
                stack += node[::-1]
    except RecursionError:
        raise PartparseError("a tree is nested too deeply for tgrep") from None
    except (tgrep.TgrepException, TimeoutError, TypeError, AttributeError) as error:
        raise _refusal(pattern, error) from None
    return matches


def _refusal(pattern: str, cause: object) -> PartparseError:
    return PartparseError(
        f"bad tgrep pattern {pattern!r}: {cause}; patterns look like 'NP < PP' or "
        """'NP < "PRP$"', with quotes around a name that has punctuation"""
    )
