"""Generated spelling errors: typing errors, and words that are spelt as they sound."""

import random
import string
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import product

from partparse import Tree
from partparse.spelling.lexicon import SpellingLexicon
from partparse.spelling.pronunciation import SpelledSounds, align, read_cmudict
from partparse.spelling.reading import SpellingPair
from partparse.text.batch import Sentence, Word

SoundContext = tuple[str, bool, str]  # a sound, whether it is first, and the next letter's class
SpellingCounts = dict[SoundContext, Counter[str]]

_CLITICS = ("na", "ta")  # the second tokens of gonna and gotta
_WORDS = 25_000  # the most frequent are the ones that people try to spell


def random_typo(word: str, rng: random.Random) -> str:
    """Insert, delete, replace or swap a random letter, and keep the word's letter case."""
    while True:
        at, letter = rng.randrange(len(word) + 1), rng.choice(string.ascii_lowercase)
        head, tail = word[:at].lower(), word[at:].lower()
        tail = rng.choice(
            [letter + tail, tail[1:], tail and letter + tail[1:], tail[1:2] + tail[:1] + tail[2:]]
        )
        if (typed := head + tail) and typed != word.lower():
            return typed.upper() if word[1:].isupper() else _with_capital(typed, word)


def _with_capital(typed: str, word: str) -> str:
    return typed.capitalize() if word[0].isupper() else typed


def with_errors(
    trees: list[Tree], misspell: Callable[[str, random.Random], str], share: float, seed: int
) -> list[Sentence]:
    """Return a treebank's sentences, token for token, with a `share` of the words misspelt."""
    rng, sentences = random.Random(seed), []
    for line, tree in enumerate(trees, 1):
        words, end, after_hyphen = [], 0, False
        for word, tag in tree.tokens():
            text = misspell(word, rng) if word.isalpha() and rng.random() < share else word
            is_clitic = tag == "POS" or word.lower() in _CLITICS or "'" in word or "’" in word
            start = end if is_clitic or after_hyphen or tag == "HYPH" else end + 1
            end, after_hyphen = start + len(text), tag == "HYPH"
            words.append(Word(text, start, end, text))
        sentences.append(Sentence(words, None, line))
    return sentences


def run_together(lexicon: SpellingLexicon) -> Iterator[SpellingPair]:
    """Yield common neighbours without the space between them, such as ("ofthe", "of the")."""
    for first, second in product(lexicon.words[:40], repeat=2):
        if lexicon.association(first, second) > 1 and first + second not in lexicon:
            yield first + second, f"{first} {second}"


def by_ear(lexicon: SpellingLexicon, count: int, seed: int) -> Iterator[SpellingPair]:
    """Yield up to `count` non-words in which some sounds are spelt as they are in other words."""
    pronunciations, rng = read_cmudict(), random.Random(seed)
    aligned = {
        word: parts
        for word in lexicon.forms[:_WORDS]
        if len(word) > 3 and word in pronunciations and word.isalpha()
        if (parts := align(word, pronunciations[word][0].split()))
    }
    spellings: SpellingCounts = defaultdict(Counter)
    for parts in aligned.values():
        following = "$"
        for place, (letters, sound) in reversed(list(enumerate(parts))):
            spellings[_sound_context(sound, place, following)][letters] += 1
            following = letters
    weights = [len(word) * 1.5 ** lexicon.log_frequency(word) for word in aligned]
    for word in rng.choices(list(aligned), weights, k=count):
        for _ in range(20):
            if (typed := _respell(aligned[word], spellings, rng)) not in lexicon and typed:
                yield typed, word
                break


def _sound_context(sound: str, place: int, following: str) -> SoundContext:
    """Return what decides a spelling: `c` is soft only before `eiy`, and `ck` is never first."""
    after = next(
        (letters for letters in ("eiy", "aou", "$") if following[0] in letters), "consonant"
    )
    return sound, place == 0, after


def _respell(parts: SpelledSounds, spellings: SpellingCounts, rng: random.Random) -> str:
    """Write a word from its end, drawing new spellings for some of its sounds."""
    respell_rate = rng.uniform(0.2, 0.9)  # some writers know more of the word than others
    last_letters, _ = parts[-1]
    typed = "e" if last_letters[-1] not in "aeiouy" and rng.random() < 0.04 else ""
    for place, (letters, sound) in reversed(list(enumerate(parts))):
        usual = spellings[_sound_context(sound, place, typed or "$")]
        if rng.random() > respell_rate or (sound and not usual):
            typed = letters + typed
        elif sound and (place == 0 or rng.random() > 0.04):  # else it is silent, or unheard
            typed = rng.choices(list(usual), list(usual.values()))[0] + typed
    return random_typo(typed, rng) if typed and rng.random() < 0.1 else typed
