"""Correcting the words of a file, and keeping every other byte."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from partparse.errors import InputError
from partparse.formats import decode
from partparse.formats.input.codepages import CODE_PAGES
from partparse.spelling.corrector import Corrector, count_folded_words
from partparse.text.tokens.sentences import split_text
from partparse.text.tokens.tokenizer import Tokenizer

_UNICODE = ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")


class WordReplacement(NamedTuple):
    start: int  # in characters from the start of the text
    old: str
    new: str


class EncodedText:
    """The bytes of a file and its text, which still has the byte-order mark and line ends."""

    def __init__(self, data: bytes, name: str, encoding: str | None = None) -> None:
        self._data, self._name = data, name
        self._encoding = _encoding_of(data, name, encoding)
        self.text = data.decode(self._encoding)

    def find_replacements(
        self, corrector: Corrector, tokenizer: Tokenizer, mark: bool
    ) -> Iterator[WordReplacement]:
        """Yield the corrections in order. With `mark`, each is written as `#word(correction)`."""
        counts = count_folded_words([self.text])
        for sentence in split_text(self.text.replace("\ufeff", " "), tokenizer):
            for unknown, word in corrector.corrections(sentence, counts):
                start = sentence.words[unknown.token_index].start + unknown.offset
                with suppress(UnicodeEncodeError):  # what the file cannot hold is left as it is
                    word.encode(self._encoding)
                    new = f"#{unknown.text}({word})" if mark else word
                    yield WordReplacement(start, unknown.text, new)

    def rewrite(self, replacements: Iterable[WordReplacement]) -> bytes:
        """Return the file's bytes with the replacements, which must be in order.

        The rest is copied, not encoded again, as some code pages have two codes for a character.
        """
        texts, chunks = [], []
        char_offset = byte_offset = 0
        for start, old, new in replacements:
            unchanged = self.text[char_offset:start]
            byte_start = byte_offset + len(unchanged.encode(self._encoding))
            texts += [unchanged, new]
            chunks += [self._data[byte_offset:byte_start], new.encode(self._encoding)]
            char_offset = start + len(old)
            byte_offset = byte_start + len(old.encode(self._encoding))
        data = b"".join([*chunks, self._data[byte_offset:]])
        if data.decode(self._encoding, "replace") != "".join([*texts, self.text[char_offset:]]):
            cause = f"words cannot be replaced in {self._encoding}; convert the file to UTF-8"
            raise InputError(cause, self._name)
        return data


def _encoding_of(data: bytes, name: str, named_encoding: str | None) -> str:
    """Find a codec that reads the same text as `decode`, but keeps the byte-order mark."""
    expected = _comparable(decode(data, name, named_encoding))
    for encoding in _codecs(named_encoding):
        with suppress(UnicodeError):
            if _comparable(data.decode(encoding)) == expected:
                return encoding
    raise InputError("the encoding of this file is unclear; name it with --encoding", name)


def _codecs(named_encoding: str | None) -> Iterator[str]:
    if named_encoding and not named_encoding.startswith(("utf-8", "utf-16", "utf-32")):
        yield named_encoding
    yield from (*_UNICODE, *CODE_PAGES)


def _comparable(text: str) -> str:
    """Remove what `decode` may change: line ends, byte-order marks and the DOS end of file."""
    return text.translate(dict.fromkeys(map(ord, "\r\n\ufeff\x1a")))
