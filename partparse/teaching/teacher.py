"""A teacher at work: sentences in, trees out."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import torch
from torch import Tensor

from partparse.grammar.features import symbol_key
from partparse.teaching.decoding import Chain, decode
from partparse.teaching.encoder import Encoder
from partparse.teaching.network import Network, Word
from partparse.teaching.pieces import Pieces
from partparse.tree import Parse, Span, Token

Sentence = Sequence[Token]  # a tag that is not given is ""
Words = list[list[str]]  # of many sentences
BatchParser = Callable[[list[Sentence]], list[Parse]]
Each = Callable[[BatchParser, list[list[Sentence]]], Iterable[list[Parse]]]  # like `map`

_BATCH = 768  # pieces
_POSSIBLE = 0.05  # a span that is less likely is not even a guess


class Inventory(NamedTuple):
    """What a teacher can say. Labels and tags are spelled as in rules."""

    labels: list[str]
    tags: list[str]
    chains: list[Chain]
    units: int = 384  # of the vector of a span


class Teacher:
    def __init__(self, encoder: Encoder, inventory: Inventory, device: torch.device) -> None:
        self.encoder, self.inventory, self.pieces = encoder, inventory, Pieces(encoder)
        labels, tags, chains, units = inventory
        self.network = Network(encoder.model, self.pieces, units, len(labels), len(tags)).to(device)
        self._numbers = {tag: number for number, tag in enumerate(tags, 1)}
        self._chains = {(outer, inner) for outer, inner in chains}

    def word(self, token: Token) -> Word:
        return Word(self.pieces.of(token.word), self._numbers.get(symbol_key(token.tag), 0))

    def parse(self, sentences: Sequence[Sentence], each: Each = map) -> list[Parse]:
        """Each must fit the encoder. Given tags are kept, and the others are guessed."""
        batches = list(self._batches(sentences))
        results = each(self._parse_batch, [[sentences[n] for n in own] for own in batches])
        parses = dict(zip(chain(*batches), chain(*results), strict=True))
        return [parses[number] for number in range(len(sentences))]

    def _batches(self, sentences: Sequence[Sentence]) -> Iterator[list[int]]:
        """Sentences of like length go together, since each is padded to the longest."""
        sizes = list(map(self.pieces.count, sentences))
        waiting = sorted(range(len(sizes)), key=lambda number: -sizes[number])
        while waiting:
            count = max(_BATCH // sizes[waiting[0]], 1)
            yield waiting[:count]
            del waiting[:count]

    @torch.inference_mode()
    def _parse_batch(self, sentences: list[Sentence]) -> list[Parse]:
        words = self.network.read([[*map(self.word, tokens)] for tokens in sentences])
        gaps = self.network.gaps(words)
        guesses = [self.inventory.tags[n] for n in self.network.head.tags(words).argmax(1).tolist()]
        parses, first = [], 1
        for tokens in sentences:
            tagged = [Token(word, tag or guesses[n]) for n, (word, tag) in enumerate(tokens, first)]
            parses.append(decode(tagged, self._spans(gaps, first, len(tokens)), self._chains))
            first += len(tokens) + 1
        return parses

    def _spans(self, gaps: tuple[Tensor, ...], first: int, size: int) -> Iterator[Span]:
        starts, ends = self.network.tensor(torch.triu_indices(size + 1, size + 1, 1))
        chances = self.network.score(gaps, first + starts, ends - starts).sigmoid()
        rows, labels = (chances > _POSSIBLE).nonzero().T
        found = (own.tolist() for own in (labels, starts[rows], ends[rows], chances[rows, labels]))
        for label, start, end, chance in zip(*found, strict=True):
            yield Span(self.inventory.labels[label], start, end, chance)
