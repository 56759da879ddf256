"""Words as the pieces that an encoder reads."""

import re
from collections.abc import Sequence
from functools import lru_cache

from partparse.teaching.encoder import Encoder
from partparse.text.tokens.conventions import UNSPACED
from partparse.tree import Token

# The encoder knows text as it is typed, not as a treebank spells and spaces it.
_TYPED = {"``": '"', "''": '"', "`": "'", "\\/": "/", "\\*": "*"}
_TYPED |= {"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"}
_ESCAPE = re.compile("|".join(map(re.escape, _TYPED)))
# Closing marks, clitics, and the scripts without spaces.
_GLUED = re.compile(
    rf"[.,;:!?%)\]}}”’]+$|['’][a-z]{{1,2}}$|[\u3001-\u3011\uff01-\uff5e]|{UNSPACED}"
)
_STEM = "x"  # stands before a word that follows no space, and is taken off again
_CACHED = 200_000  # words


class Pieces:
    """Each word is cut alone, so that no piece lies in two words."""

    def __init__(self, encoder: Encoder) -> None:
        tokenizer = encoder.tokenizer
        self._cutter = tokenizer.backend_tokenizer
        self._cutter.no_padding()
        self._cutter.no_truncation()
        self._cutter.encode_special_tokens = True  # `<s>` in a text is text
        probe = self._cutter.encode(_STEM)
        own = [n for n, special in enumerate(probe.special_tokens_mask) if not special]
        self.before: list[int] = probe.ids[: own[0]]
        self.after: list[int] = probe.ids[own[-1] + 1 :]
        self.padding: int = tokenizer.pad_token_id or 0
        self._unknown: int = tokenizer.unk_token_id or self.padding
        self.mask: int = tokenizer.mask_token_id or self._unknown
        self._room = encoder.limit - len(self.before) - len(self.after)
        self.of = lru_cache(_CACHED)(self._cut)

    def count(self, tokens: Sequence[Token]) -> int:
        return sum(len(self.of(word)) for word, _ in tokens)

    def fit(self, tokens: Sequence[Token]) -> bool:
        return self.count(tokens) <= self._room

    def _cut(self, word: str) -> tuple[int, ...]:
        typed = _ESCAPE.sub(lambda found: _TYPED[found[0]], word)
        if _GLUED.match(typed):
            cut = self._cutter.encode(_STEM + typed, add_special_tokens=False)
            ids = [id for id, (_, end) in zip(cut.ids, cut.offsets, strict=True) if end > 1]
        else:
            ids = self._cutter.encode(f" {typed}", add_special_tokens=False).ids
        return tuple(ids) or (self._unknown,)
