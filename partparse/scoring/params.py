"""The scorer's settings, and the reader of evalb's parameter files."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from partparse.errors import InputError
from partparse.formats import read_text
from partparse.formats.punctuation import has_text
from partparse.formats.readers.base import split_fields
from partparse.grammar.features import symbol_key
from partparse.tree import ROOT, Token

_Pairs = tuple[tuple[str, str], ...]
# Brackets cannot hold the tag `$(`, so it must equal the `$-LRB-` that is written for it.
_symbol_key = lru_cache(maxsize=4096)(symbol_key)

# The number of values after each keyword. The last three only steer evalb's own error handling.
_KEYWORDS = {
    "LABELED": 1,
    "CUTOFF_LEN": 1,
    "DELETE_LABEL": 1,
    "DELETE_LABEL_FOR_LENGTH": 1,
    "EQ_LABEL": 2,
    "EQ_WORD": 2,
    "DEBUG": 1,
    "MAX_ERROR": 1,
    "QUOTE_LABEL": 1,
}


@dataclass(frozen=True)
class Params:
    """The scorer's settings. All but `punctuation` are evalb's, with its defaults.

    labelled: a bracket matches only one with the same label.
    cutoff_length: sentences up to this length are also scored by themselves.
    delete_labels: tokens with these tags and brackets with these labels are not scored.
    delete_for_length: tags that do not count toward `cutoff_length`.
    equal_labels, equal_words: pairs that count as the same.
    punctuation: tags whose tokens are not scored, unless they have a letter or digit.
    """

    labelled: bool = True
    cutoff_length: int = 40
    delete_labels: frozenset[str] = frozenset()
    delete_for_length: frozenset[str] = frozenset()
    equal_labels: _Pairs = ()
    equal_words: _Pairs = ()
    punctuation: frozenset[str] = frozenset()

    @staticmethod
    def read(path: str | os.PathLike[str]) -> Params:
        """Read an evalb parameter file."""
        entries: dict[str, list[list[str]]] = {keyword: [] for keyword in _KEYWORDS}
        for number, line in enumerate(read_text(path).split("\n"), 1):
            keyword, *values = split_fields(line) or ["#"]
            if keyword.startswith("#"):
                continue
            count = _KEYWORDS.get(keyword, 0)
            if "".join(values[count:]).startswith("#"):  # a comment; `#` can be a value too
                values = values[:count]
            if cause := _line_error(keyword, values):
                raise InputError(cause, os.fspath(path), number, line)
            entries[keyword].append(values)
        # If one of these two is repeated, its last line holds.
        labelled = [value == "1" for (value,) in entries["LABELED"]]
        cutoff = [int(value) for (value,) in entries["CUTOFF_LEN"]]
        return Params(
            labelled=labelled[-1] if labelled else Params.labelled,
            cutoff_length=cutoff[-1] if cutoff else Params.cutoff_length,
            delete_labels=frozenset(label for (label,) in entries["DELETE_LABEL"]),
            delete_for_length=frozenset(tag for (tag,) in entries["DELETE_LABEL_FOR_LENGTH"]),
            equal_labels=tuple((a, b) for a, b in entries["EQ_LABEL"]),
            equal_words=tuple((a, b) for a, b in entries["EQ_WORD"]),
        )

    def scores(self, token: Token) -> bool:
        """Tell whether a token is scored. Punctuation and tokens with a deleted tag are not."""
        word, tag = token
        tag = _symbol_key(tag)
        if tag in self._punctuation_keys and not has_text(word):
            return False
        return tag not in self._deleted_keys

    def deletes(self, label: str) -> bool:
        """Tell whether this label, or as in evalb one equal to it, is left out of the score."""
        return self.label(label) in self._deleted

    def label(self, label: str) -> str:
        """Return the canonical form of a label or tag. By default, "PRT" gives "ADVP"."""
        label = _symbol_key(label)
        return self._canonical_labels.get(label, label)

    def word(self, word: str) -> str:
        """Return the canonical form of a word, which equal words share, as "(" and "-LRB-" do."""
        word = symbol_key(word)
        return self._canonical_words.get(word, word)

    def to_dict(self) -> dict[str, Any]:
        """Return the settings as JSON data."""
        return {
            "labelled": self.labelled,
            "cutoff_length": self.cutoff_length,
            "delete_labels": sorted(self.delete_labels),
            "delete_for_length": sorted(self.delete_for_length),
            "equal_labels": [list(pair) for pair in self.equal_labels],
            "equal_words": [list(pair) for pair in self.equal_words],
            "punctuation": sorted(self.punctuation),
        }

    @cached_property
    def _punctuation_keys(self) -> frozenset[str]:
        return frozenset(map(symbol_key, self.punctuation))

    @cached_property
    def _deleted_keys(self) -> frozenset[str]:
        return frozenset(map(symbol_key, self.delete_labels))

    @cached_property
    def _deleted(self) -> frozenset[str]:
        return frozenset(map(self.label, self.delete_labels))

    @cached_property
    def _canonical_labels(self) -> dict[str, str]:
        return _canonical_names((symbol_key(a), symbol_key(b)) for a, b in self.equal_labels)

    @cached_property
    def _canonical_words(self) -> dict[str, str]:
        return _canonical_names((symbol_key(a), symbol_key(b)) for a, b in self.equal_words)


# Some of these tags mean other things elsewhere: SP is a particle in the Chinese Treebank, and sp
# a preposition and its phrase in AnCora. So they are `punctuation`, and not `delete_labels`.
_OTHER_PUNCTUATION = {
    "Keyaki": ("PU", "QUOT"),
    "KAIST": ("sf", "sp", "sl", "sr", "sd", "se"),
    "Sejong": ("SF", "SP", "SS", "SE", "SO"),
    "Universal Dependencies": ("PUNCT",),
    "IcePaHC": ('"', "'", ";"),
}

DEFAULT_PARAMS = Params(
    delete_labels=frozenset({ROOT, "-NONE-", ",", ":", "``", "''", "."}),
    delete_for_length=frozenset({"-NONE-"}),
    equal_labels=(("ADVP", "PRT"),),
    punctuation=frozenset(tag for tags in _OTHER_PUNCTUATION.values() for tag in tags),
)


def read_params(source: Params | str | os.PathLike[str] | None) -> Params:
    """Read the parameter file at a path. A `Params` passes through, and None gives the defaults."""
    if source is None:
        return DEFAULT_PARAMS
    return source if isinstance(source, Params) else Params.read(source)


def _line_error(keyword: str, values: list[str]) -> str | None:
    """Say what is wrong with a line of a parameter file, if anything is."""
    if keyword not in _KEYWORDS:
        return f"unknown keyword; evalb's are {', '.join(_KEYWORDS)}"
    if len(values) != _KEYWORDS[keyword]:
        return f"{keyword} takes {'one value' if _KEYWORDS[keyword] == 1 else 'two values'}"
    if keyword == "LABELED" and values[0] not in ("0", "1"):
        return "LABELED takes 0 or 1"
    if keyword == "CUTOFF_LEN" and not (values[0].isdecimal() and len(values[0]) < 20):
        return "CUTOFF_LEN takes a number of tokens"
    return None


def _canonical_names(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """Map each member of an equivalence class to one representative of the class.

    The pairs (A, B) and (B, C) give {A: A, B: A, C: A}.
    """
    names: dict[str, str] = {}
    for first, second in pairs:
        kept, merged = names.setdefault(first, first), names.setdefault(second, second)
        names = {member: kept if name == merged else name for member, name in names.items()}
    return names
