"""Cutting a line into tokens by a treebank's conventions. Only white space is left out."""

import re
from collections.abc import Container, Iterator
from functools import lru_cache
from itertools import chain, pairwise
from typing import NamedTuple

import regex

from partparse.text.conventions import Conventions, key
from partparse.text.features import spelling

_CHUNKS = re.compile(r"\S+")
# A run of letters and digits, a run of one mark such as `...`, or any other character as it shows.
_ATOMS = regex.compile(r"\p{Cf}*(?:\w[\w\p{Cf}]*|[?!]+|([-.*=#`'~])\1+|\X)")
_UNBROKEN = regex.compile(
    r"""
    (?<!\w) (?:
        (?: [a-z]{2,10}:// | www\. | doi:10\. | (?:[\w-]{1,63}\.){1,5}(?:com|org|net|edu|gov)/ )
        (?: [^<>"“”()\[\]] | \(\w*\) )* (?<=[\w/=\#)])  # an address, without marks after it
      | \w[\w.+-]{0,63} @ [\w-]+ (?:\.[\w-]+)+
      | \d\d? (?::\d\d){1,2} (?!\w)
      | (?: \d{4}-\d\d-\d\d | \d\d?/\d\d?/\d{2,4} ) (?!\w)
    )
    | ^ [@\#]\p{L}\w+ | ^ \.\d+ (?![\w.]) | ^ [:;]-?[()DP] $ | -[LR][RSC]B-
    """,
    regex.VERBOSE,
)
_is_word = regex.compile(r"\p{Cf}*\w").match
_is_dotted = regex.compile(r"(?:\p{L}{1,2}\.)+\p{L}").fullmatch
_is_thousands = re.compile(r"\d{1,3},\d{3}(?!\d)").match
_is_contracted = re.compile(r"[A-Z][b-df-hj-np-tv-xz]{1,3}").fullmatch  # Mrs, Sgt
_BEFORE_OPENING = "([{—–-/\"'“‘`"
_LONGEST_CACHED = 60  # characters
_LONGEST_GUESSED = 6  # letters of an abbreviation that the treebank lacks


class Word(NamedTuple):
    """A token of raw text, as typed from `start` to `end`, and as tagger and grammar see it."""

    text: str
    start: int
    end: int
    form: str


class Tokenizer:
    """`known` has the `spelling` of each word of the treebank."""

    def __init__(self, conventions: Conventions, known: Container[str] = ()) -> None:
        self.conventions, self._known = conventions, known
        self.starters = frozenset(conventions.starters)
        self._abbreviations = frozenset(conventions.abbreviations)
        self._doubtful = frozenset(conventions.doubtful_abbreviations)
        self._whole = frozenset(conventions.whole)
        self._affixes = frozenset(conventions.prefixes + conventions.suffixes)
        self._clitics = sorted(conventions.clitics, key=len, reverse=True)
        self._fused = {pair.replace(" ", ""): pair.index(" ") for pair in conventions.fused}
        self._cached_cut = lru_cache(1 << 15)(self._cut)

    def words(self, line: str, offset: int = 0) -> list[Word]:
        """The tokens of a line that begins at `offset`."""
        return list(self.scan(line, offset))

    def scan(self, line: str, offset: int = 0) -> Iterator[Word]:
        """As `words`, one at a time."""
        for match, following in pairwise(chain(_CHUNKS.finditer(line), [None])):
            assert match
            chunk, start = match[0], offset + match.start()
            pieces = (self._cached_cut if len(chunk) <= _LONGEST_CACHED else self._cut)(chunk)
            if following and chunk[-1] == "." and self._reads_on(pieces, following[0]):
                pieces = [*pieces[:-2], (pieces[-2][0] + ".",) * 2]
            for text, form in pieces:
                yield Word(text, start, start := start + len(text), form)

    def _reads_on(self, pieces: list[tuple[str, str]], following: str) -> bool:
        """Whether the next word shows that a full stop belongs to an abbreviation."""
        if len(pieces) < 2 or pieces[-1][0] != "." or not (word := pieces[-2][0]).isalpha():
            return False
        if key(word) in self._doubtful:
            return following[0].isdigit() or following.islower()
        is_new = len(word) <= _LONGEST_GUESSED and not self.knows(word)
        return is_new and following.islower() and self.knows(following.rstrip(".,"))

    def knows(self, word: str) -> bool:
        """Whether the treebank has the word as it stands, in lower case, or with a capital."""
        spelt = spelling(word)
        return any(form in self._known for form in (spelt, spelt.lower(), spelt.capitalize()))

    def _cut(self, chunk: str) -> list[tuple[str, str]]:
        """Text without white space as tokens, each with its form."""
        pieces: list[str] = []
        done = 0
        for match in _UNBROKEN.finditer(chunk):
            pieces += [*self._split(chunk[done : match.start()]), match[0]]
            done = match.end()
        pieces += self._split(chunk[done:])
        return [(piece, self._form(pieces, index)) for index, piece in enumerate(pieces)]

    def _split(self, text: str) -> Iterator[str]:
        atoms = [match[0] for match in _ATOMS.finditer(text)]
        for piece in self._attach_marks(self._join_words(atoms)):
            yield from self._split_clitics(piece)

    def _join_words(self, atoms: list[str]) -> list[str]:
        """Close up the marks between two words that do not split them."""
        runs: list[list[str]] = []
        for index, atom in enumerate(atoms):
            if index > 1 and self._joins(atoms[index - 2], atoms[index - 1], atom):
                runs[-2:] = [runs[-2]]
                runs[-1] += atoms[index - 1 : index + 1]
            else:
                runs.append([atom])
        return ["".join(run) for run in runs]

    def _joins(self, left: str, mark: str, right: str) -> bool:
        if len(mark) > 1 or not (_is_word(left) and _is_word(right)):
            return False
        if mark in "'’":
            return key(left + mark) not in self._whole  # French `l'` is a token
        if mark == "." or (mark == "&" and (left + right).isupper()):
            return True
        if (left[-1] + right[0]).isdigit():
            return mark in self.conventions.digit_joiners or bool(
                _is_thousands(left + mark + right)
            )
        return (
            mark in self.conventions.word_joiners
            or key(left + mark + right) in self._whole
            or key(left + mark) in self._affixes
            or key(mark + right) in self._affixes
        )

    def _attach_marks(self, pieces: list[str]) -> list[str]:
        """Put back the marks at the edge of a word that belong to it."""
        tokens: list[str] = []
        for piece, following in pairwise([*pieces, ""]):
            if tokens and self._belongs(tokens[-1], piece, following):
                tokens[-1] += piece
            else:
                tokens.append(piece)
        return tokens

    def _belongs(self, left: str, right: str, following: str) -> bool:
        if right != ".":
            quoted = left in "'’" and following in ("'", "’")
            return not quoted and key(left + right) in self._whole
        return bool(
            not self._abbreviations.isdisjoint((left, key(left)))
            or _is_dotted(left)
            or (_is_contracted(left) and not self.knows(left))
            or (self.conventions.initials and len(left) == 1 and left.isupper())
            or (left.isalpha() and following in (",", ";", ":"))
        )

    def _split_clitics(self, word: str) -> list[str]:
        lower = word.lower().replace("’", "'")
        if len(lower) != len(word):  # İ grows, and would shift the cuts
            lower = word.replace("’", "'")
        if cut := self._fused.get(lower):
            return [word[:cut], word[cut:]]
        if word.isalnum():
            return [word]
        clitics: list[str] = []
        end = len(word)
        while clitic := next((c for c in self._clitics if lower.endswith(c, 1, end)), None):
            clitics.append(word[end - len(clitic) : end])
            end -= len(clitic)
        return [word[:end], *reversed(clitics)]

    def _form(self, pieces: list[str], index: int) -> str:
        piece, conventions = pieces[index], self.conventions
        if piece not in ("'", '"'):
            form = conventions.spellings.get(piece) or conventions.opening_spellings.get(piece)
            return form or (piece.replace("’", "'") if conventions.straight_apostrophes else piece)
        # A straight quote opens if a word follows it closely, and none comes just before.
        opens = not index or pieces[index - 1][-1] in _BEFORE_OPENING
        if opens and any(map(_is_word, pieces[index + 1 : index + 4])):
            return conventions.opening_spellings.get(piece, piece)
        return conventions.spellings.get(piece, piece)
