"""Noticing that a text is not in the language of the grammar, by the grammar's own vocabulary."""

import logging
from collections.abc import Callable, Iterable, Iterator

from partparse.text.batch import Batch

_log = logging.getLogger(__name__)
_ENOUGH_WORDS = 300  # of a file, after which the rest is not looked at
_SENTENCES_IN_A_BATCH = 30  # that are looked at
_MIN_SENTENCE, _MAX_SENTENCE = 4, 60  # words; a shorter one is often a name or a title
_SHORT_WORD = 4  # letters
_MIN_UNKNOWN, _MIN_UNKNOWN_SHORT = 6, 2  # distinct words
_UNKNOWN_SHARE, _UNKNOWN_SHORT_SHARE = 0.55, 0.35


class LanguageCheck:
    """Warns, once, of a file most of whose words the tagger does not know.

    Names and jargon are unknown in any language, and so are most long words if the treebank was
    small. So words with capitals or digits do not count, and many short words must be unknown too.
    """

    def __init__(self, knows: Callable[[str], bool]) -> None:
        self._knows, self._has_warned = knows, False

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
        if not self._has_warned and (unknown := foreign_words(words, self._knows)):
            self._has_warned = True
            _log.warning(
                "%s: this text does not seem to be in the grammar's language, so the results may "
                "be nonsense: %d%% of its words are unknown, such as %s; --rules chooses another "
                "grammar, and `partparse learn` makes one",
                file,
                100 * len(unknown) // len(words),
                ", ".join(map(repr, list(dict.fromkeys(word[:20] for word in unknown))[:3])),
            )


def foreign_words(words: list[str], knows: Callable[[str], bool]) -> list[str]:
    """Return the unknown words if they are so many as to show another language, or else none."""
    new = {word for word in set(words) if not knows(word)}
    unknown = [word for word in words if word in new]
    if len(new) < _MIN_UNKNOWN or len(unknown) < _UNKNOWN_SHARE * len(words):
        return []
    short = [word for word in words if len(word) <= _SHORT_WORD]
    unknown_short = [word for word in short if word in new]
    is_foreign = len(set(unknown_short)) >= _MIN_UNKNOWN_SHORT
    return unknown if is_foreign and len(unknown_short) >= _UNKNOWN_SHORT_SHARE * len(short) else []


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
