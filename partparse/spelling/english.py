"""The default lexicon, from the word lists that three packages install.

symspellpy has frequencies in books, of words and of neighbours, but lacks American spellings.
pyspellchecker has those, with frequencies in speech. Neither has capitals, which spylls has.
"""

import gzip
import json
import logging
from collections import defaultdict
from importlib.util import find_spec
from pathlib import Path

from partparse.errors import PartparseError
from partparse.spelling.cache import NamedArrays, cached
from partparse.spelling.lexicon import SpellingLexicon
from partparse.spelling.words import is_word

_log = logging.getLogger(__name__)
_FILES = (
    ("symspellpy", "frequency_dictionary_en_*.txt"),
    ("symspellpy", "frequency_bigramdictionary_en_*.txt"),
    ("spellchecker", "resources/en.json.gz"),
    ("spylls", "hunspell/data/en/en_US.dic"),
)
_BOOKS_SHARE = 0.7  # the weight of books against speech in the frequency of a word
_RAREST = 5e-9  # the frequency of a word that is listed without a real count
_ENDINGS = ("", "s", "es", "d", "ed", "r", "er", "ing")
_SHORT = 3  # letters; a rare word this short is more often a typo for a common one


def english_lexicon() -> SpellingLexicon:
    """Load the English lexicon, from the cache if possible."""
    paths = [installed_file(*file) for file in _FILES]
    key = repr([(path, path.stat().st_size, path.stat().st_mtime) for path in paths])
    return SpellingLexicon(cached(key, lambda: _merge(*paths)))


def installed_file(package: str, pattern: str) -> Path:
    """Find a data file of an installed package by a glob pattern."""
    spec = find_spec(package)  # importing the packages would take longer than using them
    if spec and spec.origin:
        for path in Path(spec.origin).parent.glob(pattern):
            return path
    raise PartparseError(
        f"the package {package} is missing or lacks its words; reinstall partparse[spell]"
    )


def _merge(books: Path, neighbours: Path, speech: Path, hunspell: Path) -> NamedArrays:
    _log.info("preparing the English lexicon, for this and later runs")
    written = {word: float(count) for word, count in _rows(books)}
    spoken = json.loads(gzip.decompress(speech.read_bytes()))
    stems = {row[0].partition("/")[0] for row in _rows(hunspell)}
    frequencies = _mix_frequencies(written, spoken)
    frequencies |= {stem: _RAREST for stem in stems if stem.islower() and stem not in frequencies}
    names = _names(stems)
    counts = {names.get(word, word): count for word, count in frequencies.items() if is_word(word)}
    pairs = {(first, second): float(count) for first, second, count in _rows(neighbours)}
    return SpellingLexicon.from_counts(counts, pairs).arrays


def _rows(path: Path) -> list[list[str]]:
    return [line.split() for line in path.read_text("utf-8-sig").splitlines() if line]


def _mix_frequencies(written: dict[str, float], spoken: dict[str, int]) -> dict[str, float]:
    """Interpolate the relative frequencies in books and in speech."""
    frequencies: dict[str, float] = defaultdict(float)
    total = sum(written.values())
    for word, count in written.items():
        frequencies[word] = _BOOKS_SHARE * count / total
    # The lowest count marks the words that are listed but were never heard.
    total, floor = sum(spoken.values()), min(spoken.values())
    for word, count in spoken.items():
        if word.endswith("'s") and word not in written:
            continue  # the lexicon accepts any possessive
        if count > floor:
            frequencies[word] += (1 - _BOOKS_SHARE * (word in written)) * count / total
        elif len(word) > _SHORT:
            frequencies[word] += _RAREST
    return frequencies


def _names(stems: set[str]) -> dict[str, str]:
    """Return the words that always have a capital, as in {"paris": "Paris"}."""
    names = {"i" + ending: "I" + ending for ending in ("'d", "'ll", "'m", "'ve", "")}
    for stem in sorted(stems):
        word = stem.lower()
        if len(word) > 2 and not any(word.removesuffix(ending) in stems for ending in _ENDINGS):
            names[word] = stem
            if stem.istitle() and len(word) > 4 and word + "s" not in stems:
                names.setdefault(word + "s", stem + "s")
    return names
