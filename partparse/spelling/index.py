"""Finding the candidates for a misspelling, by edit neighbourhood, shared trigrams and sound."""

from itertools import combinations
from typing import Any, NamedTuple

import jellyfish
import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import OSA
from rapidfuzz.process import cdist

from partparse.spelling.cache import NamedArrays, cached_for_words, pack, unpack
from partparse.spelling.lexicon import SpellingLexicon
from partparse.spelling.words import MAX_WORD_LENGTH

WordIds = NDArray[np.int32]

_PREFIX_WIDTH = 7  # letters of a word or sound key that the deletion indexes look at
_TRIGRAM_WIDTH = 20  # letters of a word, with a mark at each end, that the trigram index looks at
# Word ids are in falling order of frequency, so these limits drop the rarest words of a key.
_MAX_PER_SOUND, _MAX_PER_TRIGRAM = 40, 1000
_MAX_TRIGRAM_CANDIDATES = 40


def sound_key(word: str) -> str:
    """Return the Metaphone key, with A for any first vowel: "elephant" gives "ALFNT".

    A word in another script is its own key.
    """
    key = jellyfish.metaphone(word.replace("'", "")) or word
    return "A" + key[1:] if key[0] in "EIOU" else key


class _SubsequenceHasher:
    """Hashes subsequences of the first `width` letters of words, in one matrix product.

    Each of `subsequences` lists the positions of its letters.
    """

    def __init__(self, width: int, subsequences: list[tuple[int, ...]]) -> None:
        self._dtype = f"<U{width}"
        self._factors = np.zeros((width, len(subsequences)), np.uint32)
        for column, positions in enumerate(subsequences):
            for rank, position in enumerate(positions):
                self._factors[position, column] = pow(0x9E3779B1, rank + 1, 1 << 32)

    def __call__(self, words: list[str]) -> NDArray[np.uint32]:
        """Return the hashes, with shape (words, subsequences)."""
        letters = np.array(words, self._dtype).view(np.uint32).reshape(len(words), -1)
        return letters @ self._factors


def _deletion_hasher(max_edits: int) -> _SubsequenceHasher:
    """Hash what is left after up to `max_edits` deletions. Words that near share such a hash."""
    sizes = range(_PREFIX_WIDTH - max_edits, _PREFIX_WIDTH + 1)
    subsequences = [kept for size in sizes for kept in combinations(range(_PREFIX_WIDTH), size)]
    return _SubsequenceHasher(_PREFIX_WIDTH, subsequences)


_hash_spellings, _hash_sounds = _deletion_hasher(max_edits=2), _deletion_hasher(max_edits=1)
_hash_trigrams = _SubsequenceHasher(
    _TRIGRAM_WIDTH, [(i, i + 1, i + 2) for i in range(_TRIGRAM_WIDTH - 2)]
)


class CandidateWords(NamedTuple):
    """The folded words that may have been meant. Each array has shape (words,)."""

    words: list[str]
    log_frequencies: NDArray[Any]
    is_name: NDArray[np.bool_]
    sound_distances: NDArray[Any]  # edits between the sound keys of each word and of the typed one


class _InvertedIndex(NamedTuple):
    """The words with the hash `keys[n]` are `word_ids[starts[n] : starts[n + 1]]`."""

    keys: NDArray[np.uint32]  # sorted
    starts: NDArray[np.int32]
    word_ids: WordIds

    def look_up(self, hashes: NDArray[np.uint32], limit: int) -> list[WordIds]:
        """Return the first `limit` words of each of the hashes that has any."""
        keys, starts, word_ids = self
        rows = keys.searchsorted(hashes)
        rows = rows[keys.take(rows, mode="clip") == hashes]
        ranges = set(zip(starts[rows].tolist(), starts[rows + 1].tolist(), strict=True))
        return [word_ids[start : min(end, start + limit)] for start, end in ranges]


class CandidateIndex:
    """Finds the words of a lexicon that are like a misspelling, through three inverted indexes."""

    def __init__(self, lexicon: SpellingLexicon) -> None:
        arrays = cached_for_words("index", lexicon.words, _build_arrays)
        self._lexicon, self._lengths = lexicon, arrays["lengths"]
        self._words = np.array(lexicon.words, object)
        self._sound_keys = np.array(unpack(arrays["metaphones"]), object)
        self._by_spelling, self._by_sound, self._by_trigram = (
            _InvertedIndex(*(arrays[f"{name}_{field}"] for field in _InvertedIndex._fields))
            for name in ("spelling", "sound", "trigram")
        )

    def candidates(self, typed: str, count: int) -> CandidateWords:
        """Return up to `count` words near a folded word in spelling and sound, and its splits."""
        sound, lexicon = sound_key(typed), self._lexicon
        ids = self._gather(typed, sound)
        words, log_frequencies = self._words[ids], lexicon.log_frequencies[ids]
        edits, sound_distances = _distances(typed, words), _distances(sound, self._sound_keys[ids])
        # A rough cost, so that the matcher sees only the promising ones.
        rough = 20 * edits + 16 * sound_distances - (4 * log_frequencies).astype(np.int16)
        kept = rough.argsort(kind="stable")[:count]
        nearest = CandidateWords(
            words[kept].tolist(),
            log_frequencies[kept],
            lexicon.is_name[ids[kept]],
            sound_distances[kept],
        )
        return _with_splits(nearest, typed, lexicon)

    def _gather(self, word: str, sound: str) -> WordIds:
        """Return all words within two edits, and those most alike in sound or trigrams."""
        lists = self._by_spelling.look_up(_hash_spellings([word])[0], len(self._words))
        lists += self._by_sound.look_up(_hash_sounds([sound])[0], _MAX_PER_SOUND)
        lists.append(self._sharing_trigrams(word))
        return _distinct(np.concatenate(lists))

    def _sharing_trigrams(self, word: str) -> WordIds:
        """Return the words that share at least two trigrams, or the best by Dice's coefficient."""
        trigrams = _hash_trigrams([f"^{word}$"])[0, : len(word)]
        lists = self._by_trigram.look_up(trigrams, _MAX_PER_TRIGRAM)
        hits = np.sort(np.concatenate([np.zeros(0, np.int32), *lists]))
        ids, repeats = np.unique(hits[1:][hits[1:] == hits[:-1]], return_counts=True)
        if len(ids) <= _MAX_TRIGRAM_CANDIDATES:
            return ids
        dice = (repeats + 1) / (self._lengths[ids] + len(word))
        return ids[np.argsort(-dice, kind="stable")[:_MAX_TRIGRAM_CANDIDATES]]


def _distances(word: str, others: NDArray[Any]) -> NDArray[np.int16]:
    distances: NDArray[Any] = cdist([word], others.tolist(), scorer=OSA.distance, dtype=np.int16)
    return distances.ravel()


def _with_splits(
    candidates: CandidateWords, typed: str, lexicon: SpellingLexicon
) -> CandidateWords:
    """Add the splits into two words that are usual neighbours, such as "of the" for "ofthe"."""
    for cut in range(1, len(typed) if len(typed) < MAX_WORD_LENGTH else 0):
        first, second = typed[:cut], typed[cut:]
        if (association := lexicon.association(first, second)) > 0:
            by_chance = lexicon.log_frequency(first) + lexicon.log_frequency(second)
            candidates = CandidateWords(
                words=[*candidates.words, f"{first} {second}"],
                log_frequencies=np.append(candidates.log_frequencies, by_chance + association),
                is_name=np.append(candidates.is_name, False),
                sound_distances=np.append(candidates.sound_distances, 0),
            )
    return candidates


def _build_arrays(words: list[str]) -> NamedArrays:
    sound_keys = list(map(sound_key, words))
    lengths = np.fromiter(map(len, words), np.int32)
    trigrams = _hash_trigrams([f"^{word}$" for word in words])
    # Past the end of a word, repeat its first trigram, so that the padding becomes no key.
    trigrams = np.where(np.arange(trigrams.shape[1]) < lengths[:, None], trigrams, trigrams[:, :1])
    hashes = {
        "spelling": _hash_spellings(words),
        "sound": _hash_sounds(sound_keys),
        "trigram": trigrams,
    }
    arrays: NamedArrays = {"metaphones": pack(sound_keys), "lengths": lengths}
    for name, table in hashes.items():
        arrays |= {f"{name}_{field}": array for field, array in _invert(table)._asdict().items()}
    return arrays


def _invert(hashes: NDArray[np.uint32]) -> _InvertedIndex:
    """Index the words by their hashes, which have shape (words, hashes of a word)."""
    ids = np.arange(len(hashes), dtype=np.int64)[:, None]
    # With the hash in the high bits and the id in the low 31, one sort orders by both.
    entries = _distinct((hashes.astype(np.int64) << 31 | ids).ravel())
    keys = (entries >> 31).astype(np.uint32)
    starts = np.flatnonzero(np.r_[True, keys[1:] != keys[:-1], True]).astype(np.int32)
    return _InvertedIndex(keys[starts[:-1]], starts, (entries & (1 << 31) - 1).astype(np.int32))


def _distinct(values: NDArray[Any]) -> NDArray[Any]:
    """Return the distinct values as `np.unique` does, but sort `values` in place."""
    values.sort()
    first = np.ones(len(values), bool)
    first[1:] = values[1:] != values[:-1]
    return values[first]
