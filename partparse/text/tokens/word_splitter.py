# cython: wraparound=True, boundscheck=True
"""Cutting a run of characters without white space into tokens, by a treebank's conventions."""

import re
from collections.abc import Container

from partparse.text import english
from partparse.text.characters import outline
from partparse.text.tagging.features import spelling
from partparse.text.tokens.conventions import Conventions, key
from partparse.text.tokens.cues import DOUBTFUL, FREES, NEW, RECASED, SMILEYS

# A run of letters and digits, a run of one mark such as `...`, or any other character as it shows.
_find_atoms = re.compile(
    r"\w[\w\u0300\u200c\u200d]*|[?!]+|-+|\.+|\*+|=+|#+|`+|'+|~+|<+|>+"
    r"|[🇦-🇿]{2}|.(?:\u0300|\u200d\W?)*"
).findall
_UNBROKEN = rf"""(?x)
    (?<!\w) (?:
        (?i: [a-z]{{2,10}}:// | www\. | doi:10\.
           | (?:[\w-]{{1,63}}\.){{1,5}}(?:com|org|net|edu|gov)/ )
        (?: [^<>"“”()\[\]] | \(\w*\) )* (?<=[\w/=\#)])  # an address, without marks after it
      | \w[\w.+-]{{0,63}} @ [\w-]+ (?:\.[\w-]+)+
      | \d\d? (?::\d\d){{1,2}} (?=[AaPp]\.?[Mm]\b|\W|$)
      | (?: \d{{4}}-\d\d-\d\d | \d\d?/\d\d?/\d{{2,4}} | (?:\d{{3}}-){{1,2}}(?!\d000)\d{{4}} ) (?!\w)
    )
    | ^ [@\#][^\W\d_]\w+ | ^ \.\d+ (?![\w.]) | ^ (?:{SMILEYS}) $ | -[LR][RSC]B-
"""
_may_be_unbroken = re.compile(r"[:;=@#/\d]|\.\w|B-").search
_is_dotted = re.compile(r"(?:[^\W\d_]{1,2}\.)+[^\W\d_]").fullmatch
_is_thousands = re.compile(r"\d{1,3},\d{3}(?!\d)").match
_is_contracted = re.compile(r"[A-Z][b-df-hj-np-tv-xz]{1,3}").fullmatch  # Mrs, Sgt
_BEFORE_OPENING = "([{—–-/\"'“‘`"
_LONGEST_GUESSED = 6  # letters of an abbreviation that the treebank lacks


class WordSplitter:
    """`known` has the `spelling` of each word of the treebank, as it stands or in lower case."""

    def __init__(self, conventions: Conventions, known: Container[str]) -> None:
        self._conventions, self._known = conventions, known
        self._starters = english.STARTERS | {word.lower() for word in conventions.starters}
        usual = english.LEADING | english.TRAILING | english.DATES if "the" in known else set()
        titles = [word.title() for word in usual if len(word) > 1]
        self._abbreviations = frozenset(conventions.abbreviations + titles)
        self._recased = frozenset(word.lower() for word in self._abbreviations)
        self._doubtful = english.NUMBERED.union(conventions.doubtful_abbreviations)
        self._whole = frozenset(conventions.whole)
        self._edges = frozenset(mark for word in self._whole for mark in (word[0], word[-1]))
        self._affixes = frozenset(conventions.prefixes + conventions.suffixes)
        self._clitics = tuple(sorted(conventions.clitics, key=len, reverse=True))
        self._fused = {pair.replace(" ", ""): pair.index(" ") for pair in conventions.fused}
        self._spellings = conventions.opening_spellings | conventions.spellings
        if self._spellings.get("`") == "'":  # it would be taken for a possessive
            del self._spellings["`"]

    def knows(self, word: str) -> bool:
        """Whether the treebank has the word as it stands, in lower case, or with a capital."""
        spelt, known = spelling(word), self._known
        return spelt in known or spelt.lower() in known or spelt.capitalize() in known

    def cut(self, text: str) -> list[str]:
        """The tokens. Together they are the text."""
        tokens: list[str] = []
        done = 0
        if _may_be_unbroken(text):
            for match in re.finditer(_UNBROKEN, text):
                tokens += [*self._split(text[done : match.start()]), match[0]]
                done = match.end()
        return tokens + self._split(text[done:])

    def form(self, tokens: list[str], index: int) -> str:
        """A token as the treebank spells it."""
        token, conventions = tokens[index], self._conventions
        if token not in ("'", '"'):
            form = self._spellings.get(token)
            return form or (token.replace("’", "'") if conventions.straight_apostrophes else token)
        # A straight quote opens if a word follows it closely, and none comes just before.
        opens = not index or tokens[index - 1][-1] in _BEFORE_OPENING
        if opens and any(map(_is_word, tokens[index + 1 : index + 4])):
            return conventions.opening_spellings.get(token, token)
        return conventions.spellings.get(token, token)

    def stop_cues(self, word: str) -> int:
        """What might make a word take the full stop after it. The context will decide."""
        if not word.isalpha() or len(word) > _LONGEST_GUESSED:
            return 0
        lower = word.lower()
        is_initial = self._conventions.initials and len(word) == 1 and word.islower()
        found = RECASED if lower in self._recased or (is_initial and word != "i") else 0
        if lower in self._doubtful:
            found |= DOUBTFUL
        elif not self.knows(word):
            found |= NEW
        return found and found | self.end_cues(word)

    def end_cues(self, stem: str) -> int:
        """A sentence takes its full stop back from `vitamin C.` or `a fig.`, but not from `Inc.`"""
        keeps = len(stem) > 1 and (stem.istitle() or stem.lower() in english.TRAILING)
        return FREES if stem.isalnum() and not keeps else 0

    def _split(self, text: str) -> list[str]:
        pieces = _atoms(text)
        if len(pieces) > 2:
            pieces = self._join_words(pieces)
        if len(pieces) > 1:
            pieces = self._attach_marks(pieces)
        tokens: list[str] = []
        for piece in pieces:
            tokens += self._split_clitics(piece)
        return tokens

    def _join_words(self, atoms: list[str]) -> list[str]:
        """Close up the marks between two words that do not split them."""
        runs = [[atoms[0]], [atoms[1]]]
        for index in range(2, len(atoms)):
            if self._joins(atoms, index - 1):
                runs.pop()
                runs[-1] += atoms[index - 1 : index + 1]
            else:
                runs.append([atoms[index]])
        return ["".join(run) for run in runs]

    def _joins(self, atoms: list[str], index: int) -> bool:
        left, mark, right = atoms[index - 1], atoms[index], atoms[index + 1]
        if len(mark) > 1 or not (_is_word(left) and _is_word(right)):
            return False
        if mark in "'’ʼ´":
            return key(left + mark) not in self._whole  # French `l'` is a token
        if mark == ".":
            return not self._lacks_space(left, right)
        if mark == "&" and max(len(left), len(right)) <= (3 if (left + right).isupper() else 2):
            return True
        if (left[-1] + right[0]).isdigit():
            return mark in self._conventions.digit_joiners or bool(
                _is_thousands(left + mark + right)
            )
        return (
            mark in self._conventions.word_joiners
            or key(left + mark + right) in self._whole
            or key(left + mark) in self._affixes
            or key(mark + right) in self._affixes
        )

    def _lacks_space(self, left: str, right: str) -> bool:
        """`rose.Then` and `Dr.Who`, but not `example.org`, `notes.txt` or `Console.Write`."""
        lower = right.lower()
        if not right.isalpha() or (len(right) == 1 and (len(left) < 3 or lower not in "ia")):
            return False
        if len(left) == 1 and left.isalpha() and (len(right) < 3 or lower not in self._starters):
            return False
        if left.lower() in english.LEADING and lower not in english.ENDINGS:
            return True
        if not right.istitle():  # the case says nothing
            is_word = left.isdigit() or self.knows(left)
            return is_word and lower in self._starters and lower not in english.ENDINGS
        if lower in self._starters or right == "A":
            return True
        is_word = left.isdigit() or (left.islower() and self.knows(left))
        return is_word and len(right) > 1 and lower not in english.ENDINGS

    def _attach_marks(self, pieces: list[str]) -> list[str]:
        """Put back the marks at the edge of a word that belong to it."""
        tokens = [pieces[0]]
        for index in range(1, len(pieces)):
            following = pieces[index + 1] if index + 1 < len(pieces) else ""
            if self._belongs(tokens[-1], pieces[index], following):
                tokens[-1] += pieces[index]
            else:
                tokens.append(pieces[index])
        return tokens

    def _belongs(self, left: str, right: str, following: str) -> bool:
        if right != ".":
            if not (self._may_be_edge(left[0]) and self._may_be_edge(right[-1])):
                return False
            quoted = left in "'’" and following in ("'", "’")
            return not quoted and key(left + right) in self._whole
        return bool(
            left in self._abbreviations
            or (left.lower() if left.isalpha() else key(left)) in self._abbreviations
            or _is_dotted(left)
            or (_is_contracted(left) and not self.knows(left))
            or (self._conventions.initials and len(left) == 1 and left.isupper())
            or (left.isalpha() and following in (",", ";", ":"))
        )

    def _may_be_edge(self, character: str) -> bool:
        """Of a token in `whole`. Most marks are not, and this saves making a `key`."""
        return character not in ',;:!?"“”' or character in self._edges

    def _split_clitics(self, word: str) -> list[str]:
        lower = word.lower()
        if len(lower) != len(word):  # İ grows, and would shift the cuts
            lower = word
        if not lower.isascii():
            lower = lower.replace("’", "'").replace("ʼ", "'").replace("´", "'")
        if cut := self._fused.get(lower):
            return [word[:cut], word[cut:]]
        clitics: list[str] = []
        end = len(word)
        while lower.endswith(self._clitics, 1, end):
            size = max([len(c) for c in self._clitics if lower.endswith(c, 1, end)])
            clitics.append(word[end - size : end].replace("´", "'"))
            end -= size
        return [word[:end], *clitics[::-1]]


def _atoms(text: str) -> list[str]:
    shown = outline(text)
    atoms: list[str] = _find_atoms(shown)
    if shown != text:
        start = 0
        for index, atom in enumerate(atoms):
            atoms[index] = text[start : start + len(atom)]
            start += len(atom)
    return atoms


def _is_word(atom: str) -> bool:
    return atom[0].isalpha() or atom[0].isdecimal() or atom[0] == "_"
