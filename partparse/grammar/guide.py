"""The guide as data: its sizes, vocabulary and weights. See docs/method.md."""

import math
from collections.abc import Sequence
from itertools import count, repeat
from typing import Any, NamedTuple

# The features of a token that the guide can embed. `kinds` is the word's ambiguity class: the
# set of tags that the lexicon allows it.
INPUTS = (
    "word", "shape", "suffix1", "suffix2", "suffix3", "suffix4", "initial", "prefix", "kinds", "tag"
)  # fmt: skip
MAX_ROWS = 0xFFFF  # of the embedding, so that a row's number fits 16 bits
SPAN_LENGTH_BINS = 32  # span lengths with a vector each; longer spans share the last
BLOCK = 32  # every size is a multiple of this, for the vector instructions
MAX_SIZE, MAX_LAYERS = 512, 4  # so that no sum overflows 32 bits

# The network computes in fixed point. These integers stand for 1.0 in a weight and in a sum.
WEIGHT_ONE, SUM_ONE = 64, 256
MAX_SUM = 8191  # so that three sums add up within 16 bits


class GuideSizes(NamedTuple):
    """The dimensions of the guide's network."""

    embedding: int  # the width of a token's embedding
    hidden: int  # GRU units in each direction
    layers: int  # bidirectional GRU layers
    gap: int  # the width of the span-start and span-end vectors at each gap between tokens


class Guide(NamedTuple):
    """A recurrent network that scores spans, and may also tag. It builds nothing.

    Row 0 of the embedding stands for anything unknown, and the values of `inputs` follow in order.
    Label n has two outputs: 2n for "is a step toward this phrase", 2n + 1 for "is this phrase".
    """

    sizes: GuideSizes
    labels: list[str]
    tags: list[str]  # the tags that it predicts; empty if it needs tagged input
    inputs: dict[str, list[str]]  # the vocabulary of each of the `INPUTS` that it uses
    lexicon: dict[str, list[str]]  # the words of each ambiguity class
    text: dict[str, Any]  # for `partparse.text`: how the treebank tokenises raw text
    weights: bytes  # int8: embedding [rows, embedding], `matrices`, outputs [2 * labels, gap]
    biases: bytes  # little-endian int16: of `matrices`, span lengths [bins, gap], outputs

    @property
    def rows(self) -> int:
        """Return the number of rows of the embedding."""
        return 1 + sum(map(len, self.inputs.values()))

    def matrices(self) -> list[tuple[int, int]]:
        """Return the shape [inputs, outputs] of each dense matrix, in the order of storage."""
        embedding, hidden, layers, gap = self.sizes
        shapes = []
        for layer in range(layers):
            inputs = 2 * hidden if layer else embedding
            shapes.append((inputs, 6 * hidden))  # to three gates in each of two directions
            shapes += [(hidden, 3 * hidden)] * 2  # recurrent: forward, then backward
        shapes.append((4 * hidden, 2 * gap))  # from the tokens beside a gap to its two vectors
        padded_tags = math.ceil(len(self.tags) / BLOCK) * BLOCK
        return [*shapes, (2 * hidden, padded_tags)]

    def counts(self) -> tuple[int, int]:
        """Return how many weights and how many biases a guide of these sizes has."""
        shapes, outputs = self.matrices(), 2 * len(self.labels)
        weights = self.rows * self.sizes.embedding + sum(k * n for k, n in shapes)
        biases = sum(n for _, n in shapes) + SPAN_LENGTH_BINS * self.sizes.gap
        return weights + outputs * self.sizes.gap, biases + outputs


def input_values(
    name: str, words: Sequence[str], shapes: Sequence[str], tags: Sequence[str]
) -> Sequence[str]:
    """Return each token's value of the input `name`: "suffix2" gives "ts" for the word "cats".

    For `kinds` that is the word itself, which `input_rows` maps to the row of its ambiguity class.
    """
    if name.startswith("suffix"):
        start = -int(name.removeprefix("suffix"))
        return [word[start:] for word in words]
    if name in ("initial", "prefix"):
        end = 1 if name == "initial" else 3
        return [word[:end] for word in words]
    return shapes if name == "shape" else tags if name == "tag" else words


def input_rows(guide: Guide) -> dict[str, dict[str, int]]:
    """For each input, map its `input_values` to their rows of the embedding."""
    numbers = count(1)
    rows = {name: dict(zip(values, numbers, strict=False)) for name, values in guide.inputs.items()}
    if class_rows := rows.get("kinds"):
        rows["kinds"] = {}
        for ambiguity_class, words in guide.lexicon.items():
            rows["kinds"].update(zip(words, repeat(class_rows.get(ambiguity_class, 0))))
    return rows
