"""How a word sounds: by the CMU Pronouncing Dictionary, or by rules that are learned from it."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from partparse.spelling.cache import NamedArrays, cached, pack, unpack
from partparse.spelling.english import english_lexicon, installed_file

SpelledSounds = list[tuple[str, str]]  # letters, and the phonemes they stand for

# The ways to spell any vowel, and each other sound or pair of sounds.
_VOWEL_SPELLINGS = (
    "a e i o u y ai ay au aw ea ee ei ey eu ew ia ie io oa oe oi oo ou ow oy ue ui igh ough"
)
_OTHER_SPELLINGS = {
    "B": "b bb", "CH": "ch tch t ti c", "D": "d dd ed", "DH": "th", "F": "f ff ph gh",
    "G": "g gg gu gh", "HH": "h wh", "JH": "j g dg ge dge gi d", "K": "k c ck cc ch q qu cq",
    "L": "l ll", "M": "m mm mb mn", "N": "n nn kn gn", "NG": "ng n", "P": "p pp",
    "R": "r rr wr rh", "S": "s ss c sc ps", "SH": "sh ti ci si ssi ch s c ss", "T": "t tt ed",
    "TH": "th", "V": "v f", "W": "w wh u", "Y": "y i", "Z": "z s zz ss x", "ZH": "s si g z",
    "K S": "x xc cks", "G Z": "x", "K SH": "xi", "AH L": "le l al el", "Y UW": "u ew eu ue",
    "Y AH": "u", "ER": "er ar or ir ur ure re our ear r err urr arr orr", "Y ER": "ur ure",
}  # fmt: skip
_SILENT = ("gh", *"ehuwlbkgtpcaiosdn")
# How many letters before and after a letter a rule looks at, from the narrowest to the widest.
_WINDOWS = ((0, 0), (0, 1), (1, 1), (1, 2), (2, 2), (2, 3), (3, 3))
_MARGIN = "###"


class Pronouncer:
    """Pronounces words as ARPAbet phonemes without stress: "cat" is "K AE T".

    `rules`, from `learn_rules`, serve the words that `dictionary` lacks.
    """

    def __init__(self, dictionary: dict[str, list[str]], rules: dict[str, str]) -> None:
        self._dictionary, self._rules = dictionary, rules

    def pronounce(self, word: str) -> list[str]:
        """Return the ways to say a folded word, or two with a space between them."""
        if " " in word:
            return [" ".join(self.pronounce(part)[0] for part in word.split(" "))]
        return self._dictionary.get(word) or [self.guess(word)]

    def guess(self, word: str) -> str:
        """Sound out each letter by its widest matching rule. One without a rule stays a letter."""
        word, sounds = word.replace("'", ""), []
        for place, letter in enumerate(word):
            contexts = (_context(word, place, window) for window in reversed(_WINDOWS))
            sounds.append(next((self._rules[c] for c in contexts if c in self._rules), letter))
        return " ".join(filter(None, sounds))


def load_pronouncer() -> Pronouncer:
    """Load the dictionary, and rules that are learned from its words other than names."""
    dictionary = read_cmudict()

    def build() -> NamedArrays:
        words = [word for word in english_lexicon().forms if word in dictionary and word.isalpha()]
        rules = learn_rules(filter(None, (align(w, dictionary[w][0].split()) for w in words)))
        return {"contexts": pack(list(rules)), "sounds": pack(list(rules.values()))}

    arrays = cached(f"pronunciation {_cmudict().stat().st_size}", build)
    rules = zip(unpack(arrays["contexts"]), unpack(arrays["sounds"]), strict=True)
    return Pronouncer(dictionary, dict(rules))


def read_cmudict() -> dict[str, list[str]]:
    """Read the pronunciations of each word, without their stress marks."""
    dictionary: dict[str, list[str]] = {}
    for line in _cmudict().read_text("utf-8").splitlines():
        word, _, sounds = line.partition(" #")[0].partition(" ")
        sounds = sounds.replace("0", "").replace("1", "").replace("2", "")
        dictionary.setdefault(word.partition("(")[0], []).append(sounds)
    return dictionary


def learn_rules(words: Iterable[SpelledSounds]) -> dict[str, str]:
    """Map each context of a letter to its commonest sound, if narrower contexts give another."""
    letters = []  # where several letters spell one sound, the first gets it and the rest get ""
    for parts in words:
        word = "".join(spelling for spelling, _ in parts)
        sounds = [s for spelling, sound in parts for s in [sound] + [""] * (len(spelling) - 1)]
        letters += [(word, place, sound) for place, sound in enumerate(sounds)]
    rules, guesses = {}, ["?"] * len(letters)
    for window in _WINDOWS:
        contexts = [_context(word, place, window) for word, place, _ in letters]
        seen = Counter(zip(contexts, (sound for *_, sound in letters), strict=True))
        usual: dict[str, str] = {}
        for (context, sound), _ in reversed(seen.most_common()):
            usual[context] = sound
        for number, context in enumerate(contexts):
            if seen[context, usual[context]] > seen[context, guesses[number]]:
                rules[context] = guesses[number] = usual[context]
    return rules


def _context(word: str, place: int, window: tuple[int, int]) -> str:
    """Return a letter with those around it: "cat", 0 and (1, 2) give "#cat".

    Windows differ in length, so the contexts of two windows are never equal.
    """
    before, after = window
    middle = place + len(_MARGIN)
    return f"{_MARGIN}{word}{_MARGIN}"[middle - before : middle + after + 1]


def _cmudict() -> Path:
    return installed_file("cmudict", "data/cmudict.dict")


def align(word: str, sounds: list[str], max_silent: int = 2) -> SpelledSounds | None:
    """Divide a word's letters among its sounds, or return None if they do not fit.

    "knee" and ["N", "IY"] give [("kn", "N"), ("ee", "IY")]. A silent letter gets the sound "".
    """
    if not word:
        return None if sounds else []
    for size in range(min(len(sounds), 2), 0, -1):  # a spelling such as `x` has two sounds
        sound = " ".join(sounds[:size])
        spellings = _OTHER_SPELLINGS.get(sound, _VOWEL_SPELLINGS if size == 1 else "")
        for letters in sorted(filter(word.startswith, spellings.split()), key=len, reverse=True):
            if (rest := align(word[len(letters) :], sounds[size:], max_silent)) is not None:
                return [(letters, sound), *rest]
    for letters in filter(word.startswith, _SILENT if max_silent else ()):
        if (rest := align(word[len(letters) :], sounds, max_silent - 1)) is not None:
            return [(letters, ""), *rest]
    return None
