"""One pass of training, with the weights that it starts from and the integers that are stored."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.random import Generator

from partparse.grammar.guide import MAX_SUM, SPAN_LENGTH_BINS, SUM_ONE, WEIGHT_ONE, Guide
from partparse.learning.corpus import Array
from partparse.learning.guide.batches import SpanSample, pack_sentences, row_length, sample_spans
from partparse.learning.guide.grafting import graft
from partparse.learning.guide.span_examples import SpanExamples, concatenate_examples
from partparse.learning.guide.vocabulary import classify_tokens, encode_tokens, encode_with_noise
from partparse.learning.options import GuideConfig
from partparse.tree import Token

if TYPE_CHECKING:
    from partparse.learning.guide.network import GuideBatch, TrainingState

_WARM_UP = 0.04  # the share of the training in which the learning rate rises; then it falls to 0
_ROWS_PER_TOKEN = 2  # distinct embedding rows that a batch has room for; it hardly ever needs more
_MIN_USES, _DEVIATION = 100, 0.15  # an embedding row that is used this often starts at random
_INITIAL_LOG_ODDS = -4.0  # of each output, since few spans are phrases
_GRAFTED_SHARE, _GRAFT_BELOW = 0.2, 400_000  # of the phrases, in a text with fewer tokens


class GuideTrainer:
    """Holds what stays the same from pass to pass. It is sent to the worker that makes a pass.

    `tokens` are those of the corpus's lexicon, and `text_size` counts all training text. The less
    text there is, the smaller are the batches and the stronger is the regularisation.
    """

    def __init__(
        self,
        guide: Guide,
        tokens: Sequence[Token],
        gold: Sequence[SpanExamples],
        text_size: int,
        config: GuideConfig,
    ) -> None:
        def by_size(at_30k: float, at_500k: float, at_2m: float) -> float:
            values = at_30k, at_500k, at_2m
            return float(np.interp(np.log10(text_size), (4.5, 5.7, 6.3), values))

        self.inputs = encode_tokens(tokens, guide)
        # The vocabulary is large, and `inputs` has all that a worker needs of it.
        self._guide = guide._replace(inputs={}, lexicon={}, text={})
        self._embedding_rows = guide.rows
        self._row_length = row_length(concatenate_examples(gold))
        self._batch_rows = round(by_size(512, 1100, 1400) / self._row_length)
        self._learning_rate, self._muon = config.learning_rate, config.muon
        self._dropout = by_size(0.3, 0.2, 0.05)
        self._weight_decay = by_size(0.2, 0.12, 0.03)
        self._word_dropout = by_size(2, 3, 1)  # a word with this count is hidden half of the time
        self._grafted_share = _GRAFTED_SHARE if text_size < _GRAFT_BELOW else 0.0

    def run_pass(
        self,
        state: "TrainingState | None",
        parts: Sequence[SpanExamples],
        word_counts: Array,
        progress: tuple[float, float],
        seed: Sequence[int],
    ) -> "TrainingState":
        """Train on each sentence once, and return the new state. None starts at random.

        `word_counts` is [type], and `progress` the share of all training that is done before and
        after this pass.
        """
        import jax

        from partparse.learning.guide import network

        random, examples = np.random.default_rng(seed), concatenate_examples(parts)
        if self._grafted_share:
            token_classes = classify_tokens(self.inputs, examples.types)
            examples = graft(examples, token_classes, self._grafted_share, random)
        batches = pack_sentences(examples, self._row_length, self._batch_rows, random)
        samples = sample_spans(examples, batches, 2 * len(self._guide.labels), random)
        done = np.linspace(*progress, len(batches) + 2)[1:-1]
        rates = self._learning_rate * np.minimum(done / _WARM_UP, (1 - done) / (1 - _WARM_UP))
        state = jax.tree.map(jax.numpy.array, state or self._initial_state(examples, random))
        for positions, spans, rate in zip(batches, samples, rates.tolist(), strict=True):
            batch = self._batch(examples.types[positions], word_counts, spans, random)
            state = network.train_step(
                state, batch, rate, self._dropout, self._weight_decay, self._muon
            )
            state.steps.block_until_ready()  # to run ahead of JAX would take a second core
        trained: TrainingState = jax.tree.map(np.array, state)
        return trained

    def _initial_state(self, examples: SpanExamples, random: Generator) -> "TrainingState":
        from partparse.learning.guide import network

        def normal(inputs: int, outputs: int) -> Array:
            weights: Array = random.standard_normal((inputs, outputs), np.float32) / inputs**0.5
            return weights

        def zeros(*shape: int) -> Array:
            return np.zeros(shape, np.float32)

        guide, rows, outputs = self._guide, self._embedding_rows, 2 * len(self._guide.labels)
        dense = network.DenseWeights(
            [normal(*shape) for shape in guide.matrices()],
            0.3 * normal(guide.sizes.gap, outputs).T,
            [zeros(size) for _, size in guide.matrices()]
            + [normal(SPAN_LENGTH_BINS, guide.sizes.gap), zeros(outputs) + _INITIAL_LOG_ODDS],
        )
        # Rare rows start at zero, like the row for unknown values. So a word that occurs only in
        # the held-out fold stays unknown to this guide.
        embedding = zeros(rows, guide.sizes.embedding)
        uses = np.bincount(self.inputs.rows[examples.types].ravel(), minlength=rows)
        common = np.flatnonzero(uses[1:] >= _MIN_USES) + 1
        embedding[common] = _DEVIATION * random.standard_normal((len(common), embedding.shape[1]))
        optimiser_state = network.initial_optimiser_state(dense, self._muon)
        return network.TrainingState(
            dense, optimiser_state, embedding, zeros(rows), zeros(rows), zeros()
        )

    def _batch(
        self, types: Array, counts: Array, spans: SpanSample, random: Generator
    ) -> "GuideBatch":
        """Make the network's input from `types`, which has the batch's rows one after another."""
        from partparse.learning.guide.network import GuideBatch

        length, height, sizes = self._row_length, self._batch_rows, self._guide.sizes

        def time_major(cells: Array) -> Any:
            return cells.reshape(height, length, *cells.shape[1:]).swapaxes(0, 1)

        rows, tags = encode_with_noise(self.inputs, types, counts / self._word_dropout, random)
        # Only the embedding rows in use get gradients. Their list is padded to a fixed size, so
        # that JAX compiles once.
        room = _ROWS_PER_TOKEN * len(types)
        used, inverse = np.unique(rows.ravel(), return_inverse=True)
        indices = np.where(inverse < room, inverse, 0).astype(np.int32).reshape(rows.shape)
        padding = (0, max(room - len(used), 0))
        used = np.pad(used[:room], padding, constant_values=self._embedding_rows)
        dropouts = [
            np.frombuffer(random.bytes(len(types) * size), np.uint8).reshape(length, height, size)
            for size in [sizes.embedding] + [2 * sizes.hidden] * sizes.layers
        ]
        is_token = time_major(types > 0)
        return GuideBatch(used, time_major(indices), is_token, time_major(tags), dropouts, spans)


def average_states(states: Sequence["TrainingState"]) -> "TrainingState":
    """Return the mean of states that were trained from one, each on a share of the text."""
    import jax

    mean: TrainingState = jax.tree.map(
        lambda *arrays: np.mean(arrays, 0).astype(arrays[0].dtype), *states
    )
    return mean


def quantise_guide(guide: Guide, state: "TrainingState") -> Guide:
    """Return the guide with the trained weights, quantised and laid out for the kernel."""
    matrices, outputs, biases = state.dense
    # Four inputs lie side by side, as the vector instructions take them.
    interleaved = (
        matrix.reshape(len(matrix) // 4, 4, -1 if matrix.size else 0).swapaxes(1, 2)
        for matrix in matrices
    )
    weights = np.concatenate([array.ravel() for array in (state.embedding, *interleaved, outputs)])
    sums = np.concatenate([bias.ravel() for bias in biases]) * SUM_ONE
    return guide._replace(
        weights=np.rint(weights * WEIGHT_ONE).astype(np.int8).tobytes(),
        biases=np.rint(sums.clip(-MAX_SUM, MAX_SUM)).astype("<i2").tobytes(),
    )
