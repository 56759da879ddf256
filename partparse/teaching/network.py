"""The teacher's network: the encoder, with the guide's way of scoring spans on top.

A batch has a slot for each word, and an empty one before, between and after its sentences.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import torch
from torch import Tensor, nn

from partparse.errors import PartparseError
from partparse.grammar.guide import SPAN_LENGTH_BINS
from partparse.teaching.decoding import UnaryChain
from partparse.teaching.encoder import PretrainedEncoder
from partparse.teaching.quantisation import quantise_linear_layers
from partparse.teaching.subwords import SubwordTokenizer

_INITIAL_BIAS = -6.0  # in log odds, as hardly any span is a phrase
_BFLOAT16_FLAGS = ("avx512_bf16", "amx_bf16", "bf16")  # the last is Arm's
_FLOAT32_ONLY = ("deberta",)  # its mask overflows in bfloat16


class TeacherConfig(NamedTuple):
    """What a teacher can predict, spelled as in rules. The fields are keys of `teacher.json`."""

    labels: list[str]
    tags: list[str]
    chains: list[UnaryChain]
    units: int = 384  # the size of a span's vector


class EncodedWord(NamedTuple):
    subwords: Sequence[int]
    tag: int  # its number from 1, or 0 if it is not given


class EncoderInput(NamedTuple):
    """A batch as the encoder reads it. The first three fields are [sentence, subword]."""

    ids: list[list[int]]
    tags: list[list[int]]  # each subword has that of its word
    attention_mask: list[list[int]]
    last_subwords: list[int]  # [slot] -> an index into the flattened `ids`, or -1 if it is empty


class GapVectors(NamedTuple):
    """The gap after each slot but the last, as either edge of a span. Both are [gap, units]."""

    as_start: Tensor
    as_end: Tensor


class TeacherHead(nn.Module):
    """All the weights that are not the encoder's. Their names are keys of `head.safetensors`."""

    def __init__(self, config: TeacherConfig, embedding_size: int, hidden_size: int) -> None:
        super().__init__()
        self.given_tags = nn.Embedding(len(config.tags) + 1, embedding_size, padding_idx=0)
        self.gaps = nn.Linear(2 * hidden_size, 2 * config.units, bias=False)
        self.lengths = nn.Embedding(SPAN_LENGTH_BINS, config.units)
        self.labels = nn.Linear(config.units, len(config.labels))
        self.tags = nn.Linear(hidden_size, len(config.tags))
        nn.init.zeros_(self.given_tags.weight)
        nn.init.zeros_(self.lengths.weight)
        nn.init.constant_(self.labels.bias, _INITIAL_BIAS)


class TeacherNetwork(nn.Module):
    """Scores spans and tags. The encoder's embedding is frozen, and the rest is tuned."""

    def __init__(self, encoder: PretrainedEncoder, config: TeacherConfig) -> None:
        super().__init__()
        self.encoder, self._subwords = encoder.model, encoder.subwords
        embedding = self.encoder.get_input_embeddings().requires_grad_(False)
        self.head = TeacherHead(config, embedding.embedding_dim, self.encoder.config.hidden_size)
        self._is_quantised = False

    def encode(self, sentences: Sequence[Sequence[EncodedWord]]) -> Tensor:
        """Return [slot, hidden]: the vector of each word's last subword, or zeros if no word."""
        ids, tags, mask, last_subwords = map(self.tensor, collate(sentences, self._subwords))
        inputs = self.encoder.get_input_embeddings()(ids) + self.head.given_tags(tags)
        with torch.autocast(ids.device.type, torch.bfloat16, self._uses_bfloat16()):
            states = self.encoder(inputs_embeds=inputs, attention_mask=mask).last_hidden_state
        words: Tensor = states.flatten(0, 1)[last_subwords].float() * (last_subwords >= 0)[:, None]
        return words

    def gaps(self, words: Tensor) -> GapVectors:
        """Compute each gap's vectors from the two slots beside it. `words` is from `encode`."""
        return GapVectors(*self.head.gaps(torch.cat([words[:-1], words[1:]], 1)).chunk(2, 1))

    def score_spans(self, gaps: GapVectors, starts: Tensor, lengths: Tensor) -> Tensor:
        """Return [span, label] -> log odds, for the spans that begin at the slots `starts`."""
        units = gaps.as_start[starts - 1] + gaps.as_end[starts + lengths - 1]
        units = units + self.head.lengths(lengths.clamp(1, SPAN_LENGTH_BINS) - 1)
        scores: Tensor = self.head.labels(units.relu())
        return scores

    def cast_for_inference(self) -> None:
        """Round the weights to bfloat16 once, where autocast would do it for each batch."""
        for module in self.encoder.modules():
            if isinstance(module, nn.Linear) and self._uses_bfloat16():
                module.bfloat16()

    def quantise(self, sample: Sequence[Sequence[EncodedWord]]) -> None:
        """Make the encoder compute in 8 bits, with the ranges that it has on these sentences."""
        self._is_quantised = True
        quantise_linear_layers(self.encoder, lambda: self.encode(sample))

    def _uses_bfloat16(self) -> bool:
        is_exempt = self._is_quantised or self.encoder.config.model_type in _FLOAT32_ONLY
        return has_bfloat16(self.head.gaps.weight.device) and not is_exempt

    def tensor(self, values: Any) -> Tensor:
        """Put the values on the network's device."""
        return torch.as_tensor(values, device=self.head.gaps.weight.device)


def collate(sentences: Sequence[Sequence[EncodedWord]], subwords: SubwordTokenizer) -> EncoderInput:
    """Put the special subwords around each sentence, and pad it to the length of the longest."""
    prefix, suffix = subwords.prefix_ids, subwords.suffix_ids
    width = max(sum(len(word.subwords) for word in words) for words in sentences)
    width += len(prefix) + len(suffix)
    batch = EncoderInput(ids=[], tags=[], attention_mask=[], last_subwords=[-1])
    for number, words in enumerate(sentences):
        ids, tags = list(prefix), [0] * len(prefix)
        for word in words:
            ids += word.subwords
            tags += [word.tag] * len(word.subwords)
            batch.last_subwords.append(number * width + len(ids) - 1)
        batch.last_subwords.append(-1)
        ids += suffix
        batch.ids.append(ids + [subwords.padding_id] * (width - len(ids)))
        batch.tags.append(tags + [0] * (width - len(tags)))
        batch.attention_mask.append([1] * len(ids) + [0] * (width - len(ids)))
    return batch


def find_device(name: str) -> torch.device:
    """Return PyTorch's device of this name, after a check that it works."""
    try:
        device = torch.device(name)
        torch.zeros(1, device=device).item()
    except (RuntimeError, AssertionError, ImportError) as error:
        cause = str(error).partition("\n")[0].partition(". ")[0]
        raise PartparseError(f"PyTorch cannot use the device {name!r}: {cause}") from None
    return device


def has_bfloat16(device: torch.device) -> bool:
    """Tell whether the hardware has bfloat16. Emulated, it is many times slower than float32."""
    if device.type == "cuda":
        return bool(torch.cuda.is_bf16_supported(including_emulation=False))
    return device.type == "cpu" and any(map(torch.cpu.get_capabilities().get, _BFLOAT16_FLAGS))
