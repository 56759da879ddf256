"""The guide as data: its sizes, the values that it knows, and its weights. See docs/method.md."""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any, NamedTuple

# What the guide can read of a token. `kinds` are the tags that its lexicon allows the word.
INPUTS = ("word", "shape", "suffix2", "suffix3", "suffix4", "prefix", "kinds", "tag")
MAX_ROWS = 0xFFFF  # of the embedding, so that a row's number fits 16 bits
LENGTHS = 32  # of a span that it tells apart
BLOCK = 32  # every size is a multiple of this, for the vector instructions
MAX_SIZE, MAX_LAYERS = 512, 4  # so that no sum overflows 32 bits

# The network computes in fixed point. These are the integers that stand for 1.
WEIGHT_ONE, SUM_ONE = 64, 256
MAX_SUM = 8191  # so that three sums add up within 16 bits


class Sizes(NamedTuple):
    embedding: int
    hidden: int  # in each direction
    layers: int
    gap: int  # of each of the two vectors between two tokens


class Guide(NamedTuple):
    """A recurrent network that scores spans, and may give tags. It builds nothing.

    Row 0 of the embedding stands for anything unknown. The values of `inputs` have the others.
    Label n has output 2n, "is a step toward this phrase", and 2n + 1, "is this phrase".
    """

    sizes: Sizes
    labels: list[str]
    tags: list[str]  # that it gives; none if it must be given them
    inputs: dict[str, list[str]]
    lexicon: dict[str, list[str]]  # the words of each value of `kinds`
    text: dict[str, Any]  # for `partparse.text`: how the treebank cuts raw text into tokens
    weights: bytes  # int8: the embedding, the `matrices`, the outputs
    biases: bytes  # little-endian int16: of the matrices, of each length, of the outputs

    @property
    def rows(self) -> int:
        return 1 + sum(map(len, self.inputs.values()))

    def matrices(self) -> list[tuple[int, int]]:
        return list(matrices(self.sizes, len(self.tags)))

    def counts(self) -> tuple[int, int]:
        """How many weights and biases it must have."""
        shapes, outputs = self.matrices(), 2 * len(self.labels)
        weights = self.rows * self.sizes.embedding + sum(k * n for k, n in shapes)
        biases = sum(n for _, n in shapes) + LENGTHS * self.sizes.gap
        return weights + outputs * self.sizes.gap, biases + outputs


def matrices(sizes: Sizes, tags: int) -> Iterator[tuple[int, int]]:
    """The inputs and outputs of each dense matrix, in the order in which they are stored."""
    hidden = sizes.hidden
    for layer in range(sizes.layers):
        yield 2 * hidden if layer else sizes.embedding, 6 * hidden  # three gates a direction
        yield from [(hidden, 3 * hidden)] * 2  # from the state, forward and backward
    yield 4 * hidden, 2 * sizes.gap  # from the two tokens beside a gap
    yield 2 * hidden, -(-tags // BLOCK) * BLOCK


def input_values(
    name: str, words: Sequence[str], shapes: Sequence[str], tags: Sequence[str]
) -> Sequence[str]:
    """An input's value for each token, from its attributes. That of `kinds` is the word."""
    if name.startswith("suffix"):
        start = -int(name[-1])
        return [word[start:] for word in words]
    if name == "prefix":
        return [word[:3] for word in words]
    return shapes if name == "shape" else tags if name == "tag" else words


def input_rows(guide: Guide) -> dict[str, dict[str, int]]:
    """For each input, the row of the embedding that each of its `input_values` has."""
    numbers = count(1)
    rows = {name: dict(zip(own, numbers, strict=False)) for name, own in guide.inputs.items()}
    if kinds := rows.get("kinds"):
        rows["kinds"] = {}
        for kind, words in guide.lexicon.items():
            rows["kinds"].update(dict.fromkeys(words, kinds.get(kind, 0)))
    return rows
