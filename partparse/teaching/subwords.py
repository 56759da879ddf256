"""Cutting a treebank's words into the subwords that an encoder reads."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import Any

from partparse.teaching.spacing import is_unspaced, spaces_before, unescape
from partparse.tree import Token

Subwords = tuple[int, ...]  # the ids of one word, at least one

_DUMMIES = "x0|"  # at least one of these does not merge with the word that follows
_MAX_RUN = 8  # words that are tokenized together
_CACHED_RUNS = 200_000
_is_attached_in_version_1 = re.compile(r"[.,;:!?%)\]}”’]+$|['’][a-z]{1,2}$").match


class SubwordTokenizer:
    """Tokenizes a sentence as it was typed, and gives each subword to the word where it begins.

    It wraps a fast `tokenizer` of `transformers`, whose model reads `max_length` subwords at most.
    """

    def __init__(self, tokenizer: Any, max_length: int) -> None:
        self._backend = tokenizer.backend_tokenizer
        self._backend.no_padding()
        self._backend.no_truncation()
        self._backend.encode_special_tokens = True  # "[SEP]" in a text is ordinary text
        probe = self._backend.encode(_DUMMIES[0])
        ordinary = [n for n, special in enumerate(probe.special_tokens_mask) if not special]
        # The special subwords around a sentence, such as [CLS] and [SEP].
        self.prefix_ids: list[int] = probe.ids[: ordinary[0]]
        self.suffix_ids: list[int] = probe.ids[ordinary[-1] + 1 :]
        self.padding_id: int = tokenizer.pad_token_id or 0
        self._unknown_id: int = tokenizer.unk_token_id or self.padding_id
        self.mask_id: int = tokenizer.mask_token_id or self._unknown_id
        self._max_count = max_length - len(self.prefix_ids) - len(self.suffix_ids)
        self._encode_run = lru_cache(_CACHED_RUNS)(self._encode_uncached)

    def encode(self, words: Sequence[str]) -> list[Subwords]:
        """Return the subwords of each word: "▁didn" for "did", and "'" "t" for "n't" after it."""
        return [ids for run in self._runs(words) for ids in self._encode_run(*run)]

    def count(self, tokens: Sequence[Token]) -> int:
        return sum(map(len, self.encode([word for word, _ in tokens])))

    def fits(self, tokens: Sequence[Token]) -> bool:
        """Tell whether the encoder can read this sentence at once."""
        return self.count(tokens) <= self._max_count

    def _runs(self, words: Sequence[str]) -> Iterator[tuple[tuple[str, ...], bool]]:
        """Yield the runs of words that are typed as one, and whether each follows a space.

        In a script without spaces each word is a run, since subwords there often cross words.
        """
        spaces, start = spaces_before(words), 0
        for end in range(1, len(words) + 1):
            is_last = end in (len(words), start + _MAX_RUN) or spaces[end]
            if is_last or is_unspaced(words[end - 1]) or is_unspaced(words[end]):
                yield tuple(map(unescape, words[start:end])), spaces[start]
                start = end

    def _encode_uncached(self, run: tuple[str, ...], spaced: bool) -> list[Subwords]:
        edges = list(accumulate(map(len, run[:-1])))
        words: list[list[int]] = [[] for _ in run]
        for id, start in self._tokenize("".join(run), spaced):
            words[bisect_right(edges, start)].append(id)
        if all(words) or len(run) == 1:
            return [tuple(ids) or (self._unknown_id,) for ids in words]
        cut = words.index([]) or 1  # each word needs a subword, also "not" in "▁cannot"
        return self._encode_run(run[:cut], spaced) + self._encode_run(run[cut:], False)

    def _tokenize(self, text: str, spaced: bool, dummies: str = _DUMMIES) -> list[tuple[int, int]]:
        """Return each subword's id, and where it begins in `text`.

        A tokenizer marks its first subword as following a space, so else a dummy takes the mark.
        """
        for lead in " " if spaced else dummies:
            encoding = self._backend.encode(lead + text, add_special_tokens=False)
            if not any(start < 1 < end for start, end in encoding.offsets):
                break
        subwords = zip(encoding.ids, encoding.offsets, strict=True)
        return [(id, start - 1) for id, (start, end) in subwords if spaced or end > 1]


class Version1SubwordTokenizer(SubwordTokenizer):
    """Tokenizes each word alone, as the teachers of format 1 were tuned to read them."""

    def _runs(self, words: Sequence[str]) -> Iterator[tuple[tuple[str, ...], bool]]:
        for word in map(unescape, words):
            yield (word,), not (_is_attached_in_version_1(word) or is_unspaced(word))

    def _tokenize(self, text: str, spaced: bool, dummies: str = "x") -> list[tuple[int, int]]:
        return super()._tokenize(text, spaced, dummies)
