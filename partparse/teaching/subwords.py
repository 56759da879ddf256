"""Cutting a treebank's words into the subwords that an encoder reads."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from partparse.text.tokens.conventions import UNSPACED
from partparse.tree import Token

# The encoder knows text as it is typed, not as a treebank spells and spaces it.
_UNESCAPED = {"``": '"', "''": '"', "`": "'", "\\/": "/", "\\*": "*"}
_UNESCAPED |= {"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"}
_ESCAPE = re.compile("|".join(map(re.escape, _UNESCAPED)))
# Closing marks, clitics, and the scripts without spaces.
_NO_SPACE_BEFORE = re.compile(
    rf"[.,;:!?%)\]}}”’]+$|['’][a-z]{{1,2}}$|[\u3001-\u3011\uff01-\uff5e]|{UNSPACED}"
)
_DUMMY = "x"
_CACHED_WORDS = 200_000


class SubwordTokenizer:
    """Tokenizes each word alone, so that no subword lies in two words.

    It wraps a fast `tokenizer` of `transformers`, whose model reads `max_length` subwords at most.
    """

    def __init__(self, tokenizer: Any, max_length: int) -> None:
        self._backend = tokenizer.backend_tokenizer
        self._backend.no_padding()
        self._backend.no_truncation()
        self._backend.encode_special_tokens = True  # "[SEP]" in a text is ordinary text
        probe = self._backend.encode(_DUMMY)
        ordinary = [n for n, special in enumerate(probe.special_tokens_mask) if not special]
        # The special subwords around a sentence, such as [CLS] and [SEP].
        self.prefix_ids: list[int] = probe.ids[: ordinary[0]]
        self.suffix_ids: list[int] = probe.ids[ordinary[-1] + 1 :]
        self.padding_id: int = tokenizer.pad_token_id or 0
        self._unknown_id: int = tokenizer.unk_token_id or self.padding_id
        self.mask_id: int = tokenizer.mask_token_id or self._unknown_id
        self._max_count = max_length - len(self.prefix_ids) - len(self.suffix_ids)
        self.encode = lru_cache(_CACHED_WORDS)(self._encode)

    def count(self, tokens: Sequence[Token]) -> int:
        return sum(len(self.encode(word)) for word, _ in tokens)

    def fits(self, tokens: Sequence[Token]) -> bool:
        """Tell whether the encoder can read this sentence at once."""
        return self.count(tokens) <= self._max_count

    def _encode(self, word: str) -> tuple[int, ...]:
        """Return the ids of a word's subwords, at least one: of "▁dog" "s", or of "'" "s"."""
        typed = _ESCAPE.sub(lambda match: _UNESCAPED[match[0]], word)
        if _NO_SPACE_BEFORE.match(typed):
            # A tokenizer marks its first subword as the start of a word, so a dummy takes the mark.
            encoding = self._backend.encode(_DUMMY + typed, add_special_tokens=False)
            subwords = zip(encoding.ids, encoding.offsets, strict=True)
            ids = [id for id, (_, end) in subwords if end > len(_DUMMY)]
        else:
            ids = self._backend.encode(f" {typed}", add_special_tokens=False).ids
        return tuple(ids) or (self._unknown_id,)
