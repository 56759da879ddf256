"""Noticing that a text is not in the language of the grammar, by the grammar's own vocabulary."""

import logging
from collections.abc import Callable, Iterable, Iterator

from partparse.text.batch import Batch
from partparse.text.tagging.base import Tagger
from partparse.text.tagging.loading import GuideTagger

_log = logging.getLogger(__name__)
_ENOUGH_WORDS = 300  # of a file, after which the rest is not looked at
_SENTENCES_IN_A_BATCH = 30  # that are looked at
_MIN_SENTENCE, _MAX_SENTENCE = 4, 60  # words; a shorter one is often a name or a title
_SHORT_WORD = 4  # letters
_MIN_UNKNOWN, _MIN_UNKNOWN_SHORT = 5, 2  # distinct words
_LARGE_VOCABULARY = 20_000  # words
# The shares of all words, and of short ones, that must be unknown. A small vocabulary lacks many
# words of its own language, and a large one has many of other languages.
_SHARES_IF_SMALL, _SHARES_IF_LARGE = (0.8, 0.65), (0.55, 0.25)
# A text with none of the commonest words, such as "the", needs only this much of those shares.
_COMMONEST, _WITHOUT_COMMONEST = 200, 0.7


class LanguageCheck:
    """Warns, once, of a file most of whose words the tagger does not know.

    Names and jargon are unknown in any language, and so are most long words if the treebank was
    small. So words with capitals or digits do not count, and many short words must be unknown too.
    """

    def __init__(self, tagger: Tagger) -> None:
        self._knows, self._size, self._has_warned = tagger.knows, _vocabulary_size(tagger), False
        self._commonest = _commonest_words(tagger)

    def checked(self, batches: Iterable[Batch], file: str) -> Iterator[Batch]:
        """Pass on the batches of one file. It is judged by its first words, or at its end."""
        words: list[str] = []
        for batch in batches:
            if len(words) < _ENOUGH_WORDS and not self._has_warned:
                words += _sample_words(batch)
                if len(words) >= _ENOUGH_WORDS:
                    self._judge(words, file)
            yield batch
        if len(words) < _ENOUGH_WORDS:
            self._judge(words, file)

    def _judge(self, words: list[str], file: str) -> None:
        if self._has_warned:
            return
        if unknown := foreign_words(words, self._knows, self._size, self._commonest):
            self._has_warned = True
            _log.warning(
                "%s: this text does not seem to be in the grammar's language, so the results may "
                "be nonsense: %d%% of its words are unknown, such as %s; --rules chooses another "
                "grammar, and `partparse learn` makes one",
                file,
                100 * len(unknown) // len(set(words)),
                ", ".join(repr(word[:20]) for word in unknown[:3]),
            )


def foreign_words(
    words: list[str], knows: Callable[[str], bool], vocabulary_size: int, commonest: set[str]
) -> list[str]:
    """Return the distinct unknown words if they show another language, or else none.

    Each word counts once, since a large vocabulary has the commonest words of other languages too.
    """
    is_known = {word: knows(word) for word in dict.fromkeys(words)}
    unknown = [word for word, known in is_known.items() if not known]
    short, unknown_short = (
        sum(len(word) <= _SHORT_WORD for word in x) for x in (is_known, unknown)
    )
    share, short_share = (
        _SHARES_IF_LARGE if vocabulary_size >= _LARGE_VOCABULARY else _SHARES_IF_SMALL
    )
    if commonest and commonest.isdisjoint(is_known):
        share, short_share = share * _WITHOUT_COMMONEST, short_share * _WITHOUT_COMMONEST
    is_foreign = len(unknown) >= max(_MIN_UNKNOWN, share * len(is_known))
    is_foreign &= unknown_short >= max(_MIN_UNKNOWN_SHORT, short_share * short)
    return unknown if is_foreign else []


def _commonest_words(tagger: Tagger) -> set[str]:
    """Return the commonest words of a large vocabulary. Those of a small one are of its topic."""
    words = tagger.guide.inputs.get("word", []) if isinstance(tagger, GuideTagger) else []
    return set(words[:_COMMONEST]) if len(words) >= _LARGE_VOCABULARY else set()


def _vocabulary_size(tagger: Tagger) -> int:
    if isinstance(tagger, GuideTagger):
        guide = tagger.guide
        return max(len(guide.inputs.get("word", ())), sum(map(len, guide.lexicon.values())))
    from partparse.text.tagging.crf import CrfTagger

    return len(tagger.model.lexicon) if isinstance(tagger, CrfTagger) else 0


def _sample_words(batch: Batch) -> Iterator[str]:
    """Yield the words without capitals of some sentences from all over a batch."""
    spans = list(batch.spans())
    for first, last in spans[:: 1 + len(spans) // _SENTENCES_IN_A_BATCH]:
        forms = (batch.forms[type - 1] for type in batch.types[first:last][:_MAX_SENTENCE])
        words = [form for form in forms if _is_word(form)]
        if len(words) >= _MIN_SENTENCE:
            yield from (word for word in words if word == word.lower())


def _is_word(form: str) -> bool:
    """Return whether a token is letters alone. The vowel signs of Indic scripts are no letters."""
    return form.isalpha() or (form[:1].isalpha() and min(form) > "\x7f")
