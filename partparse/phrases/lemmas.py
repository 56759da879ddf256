"""The dictionary forms of English nouns and verbs, by simplemma."""

from functools import lru_cache

from partparse.phrases.english import BE, DO, HAVE

# simplemma does not know a word's part of speech, so it misses the forms that are also other words.
_VERBS = (
    "left:leave broke:break felt:feel bore:bear ground:grind bit:bite wound:wind rose:rise "
    "shot:shoot stole:steal sat:sit won:win 'll:will wo:will ca:can sha:shall cannot:can"
)
_NOUNS = (
    "leaves:leaf lives:life wives:wife knives:knife halves:half shelves:shelf calves:calf "
    "loaves:loaf thieves:thief goods:goods glasses:glasses"
)
_VERB_LEMMAS = {
    **dict(pair.split(":") for pair in _VERBS.split()),
    **dict.fromkeys(HAVE, "have"),
    **dict.fromkeys(DO, "do"),
    **dict.fromkeys(BE, "be"),
}
_NOUN_LEMMAS = dict(pair.split(":") for pair in _NOUNS.split())


@lru_cache(maxsize=1 << 15)
def english_lemma(word: str, tag: str) -> str:
    """The lemma of a word in lower case: "batteries" as NNS gives "battery"."""
    exceptions = _NOUN_LEMMAS if tag == "NNS" else _VERB_LEMMAS if tag[:1] in ("V", "M") else {}
    if word in exceptions:
        return exceptions[word]
    is_plural = tag == "NNS" and (word.endswith(("s", "men", "children", "eet", "eeth", "mice")))
    if not is_plural and tag not in ("VBD", "VBN", "VBG", "VBZ"):
        return word
    from simplemma import is_known, lemmatize

    if is_known(word, "en"):
        return lemmatize(word, "en").lower()
    is_regular = tag in ("NNS", "VBZ") and word.endswith("s") and not word.endswith("ss")
    return word[:-1] if is_regular and len(word) > 3 else word
