"""Parsing with a teacher: sentences in, trees out."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice

import torch

from partparse.grammar.features import symbol_key
from partparse.teaching.decoding import decode
from partparse.teaching.encoder import PretrainedEncoder
from partparse.teaching.network import EncodedWord, GapVectors, TeacherConfig, TeacherNetwork
from partparse.tree import Parse, Span, Token

Tokens = Sequence[Token]  # of one sentence; a tag that is not given is ""
TreebankWords = list[list[str]]  # [sentence][word]
BatchParser = Callable[[list[Tokens]], list[Parse]]
BatchMapper = Callable[[BatchParser, list[list[Tokens]]], Iterable[list[Parse]]]

_BATCH_SUBWORDS = 768
_SAMPLE_SENTENCES = 32  # from which the ranges of 8-bit inputs are taken
_MIN_PROBABILITY = 0.05  # a span that is less likely is not even listed as dissolved


class Teacher:
    """A span parser and tagger on a pretrained encoder. Its head starts with random weights."""

    def __init__(
        self, encoder: PretrainedEncoder, config: TeacherConfig, device: torch.device
    ) -> None:
        self.encoder, self.config = encoder, config
        self.network = TeacherNetwork(encoder, config).to(device)
        self._tag_numbers = {tag: number for number, tag in enumerate(config.tags, 1)}
        self._chains = {(outer, inner) for outer, inner in config.chains}  # JSON gives lists

    def encode(self, tokens: Tokens) -> list[EncodedWord]:
        subwords = self.encoder.subwords.encode([word for word, _ in tokens])
        tags = [self._tag_numbers.get(symbol_key(tag), 0) for _, tag in tokens]
        return list(map(EncodedWord, subwords, tags))

    def prepare_for_labelling(self, text: Iterable[Tokens], int8: bool) -> None:
        """Round the weights, after which they cannot be tuned. `text` is only sampled."""
        if int8:
            sample = list(islice(text, _SAMPLE_SENTENCES))
            self.network.quantise(list(map(self.encode, sample)))
        else:
            self.network.cast_for_inference()

    def parse(self, sentences: Sequence[Tokens], map_batches: BatchMapper = map) -> list[Parse]:
        """Parse sentences that fit the encoder. Given tags are kept, and the others are predicted.

        `map_batches` does the work of `map`, and may use threads.
        """
        batches = list(self._batches(sentences))
        results = map_batches(self._parse_batch, [[sentences[n] for n in b] for b in batches])
        parses = dict(zip(chain(*batches), chain(*results), strict=True))
        return [parses[number] for number in range(len(sentences))]

    def _batches(self, sentences: Sequence[Tokens]) -> Iterator[list[int]]:
        """Group the sentences' indices by length, since a batch is padded to its longest."""
        sizes = list(map(self.encoder.subwords.count, sentences))
        waiting = sorted(range(len(sizes)), key=lambda number: -sizes[number])
        while waiting:
            count = max(_BATCH_SUBWORDS // sizes[waiting[0]], 1)
            yield waiting[:count]
            del waiting[:count]

    @torch.inference_mode()
    def _parse_batch(self, sentences: list[Tokens]) -> list[Parse]:
        words = self.network.encode(list(map(self.encode, sentences)))
        gaps = self.network.gaps(words)
        predicted = [self.config.tags[n] for n in self.network.head.tags(words).argmax(1).tolist()]
        parses, first_slot = [], 1
        for tokens in sentences:
            slots = enumerate(tokens, first_slot)
            tagged = [Token(word, tag or predicted[slot]) for slot, (word, tag) in slots]
            spans = self._likely_spans(gaps, first_slot, len(tokens))
            parses.append(decode(tagged, spans, self._chains))
            first_slot += len(tokens) + 1
        return parses

    def _likely_spans(self, gaps: GapVectors, first_slot: int, size: int) -> Iterator[Span]:
        """Score every span of a sentence of `size` words with every label, and yield the best."""
        starts, ends = self.network.tensor(torch.triu_indices(size + 1, size + 1, 1))
        probabilities = self.network.score_spans(gaps, first_slot + starts, ends - starts).sigmoid()
        spans, labels = (probabilities > _MIN_PROBABILITY).nonzero().T
        columns = labels, starts[spans], ends[spans], probabilities[spans, labels]
        for label, start, end, probability in zip(*(c.tolist() for c in columns), strict=True):
            yield Span(self.config.labels[label], start, end, probability)
