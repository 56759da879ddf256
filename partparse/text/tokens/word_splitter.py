# cython: wraparound=True, boundscheck=True
"""Splitting a string without white space into tokens, by a treebank's conventions."""

import re
from collections.abc import Callable, Container, Sequence

from partparse.text.characters import simplify_categories
from partparse.text.tokens.conventions import Conventions
from partparse.text.tokens.cues import (
    AMBIGUOUS,
    MISCASED,
    RELEASES_DOT,
    SHORT_TITLE,
    SMILEYS,
    UNIT,
    UNKNOWN,
)
from partparse.text.tokens.keys import convention_key, lexicon_key

# An atom is never split, but for clitics. It is a run of letters and digits, a run of one mark such
# as `...`, a flag, or any other character with all that combines with it.
_find_atoms = re.compile(
    r"\w[\w\u0300\u200c\u200d]*|[?!]+|-+|\.+|\*+|=+|#+|`+|'+|~+|<+|>+"
    r"|[🇦-🇿]{2}|.(?:\u0300|\u200d\W?)*"
).findall
# These are one token in any treebank: web and mail addresses, times, dates, telephone numbers,
# @names and #topics, decimals such as `.5`, smileys, and escaped brackets.
_PROTECTED = rf"""(?x)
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
_may_be_protected = re.compile(r"[:;=@#/\d]|\.\w|B-").search  # a quick test first
_is_dotted = re.compile(r"(?:[^\W\d_]{1,2}\.)+[^\W\d_]").fullmatch  # U.S, Ph.D
_is_thousands = re.compile(r"\d{1,3},\d{3}(?!\d)").match
_is_vowelless = re.compile(r"[A-Z][b-df-hj-np-tv-xz]{1,3}").fullmatch  # Mrs, Sgt
_SYMBOL_NAME = r"(?<![\w+#])(?:[A-GJ]#|[A-Za-z]\+\+)(?![\w+#])"  # C#, C++
# After a full stop without a space, these end the name of a site or a file.
_DOMAINS_AND_EXTENSIONS = frozenset(
    "com org net edu gov co io it in is so to no my do at as us me be by a html txt".split()  # noqa: SIM905
)
_BEFORE_OPENING = "([{—–-/\"'“‘`"  # what may stand just before an opening quote
_MAX_UNKNOWN_ABBREVIATION, _MAX_SHORT_TITLE = 6, 4  # letters


class WordSplitter:
    """Splits one segment at a time, without looking at its context.

    `known` has the `lexicon_key` of each word of the treebank, as it stands or in lower case.
    `abbreviations` are the user's. `segment` splits text of a script without spaces.
    """

    def __init__(
        self,
        conventions: Conventions,
        known: Container[str],
        abbreviations: Sequence[str] = (),
        segment: Callable[[str], list[str]] | None = None,
    ) -> None:
        self._lists = lists = conventions.lists()
        self._segment, added = segment, _spellings_of(abbreviations)
        self._conventions, self._known = conventions, known
        self._starters = lists.starters | {word.lower() for word in conventions.starters}
        is_english = "the" in known  # the first taggers have the English lists in any language
        titles = [word.title() for word in lists.abbreviations if is_english and len(word) > 1]
        self._abbreviations = added.union(conventions.abbreviations, titles)
        self._lower_abbreviations = frozenset(word.lower() for word in self._abbreviations)
        # The ordinary rules would split `Dipl.-Ing.` before they came to its last full stop.
        marked = [word for word in added if segment or not word.isalpha()]
        marked.sort(key=len, reverse=True)
        edge = "" if segment else r"(?<!\w)"
        kept = [rf"{edge}{re.escape(word)}\." for word in marked]
        kept += [_SYMBOL_NAME] if conventions.symbol_names else []
        self._kept = re.compile(f"({'|'.join(kept)})") if kept else None
        self._ambiguous = lists.number_prefixes.union(conventions.doubtful_abbreviations)
        # Where hyphens split, the one in `a-b` would be taken for a leading one.
        self._hangs_before_words = conventions.leading_hyphens and "-" in conventions.word_joiners
        self._whole = frozenset(conventions.whole)
        self._edge_characters = frozenset(
            mark for word in self._whole for mark in (word[0], word[-1])
        )
        self._affixes = frozenset(conventions.prefixes + conventions.suffixes)
        self._clitics = tuple(sorted(conventions.clitics, key=len, reverse=True))
        self._has_bare_clitics = any(map(str.isalpha, self._clitics))  # without an apostrophe
        self._fused = {pair.replace(" ", ""): pair.index(" ") for pair in conventions.fused}
        self._spellings = conventions.opening_spellings | conventions.spellings
        if self._spellings.get("`") == "'":  # it would be taken for a possessive
            del self._spellings["`"]

    def knows(self, word: str) -> bool:
        """Return whether the treebank has the word as it stands, in lower case or capitalised."""
        key, known = lexicon_key(word), self._known
        return key in known or key.lower() in known or key.capitalize() in known

    def split(self, text: str) -> list[str]:
        """Return the tokens of a segment. In English, `(can't)` gives `(`, `ca`, `n't` and `)`."""
        if self._segment is None and text.isascii() and text.isalpha():  # most segments
            return self._split_clitics(text)
        tokens: list[str] = []
        done = 0
        if self._segment is None and _may_be_protected(text):
            for match in re.finditer(_PROTECTED, text):
                tokens += [*self._split_unprotected(text[done : match.start()]), match[0]]
                done = match.end()
        return tokens + self._split_unprotected(text[done:])

    def form(self, tokens: list[str], index: int) -> str:
        """Return `tokens[index]` as the treebank spells it, such as `--` for a dash."""
        token, conventions = tokens[index], self._conventions
        if token.isascii() and token.isalpha():  # most tokens
            return self._spellings.get(token) or token
        if "ʼ" in token and conventions.straight_modifier:
            token = token.replace("ʼ", "’")
        if token not in ("'", '"'):
            form = self._spellings.get(token)
            return form or (token.replace("’", "'") if conventions.straight_apostrophes else token)
        # A straight quote opens if a word follows it closely, and none comes just before.
        opens = not index or tokens[index - 1][-1] in _BEFORE_OPENING
        if opens and any(map(_is_word, tokens[index + 1 : index + 4])):
            return conventions.opening_spellings.get(token, token)
        return conventions.spellings.get(token, token)

    def abbreviation_cues(self, word: str) -> int:
        """Return the reasons why a word might take the full stop after it, or 0.

        `BoundaryFinder` decides, from the context.
        """
        if not word.isalpha() or len(word) > _MAX_UNKNOWN_ABBREVIATION:
            return 0
        lower = word.lower()
        is_initial = self._conventions.initials and len(word) == 1 and word.islower()
        if word == "i" and word in self._lists.one_letter_words:
            is_initial = False
        cues = MISCASED if lower in self._lower_abbreviations or is_initial else 0
        if lower in self._ambiguous:
            cues |= AMBIGUOUS
        elif not self.knows(word):
            cues |= UNKNOWN
        if lower in self._lists.units:
            cues |= UNIT
        elif word.istitle() and len(word) <= _MAX_SHORT_TITLE and lower not in self._starters:
            cues |= SHORT_TITLE
        return cues and cues | self.release_cue(word)

    def release_cue(self, stem: str) -> int:
        """Return `RELEASES_DOT` if this abbreviation's full stop is a token at a sentence's end.

        That holds for `vitamin C.` and `a fig.`, but not for `Inc.` `stem` lacks the full stop.
        """
        keeps_dot = len(stem) > 1 and (stem.istitle() or stem.lower() in self._lists.name_suffixes)
        return RELEASES_DOT if stem.isalnum() and not keeps_dot else 0

    def is_split_abbreviation(self, word: str) -> bool:
        """Return whether a full stop after this word is a token that seldom ends a sentence."""
        words = self._lists.split_abbreviations
        return bool(words) and convention_key(word) in words

    def _split_unprotected(self, text: str) -> list[str]:
        """Split text without addresses, keeping `C++` and the user's abbreviations whole."""
        if self._kept is None or not ("." in text or "#" in text or "++" in text):
            return self._split_ordinary(text)
        tokens: list[str] = []
        for index, part in enumerate(self._kept.split(text)):  # every second part is a match
            tokens += [part] if index % 2 else self._split_ordinary(part)
        return tokens

    def _split_ordinary(self, text: str) -> list[str]:
        """Split text into atoms, rejoin those that belong together, and split off clitics."""
        if self._segment is not None:
            return self._segment(text)
        parts = _atoms(text)
        if len(parts) > 2:
            parts = self._join_words(parts)
        if len(parts) > 1:
            parts = self._attach_marks(parts)
        tokens: list[str] = []
        for piece in parts:
            tokens += self._split_clitics(piece)
        return tokens

    def _join_words(self, atoms: list[str]) -> list[str]:
        """Join each word, mark and word that the treebank keeps as one token, such as `e-mail`."""
        runs = [[atoms[0]], [atoms[1]]]
        for index in range(2, len(atoms)):
            if self._mark_joins(atoms, index - 1):
                runs.pop()
                runs[-1] += atoms[index - 1 : index + 1]
            else:
                runs.append([atoms[index]])
        return ["".join(run) for run in runs]

    def _mark_joins(self, atoms: list[str], index: int) -> bool:
        """Decide whether the mark `atoms[index]` joins the words on both sides of it."""
        left, mark, right = atoms[index - 1], atoms[index], atoms[index + 1]
        if len(mark) > 1 or not (_is_word(left) and _is_word(right)):
            return False
        if mark in "'’ʼ´":
            return convention_key(left + mark) not in self._whole  # French `l'` is a token
        if mark == ".":
            return _is_in_path(atoms, index + 1) or not self._lacks_space(left, right)
        if mark == "&" and max(len(left), len(right)) <= (3 if (left + right).isupper() else 2):
            return True
        if (left[-1] + right[0]).isdigit():
            return mark in self._conventions.digit_joiners or bool(
                _is_thousands(left + mark + right)
            )
        return (
            mark in self._conventions.word_joiners
            or convention_key(left + mark + right) in self._whole
            or convention_key(left + mark) in self._affixes
            or convention_key(mark + right) in self._affixes
        )

    def _lacks_space(self, left: str, right: str) -> bool:
        """Decide whether a space is missing after the full stop between two words.

        It is in `rose.Then` and `Dr.Who`, but not in `example.org`, `notes.txt` or `Console.Write`.
        """
        lower = right.lower()
        is_letter = len(right) == 1 and (len(left) < 3 or lower not in self._lists.one_letter_words)
        if not right.isalpha() or is_letter:
            return False
        if len(left) == 1 and left.isalpha() and (len(right) < 3 or lower not in self._starters):
            return False
        if (
            left.lower() in self._lists.leading_abbreviations
            and lower not in _DOMAINS_AND_EXTENSIONS
        ):
            return True
        if not right.istitle():  # letter case is no evidence
            is_word = left.isdigit() or self.knows(left)
            return is_word and lower in self._starters and lower not in _DOMAINS_AND_EXTENSIONS
        if lower in self._starters or right == "A":
            return True
        is_word = left.isdigit() or (left.islower() and self.knows(left))
        return is_word and len(right) > 1 and lower not in _DOMAINS_AND_EXTENSIONS

    def _attach_marks(self, parts: list[str]) -> list[str]:
        """Attach to each word the marks at its edges that belong to it, as in `Dr.` or `°C`."""
        tokens = [parts[0]]
        for index in range(1, len(parts)):
            following = parts[index + 1] if index + 1 < len(parts) else ""
            is_scale = parts[index] == "." and tokens[-2:-1] == [
                "°"
            ]  # the F of 350°F is no initial
            if not is_scale and self._attaches(tokens[-1], parts[index], following):
                tokens[-1] += parts[index]
            else:
                tokens.append(parts[index])
        return tokens

    def _attaches(self, left: str, right: str, following: str) -> bool:
        """Decide whether `left` and `right` are one token, when `following` comes next."""
        if right == "-" and self._conventions.trailing_hyphens:
            if left[-1].isalnum() and not following[:1].isalnum():
                return True
        elif left == "-" and self._hangs_before_words and right[0].isalpha():
            return True
        if right != ".":
            if not (self._may_be_edge(left[0]) and self._may_be_edge(right[-1])):
                return False
            quoted = left in "'’" and following in ("'", "’")
            return not quoted and convention_key(left + right) in self._whole
        return bool(
            left in self._abbreviations
            or (left.lower() if left.isalpha() else convention_key(left)) in self._abbreviations
            or _is_dotted(left)
            or (_is_vowelless(left) and not self.knows(left))
            or (self._conventions.initials and len(left) == 1 and left.isupper())
            or (left.isalpha() and following in (",", ";", ":"))
        )

    def _may_be_edge(self, character: str) -> bool:
        """Rule out most marks as the edge of a token in `whole`, which saves making a key."""
        return character not in ',;:!?"“”' or character in self._edge_characters

    def _split_clitics(self, word: str) -> list[str]:
        lower = word.lower()
        if len(lower) != len(word):  # İ grows, and would shift the offsets
            lower = word
        if not lower.isascii():
            lower = lower.replace("’", "'").replace("ʼ", "'").replace("´", "'")
        if boundary := self._fused.get(lower):
            return [word[:boundary], word[boundary:]]
        if self._conventions.word_lists is not None and lower in self._whole:  # `rendez-vous`
            return [word]
        if not self._has_bare_clitics and lower.isalpha():  # most words
            return [word]
        clitics: list[str] = []
        end = len(word)
        while lower.endswith(self._clitics, 1, end):
            size = max([len(c) for c in self._clitics if lower.endswith(c, 1, end)])
            clitics.append(word[end - size : end].replace("´", "'"))
            end -= size
        return [word[:end], *clitics[::-1]]


def _spellings_of(abbreviations: Sequence[str]) -> frozenset[str]:
    """Add the capitalised and upper-case spellings of those abbreviations that have no capital."""
    lower = [word for word in abbreviations if word.islower()]
    return frozenset([*abbreviations, *map(str.capitalize, lower), *map(str.upper, lower)])


def _atoms(text: str) -> list[str]:
    if text.isascii() and text[-1:] in ",.?!:;)" and text[:-1].isalpha():  # most that come here
        return [text[:-1], text[-1]]
    simplified = simplify_categories(text)
    atoms: list[str] = _find_atoms(simplified)
    if simplified != text:
        start = 0
        for index, atom in enumerate(atoms):
            atoms[index] = text[start : start + len(atom)]
            start += len(atom)
    return atoms


def _is_in_path(atoms: list[str], index: int) -> bool:
    """Tell whether a dotted name goes on from here in one letter case, as in `alt.animals.cat`."""
    if index + 2 >= len(atoms) or atoms[index + 1] != ".":
        return False
    first, second = atoms[index], atoms[index + 2]
    in_capitals = first.isupper() and second.isupper() and min(len(first), len(second)) > 1
    return in_capitals or (first.islower() and second.islower())


def _is_word(atom: str) -> bool:
    return atom[0].isalpha() or atom[0].isdecimal() or atom[0] == "_"
