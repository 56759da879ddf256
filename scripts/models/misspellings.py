"""Generated spelling errors: slips of the fingers, and words written by ear."""

import random
import string
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import product

from partparse import Tree
from partparse.spelling.lexicon import Lexicon
from partparse.spelling.pronunciation import Sounded, align, read_cmudict
from partparse.spelling.reading import Pair
from partparse.text.batch import Sentence, Word

Spellings = dict[tuple[str, bool, str], Counter[str]]

_CLINGING = ("na", "ta")  # gonna, gotta
_WORDS = 25_000  # the most frequent are the ones that people try to spell


def slip(word: str, chance: random.Random) -> str:
    """One of Damerau's four errors, at any place and with any letter, keeping a first capital."""
    while True:
        at, letter = chance.randrange(len(word) + 1), chance.choice(string.ascii_lowercase)
        head, tail = word[:at].lower(), word[at:].lower()
        tail = chance.choice(
            [letter + tail, tail[1:], tail and letter + tail[1:], tail[1:2] + tail[:1] + tail[2:]]
        )
        if (typed := head + tail) and typed != word.lower():
            return typed.upper() if word[1:].isupper() else _with_capital(typed, word)


def _with_capital(typed: str, word: str) -> str:
    return typed.capitalize() if word[0].isupper() else typed


def with_errors(
    trees: list[Tree], misspell: Callable[[str, random.Random], str], share: float, seed: int
) -> list[Sentence]:
    """The sentences of a treebank, token for token, with a share of the words misspelt."""
    chance, sentences = random.Random(seed), []
    for line, tree in enumerate(trees, 1):
        words, end, opened = [], 0, False
        for word, tag in tree.tokens():
            text = misspell(word, chance) if word.isalpha() and chance.random() < share else word
            clings = opened or tag in ("HYPH", "POS") or word.lower() in _CLINGING or "'" in word
            start = end + (not clings and "’" not in word)
            end, opened = start + len(text), tag == "HYPH"
            words.append(Word(text, start, end, text))
        sentences.append(Sentence(words, None, line))
    return sentences


def run_together(lexicon: Lexicon) -> Iterator[Pair]:
    """Common neighbours without the space between them."""
    for first, second in product(lexicon.words[:40], repeat=2):
        if lexicon.attraction(first, second) > 1 and first + second not in lexicon:
            yield first + second, f"{first} {second}"


def by_ear(lexicon: Lexicon, count: int, seed: int) -> Iterator[Pair]:
    """Non-words in which some sounds of a word are spelt as they are in other words."""
    pronunciations, chance = read_cmudict(), random.Random(seed)
    sounded = {
        word: found
        for word in lexicon.forms[:_WORDS]
        if len(word) > 3 and word in pronunciations and word.isalpha()
        if (found := align(word, pronunciations[word][0].split()))
    }
    spellings: Spellings = defaultdict(Counter)
    for parts in sounded.values():
        following = "$"
        for place, (letters, sound) in reversed(list(enumerate(parts))):
            spellings[_setting(sound, place, following)][letters] += 1
            following = letters
    weights = [len(word) * 1.5 ** lexicon.log_frequency(word) for word in sounded]
    for word in chance.choices(list(sounded), weights, k=count):
        for _ in range(20):
            if (typed := _respell(sounded[word], spellings, chance)) not in lexicon and typed:
                yield typed, word
                break


def _setting(sound: str, place: int, following: str) -> tuple[str, bool, str]:
    """What decides a spelling: `c` is soft only before some vowels, and `ck` begins no word."""
    after = next((kind for kind in ("eiy", "aou", "$") if following[0] in kind), "consonant")
    return sound, place == 0, after


def _respell(parts: Sounded, spellings: Spellings, chance: random.Random) -> str:
    doubt = chance.uniform(0.2, 0.9)  # some writers know more of the word than others
    typed = "e" if parts[-1][0][-1] not in "aeiouy" and chance.random() < 0.04 else ""
    for place, (letters, sound) in reversed(list(enumerate(parts))):
        usual = spellings[_setting(sound, place, typed or "$")]
        if chance.random() > doubt or (sound and not usual):
            typed = letters + typed
        elif sound and (place == 0 or chance.random() > 0.04):  # else it is silent, or unheard
            typed = chance.choices(list(usual), list(usual.values()))[0] + typed
    return slip(typed, chance) if typed and chance.random() < 0.1 else typed
