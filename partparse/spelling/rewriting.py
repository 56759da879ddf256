"""Correcting the words of a file, and keeping every other byte."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from partparse.errors import InputError
from partparse.formats import decode
from partparse.formats.input.codepages import CODE_PAGES
from partparse.spelling.corrector import Corrector, count_document
from partparse.text.tokens.sentences import split_text
from partparse.text.tokens.tokenizer import Tokenizer

_UNICODE = ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")


class Change(NamedTuple):
    start: int  # in characters
    word: str
    replacement: str


class Document:
    """The bytes of a file and its text, which still has the byte-order mark and line ends."""

    def __init__(self, data: bytes, name: str, encoding: str | None = None) -> None:
        self._data, self._name = data, name
        self._encoding = _encoding_of(data, name, encoding)
        self.text = data.decode(self._encoding)

    def changes(self, corrector: Corrector, tokenizer: Tokenizer, mark: bool) -> Iterator[Change]:
        counts = count_document([self.text])
        for sentence in split_text(self.text.replace("\ufeff", " "), tokenizer):
            for suspect, word in corrector.corrections(sentence, counts):
                start = sentence.words[suspect.token].start + suspect.start
                with suppress(UnicodeEncodeError):  # what the file cannot hold is left as it is
                    word.encode(self._encoding)
                    yield Change(start, suspect.text, f"#{suspect.text}({word})" if mark else word)

    def rewrite(self, changes: list[Change]) -> bytes:
        """Bytes are copied, not encoded again: some code pages have two codes for a character."""
        texts, parts = [], []
        done = copied = 0
        for start, word, replacement in changes:
            kept = len(self.text[done:start].encode(self._encoding))
            texts += [self.text[done:start], replacement]
            parts += [self._data[copied : copied + kept], replacement.encode(self._encoding)]
            done, copied = start + len(word), copied + kept + len(word.encode(self._encoding))
        data = b"".join([*parts, self._data[copied:]])
        if data.decode(self._encoding, "replace") != "".join([*texts, self.text[done:]]):
            cause = f"words cannot be replaced in {self._encoding}; convert the file to UTF-8"
            raise InputError(cause, self._name)
        return data


def _encoding_of(data: bytes, name: str, named: str | None) -> str:
    """The codec in which the common decoder reads the file, without removing a mark."""
    expected = _letters(decode(data, name, named))
    for encoding in _codecs(named):
        with suppress(UnicodeError):
            if _letters(data.decode(encoding)) == expected:
                return encoding
    raise InputError("the encoding of this file is unclear; name it with --encoding", name)


def _codecs(named: str | None) -> Iterator[str]:
    if named and not named.startswith(("utf-8", "utf-16", "utf-32")):
        yield named
    yield from (*_UNICODE, *CODE_PAGES)


def _letters(text: str) -> str:
    return text.translate(dict.fromkeys(map(ord, "\r\n\ufeff\x1a")))
