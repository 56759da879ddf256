"""The teacher's network: the encoder, with the guide's way of scoring spans on top."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import torch
from torch import Tensor, nn

from partparse.errors import PartparseError
from partparse.grammar.guide import LENGTHS
from partparse.teaching.pieces import Pieces

_RARE = -6.0  # the log odds at which the outputs start
_BFLOAT16 = ("avx512_bf16", "amx_bf16", "bf16")  # the last is Arm's


class Word(NamedTuple):
    pieces: Sequence[int]
    tag: int  # its number from 1, or 0 if it is not given


class Head(nn.Module):
    """All the weights that are not the encoder's."""

    def __init__(self, inputs: int, states: int, units: int, labels: int, tags: int) -> None:
        super().__init__()
        self.given_tags = nn.Embedding(tags + 1, inputs, padding_idx=0)
        self.gaps = nn.Linear(2 * states, 2 * units, bias=False)
        self.lengths = nn.Embedding(LENGTHS, units)
        self.labels = nn.Linear(units, labels)
        self.tags = nn.Linear(states, tags)
        nn.init.zeros_(self.given_tags.weight)
        nn.init.zeros_(self.lengths.weight)
        nn.init.constant_(self.labels.bias, _RARE)


class Network(nn.Module):
    """Its places are those of a batch: an edge, then each sentence's words and another edge."""

    def __init__(self, encoder: Any, pieces: Pieces, units: int, labels: int, tags: int) -> None:
        super().__init__()
        self.encoder, self._pieces = encoder, pieces
        embedding = encoder.get_input_embeddings().requires_grad_(False)
        self.head = Head(embedding.embedding_dim, encoder.config.hidden_size, units, labels, tags)

    def read(self, sentences: Sequence[Sequence[Word]]) -> Tensor:
        """A vector for each place: that of the word's last piece, and zeros at the edges."""
        ids, tags, mask, lasts = map(self.tensor, self._lay_out(sentences))
        inputs = self.encoder.get_input_embeddings()(ids) + self.head.given_tags(tags)
        with torch.autocast(ids.device.type, torch.bfloat16, has_bfloat16(ids.device)):
            states = self.encoder(inputs_embeds=inputs, attention_mask=mask).last_hidden_state
        words: Tensor = states.flatten(0, 1)[lasts].float() * (lasts >= 0)[:, None]
        return words

    def gaps(self, words: Tensor) -> tuple[Tensor, ...]:
        """For the gap after each place, its vectors as the start and as the end of a span."""
        both: Tensor = self.head.gaps(torch.cat([words[:-1], words[1:]], 1))
        return both.chunk(2, 1)

    def score(self, gaps: tuple[Tensor, ...], starts: Tensor, lengths: Tensor) -> Tensor:
        """[span, label] -> log odds."""
        units = gaps[0][starts - 1] + gaps[1][starts + lengths - 1]
        units = units + self.head.lengths(lengths.clamp(1, LENGTHS) - 1)
        scores: Tensor = self.head.labels(units.relu())
        return scores

    def settle(self) -> None:
        """When learning is over, round the weights once and not for each batch."""
        for module in self.encoder.modules():
            if isinstance(module, nn.Linear) and has_bfloat16(module.weight.device):
                module.bfloat16()

    def tensor(self, values: Any) -> Tensor:
        return torch.as_tensor(values, device=self.head.gaps.weight.device)

    def _lay_out(self, sentences: Sequence[Sequence[Word]]) -> tuple[Any, ...]:
        before, after = self._pieces.before, self._pieces.after
        width = max(sum(len(word.pieces) for word in words) for words in sentences)
        width += len(before) + len(after)
        ids, tags, mask, lasts = [], [], [], [-1]
        for number, words in enumerate(sentences):
            row, given = list(before), [0] * len(before)
            for pieces, tag in words:
                row += pieces
                given += [tag] * len(pieces)
                lasts.append(number * width + len(row) - 1)
            row += after
            lasts.append(-1)
            ids.append(row + [self._pieces.padding] * (width - len(row)))
            tags.append(given + [0] * (width - len(given)))
            mask.append([1] * len(row) + [0] * (width - len(row)))
        return ids, tags, mask, lasts


def find_device(name: str) -> torch.device:
    try:
        device = torch.device(name)
        torch.zeros(1, device=device).item()
    except (RuntimeError, AssertionError, ImportError) as error:
        cause = str(error).partition("\n")[0].partition(". ")[0]
        raise PartparseError(f"PyTorch cannot use the device {name!r}: {cause}") from None
    return device


def has_bfloat16(device: torch.device) -> bool:
    """Where PyTorch only emulates it, it is many times slower than 32 bits."""
    if device.type == "cuda":
        return bool(torch.cuda.is_bf16_supported(including_emulation=False))
    return device.type == "cpu" and any(map(torch.cpu.get_capabilities().get, _BFLOAT16))
