"""The guide's network in JAX, and one step of its training.

It computes in floats what the kernel computes in integers. So it has the kernel's parabolas in the
place of tanh, and its weights stay within what a byte can hold.
"""

from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import optax

from partparse.grammar.guide import SPAN_LENGTH_BINS, WEIGHT_ONE
from partparse.learning.guide.batches import SpanSample

_Array = Any  # of JAX or NumPy
_MAX_WEIGHT = 127 / WEIGHT_ONE
_BETA2 = 0.99  # the decay of the running mean of squared gradients, in Adam and RMSprop
_MAX_GRADIENT_NORM = 2.0
_ADAM_UPDATE_SIZE = 0.2  # its usual root mean square. Scaled to this, Muon takes the same rate.
_EMBEDDING_RATE_FACTOR = 3.0  # how much faster the embedding learns than the rest


class _Affine(NamedTuple):
    weights: _Array  # [inputs, outputs]
    bias: _Array  # [outputs]


class DenseWeights(NamedTuple):
    """All weights but the embedding, in the order of `Guide.weights` and `Guide.biases`."""

    matrices: list[_Array]  # with the shapes of `Guide.matrices()`
    outputs: _Array  # [output, gap]
    biases: list[_Array]  # one for each matrix, then [LENGTHS, gap] for lengths, then [output]


class _Layers(NamedTuple):
    """The arrays of a `DenseWeights`, by name."""

    gru: list[tuple[_Affine, ...]]  # for each layer: from its input, forward, backward
    gap_weights: _Array  # [4 * hidden, 2 * gap]
    tags: _Affine  # it has no outputs in a guide that does not tag
    length_embedding: _Array  # [LENGTHS, gap]
    spans: _Affine


def _name_layers(dense: DenseWeights) -> _Layers:
    *biases, length_embedding, span_bias = dense.biases
    *gru, gaps, tags = map(_Affine, dense.matrices, biases)
    return _Layers(
        gru=[tuple(gru[first : first + 3]) for first in range(0, len(gru), 3)],
        gap_weights=gaps.weights,  # their bias stays 0, as the length embedding does its work
        tags=tags,
        length_embedding=length_embedding,
        spans=_Affine(dense.outputs.T, span_bias),
    )


class TrainingState(NamedTuple):
    """The weights of a guide in training, and the state of its two optimisers."""

    dense: DenseWeights
    optimiser_state: Any  # for `dense`
    embedding: _Array  # [embedding row, size], trained by RMSprop
    mean_squares: _Array  # [embedding row] -> the running mean of its squared gradients
    last_steps: _Array  # [embedding row] -> the step that last updated it
    steps: _Array  # how many are done


class GuideBatch(NamedTuple):
    """The input and the targets of one step. A row holds several sentences, between paddings."""

    used_rows: _Array  # of the embedding, each once: row 0 first, padded with one out of range
    inputs: _Array  # [time, row, input] -> an index into `used_rows`
    is_token: _Array  # [time, row] -> true at tokens, false at padding
    tags: _Array  # [time, row] -> the tag to predict, or -1
    dropout_bytes: list[_Array]  # random [time, row, unit], for the embedding and each layer
    spans: SpanSample


def initial_optimiser_state(dense: DenseWeights, muon: bool) -> Any:
    """Return the first value of `TrainingState.optimiser_state`."""
    return jax.jit(_optimiser(learning_rate=0.0, weight_decay=0.0, muon=muon).init)(dense)


@partial(jax.jit, donate_argnums=0, static_argnames="muon")
def train_step(
    state: TrainingState,
    batch: GuideBatch,
    learning_rate: float,
    dropout: float,
    weight_decay: float,
    muon: bool,
) -> TrainingState:
    """Take one step of training. The result reuses the arrays of `state`, which become invalid."""
    vectors = state.embedding.at[batch.used_rows].get(mode="fill", fill_value=0)
    gradients, vector_gradients = jax.grad(_loss, (0, 1))(state.dense, vectors, batch, dropout)
    optimiser = _optimiser(learning_rate, weight_decay, muon)
    updates, optimiser_state = optimiser.update(gradients, state.optimiser_state, state.dense)
    matrices, outputs, biases = optax.apply_updates(state.dense, updates)
    dense = DenseWeights([*map(_clip_weights, matrices)], _clip_weights(outputs), biases)
    state = state._replace(dense=dense, optimiser_state=optimiser_state, steps=state.steps + 1)
    vector_gradients = vector_gradients.at[0].set(0)  # row 0, for unknown values, stays zero
    return _update_embedding(
        state, batch.used_rows, vectors, vector_gradients, learning_rate, weight_decay
    )


def _optimiser(learning_rate: float, weight_decay: float, muon: bool) -> Any:
    if muon:
        optimiser = optax.contrib.muon(
            learning_rate,
            weight_decay=weight_decay,
            adam_b2=_BETA2,
            adam_weight_decay=weight_decay,
            consistent_rms=_ADAM_UPDATE_SIZE,
            muon_weight_dimension_numbers=_hidden_matrices,
        )
    else:
        optimiser = optax.adamw(learning_rate, b2=_BETA2, weight_decay=weight_decay)
    return optax.chain(optax.clip_by_global_norm(_MAX_GRADIENT_NORM), optimiser)


def _hidden_matrices(dense: DenseWeights) -> DenseWeights:
    """Mark the weights that Muon trains. Adam keeps the biases and the output layers."""
    hidden = [optax.contrib.MuonDimensionNumbers()] * (len(dense.matrices) - 1)
    return DenseWeights([*hidden, None], None, [None] * len(dense.biases))


def _update_embedding(
    state: TrainingState,
    used_rows: _Array,
    vectors: _Array,
    gradients: _Array,
    learning_rate: float,
    weight_decay: float,
) -> TrainingState:
    """Apply sparse RMSprop to the `used_rows`, with the decay of all the steps that they missed.

    Optax would go over the whole embedding in each step, and take longer than all the rest.
    """
    missed = state.steps - state.last_steps[used_rows]
    squares = state.mean_squares[used_rows] * _BETA2**missed + (1 - _BETA2) * (gradients**2).mean(1)
    rms = jnp.sqrt(squares / (1 - _BETA2**state.steps)) + 1e-8
    decayed = vectors * jnp.exp(-learning_rate * weight_decay * missed)[:, None]
    vectors = decayed - _EMBEDDING_RATE_FACTOR * learning_rate * gradients / rms[:, None]
    return state._replace(
        embedding=state.embedding.at[used_rows].set(_clip_weights(vectors), mode="drop"),
        mean_squares=state.mean_squares.at[used_rows].set(squares, mode="drop"),
        last_steps=state.last_steps.at[used_rows].set(state.steps, mode="drop"),
    )


def _clip_weights(weights: _Array) -> _Array:
    return jnp.clip(weights, -_MAX_WEIGHT, _MAX_WEIGHT)


def _loss(dense: DenseWeights, vectors: _Array, batch: GuideBatch, dropout: float) -> _Array:
    span_scores, tag_scores = forward(dense, vectors, batch, dropout)
    total = _span_loss(span_scores, batch.spans)
    if tag_scores.size:
        targets = jnp.maximum(batch.tags, 0)
        losses = optax.softmax_cross_entropy_with_integer_labels(tag_scores, targets)
        total += (losses * (batch.tags >= 0)).sum()
    return total / batch.is_token.size


def _span_loss(scores: _Array, spans: SpanSample) -> _Array:
    """Return a surrogate that has the gradient of the logistic loss, and needs no logarithms."""
    errors = jax.nn.sigmoid(jax.lax.stop_gradient(scores)) - spans.truth
    return (errors * spans.weights[:, None] * scores).sum()


def forward(
    dense: DenseWeights, vectors: _Array, batch: GuideBatch, dropout: float
) -> tuple[_Array, _Array]:
    """Return the logits of the batch's spans, [span, output], and of its tags, [time, row, tag].

    `vectors` are the embeddings of `batch.used_rows`. `dropout` is the share of units to drop.
    """
    layers = _name_layers(dense)
    states = _encode(layers, vectors, batch, dropout)
    span_scores = _score_spans(layers, states, batch.spans)
    return span_scores, states @ layers.tags.weights + layers.tags.bias


def _encode(layers: _Layers, vectors: _Array, batch: GuideBatch, dropout: float) -> _Array:
    """Run the bidirectional GRU layers, and return the last one's [time, row, 2 * hidden]."""

    def drop(values: _Array, random_bytes: _Array) -> _Array:
        return values * (random_bytes >= 256 * dropout) / (1 - dropout)

    mask = batch.is_token[..., None].astype(jnp.float32)
    embedding_bytes, *layer_bytes = batch.dropout_bytes
    states = drop(_squash(vectors[batch.inputs].sum(2)), embedding_bytes)
    for (from_input, *from_state), random_bytes in zip(layers.gru, layer_bytes, strict=True):
        halves = jnp.split(from_input.weights, 2, 1), jnp.split(from_input.bias, 2)
        directions = [
            _recur(reverse, recurrent.weights, recurrent.bias, states @ weights + bias, mask)
            for reverse, recurrent, weights, bias in zip(
                (False, True), from_state, *halves, strict=True
            )
        ]
        states = drop(jnp.concatenate(directions, 2), random_bytes)
    return states


def _score_spans(layers: _Layers, states: _Array, spans: SpanSample) -> _Array:
    """Score each span from its length and the gaps at its ends. A gap reads both its tokens."""
    time, rows, size = states.shape
    padded = jnp.pad(states, ((1, 1), (0, 0), (0, 0)))
    gaps = jnp.concatenate([padded[:-1], padded[1:]], 2).reshape(-1, 2 * size)
    as_start, as_end = (gaps @ weights for weights in jnp.split(layers.gap_weights, 2, 1))
    # `spans.starts` index a flattened [row, time], and `gaps` is a flattened [time + 1, row].
    first_gap = spans.starts % time * rows + spans.starts // time
    lengths = layers.length_embedding[jnp.minimum(spans.lengths, SPAN_LENGTH_BINS) - 1]
    units = as_start[first_gap] + as_end[first_gap + spans.lengths * rows] + lengths
    return jax.nn.relu(units) @ layers.spans.weights + layers.spans.bias


def _squash(sums: _Array) -> _Array:
    """Approximate tanh by two parabolas, which reach -1 and 1 at -2 and 2."""
    clamped = jnp.clip(sums, -2, 2)
    return clamped - clamped * jnp.abs(clamped) / 4


def _gru_cell(state: _Array, input_sums: _Array, state_sums: _Array, mask: _Array) -> _Array:
    """Return the next state, [row, hidden]. It is zero at padding, so sentences stay apart.

    The sums are [row, 3 * hidden]: for the update gate, the reset gate and the candidate state.
    """
    input_update, input_reset, input_candidate = jnp.split(input_sums, 3, 1)
    state_update, state_reset, state_candidate = jnp.split(state_sums, 3, 1)
    update, reset = _sigmoid(input_update + state_update), _sigmoid(input_reset + state_reset)
    candidate = _squash(input_candidate + reset * state_candidate)
    return (state + update * (candidate - state)) * mask


def _sigmoid(sums: _Array) -> _Array:
    return 0.5 + 0.5 * _squash(sums / 2)


@partial(jax.custom_vjp, nondiff_argnums=(0,))
def _recur(
    reverse: bool, weights: _Array, bias: _Array, input_sums: _Array, mask: _Array
) -> _Array:
    """Run one direction of a GRU over `input_sums`, and return its states, [time, row, hidden].

    `weights` are [hidden, 3 * hidden], and `mask` is [time, row, 1]. The gradient is written out,
    since JAX's own would take a small product for the weights at each time, not one large one.
    """
    states, _ = _recur_forward(reverse, weights, bias, input_sums, mask)
    return states


def _recur_forward(
    reverse: bool, weights: _Array, bias: _Array, input_sums: _Array, mask: _Array
) -> tuple[_Array, Any]:
    """Return the states, and the residuals that `_recur_gradient` needs."""

    def step(state: _Array, at_time: Any) -> Any:
        input_sums, mask = at_time
        state_sums = state @ weights + bias
        next_state = _gru_cell(state, input_sums, state_sums, mask)
        return next_state, (next_state, state, state_sums)

    _, rows, _ = input_sums.shape
    initial = jnp.zeros((rows, len(weights)))
    _, history = jax.lax.scan(step, initial, (input_sums, mask), reverse=reverse)
    states, previous_states, state_sums = history
    return states, (weights.T, previous_states, input_sums, state_sums, mask)


def _recur_gradient(reverse: bool, residuals: Any, d_states: _Array) -> Any:
    """Backpropagate through time. `d_x` is the gradient of the loss with respect to `x`."""
    transposed, previous_states, input_sums, state_sums, mask = residuals

    def step(d_carried: _Array, at_time: Any) -> Any:
        d_state, *cell_arguments = at_time
        _, pull_back = jax.vjp(_gru_cell, *cell_arguments)
        d_previous, d_input_sums, d_state_sums, _ = pull_back(d_carried + d_state)
        return d_previous + d_state_sums @ transposed, (d_input_sums, d_state_sums)

    history = d_states, previous_states, input_sums, state_sums, mask
    initial = jnp.zeros_like(d_states[0])
    _, (d_input_sums, d_state_sums) = jax.lax.scan(step, initial, history, reverse=not reverse)
    d_state_sums = d_state_sums.reshape(-1, len(transposed))  # [time * row, 3 * hidden]
    d_weights = previous_states.reshape(len(d_state_sums), -1).T @ d_state_sums
    return d_weights, d_state_sums.sum(0), d_input_sums, None


_recur.defvjp(_recur_forward, _recur_gradient)
