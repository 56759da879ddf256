"""The guide's network in JAX, and one step of its training.

It computes in floats what the kernel computes in integers. So it has the kernel's parabolas in the
place of tanh, and its weights stay within what a byte can hold.
"""

import os
from functools import cache, partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import optax

from partparse.grammar.guide import LENGTHS, WEIGHT_ONE
from partparse.learning.guide.batches import Spans

_Array = Any  # of JAX or NumPy
_LARGEST = 127 / WEIGHT_ONE
_MEMORY = 0.99  # of the squared gradients
_ROW_RATE = 3.0  # how much faster the embedding learns than the rest


class Dense(NamedTuple):
    """The weights but for the embedding, in the order of `Guide.weights` and `Guide.biases`."""

    matrices: list[_Array]
    outputs: _Array
    biases: list[_Array]


class State(NamedTuple):
    """A network in training."""

    dense: Dense
    optimiser: Any
    embedding: _Array
    squares: _Array  # of the gradients of each of its rows
    last_steps: _Array  # at which each was used
    steps: _Array


class Batch(NamedTuple):
    """Arrays over tokens are [time, row]."""

    used: _Array  # the rows of the embedding that it needs; the first is row 0
    inputs: _Array  # [time, row, input] -> index of `used`
    live: _Array  # false at the edges of sentences
    tags: _Array
    dropouts: list[_Array]  # for the embedding and each layer, random bytes
    spans: Spans


@cache
def on_one_core() -> Any:
    """JAX's CPU. One thread is as fast for each core, and always adds in the same order."""
    given = os.environ.setdefault("PJRT_NPROC", "01")  # spelt so as to tell it from the user's
    try:
        return jax.devices("cpu")[0]
    finally:
        if given == "01":
            del os.environ["PJRT_NPROC"]


def start_optimiser(dense: Dense) -> Any:
    return jax.jit(_optimiser(0.0, 0.0).init)(dense)


@partial(jax.jit, donate_argnums=0)
def learn_from(state: State, batch: Batch, rate: float, dropout: float, decay: float) -> State:
    rows = state.embedding.at[batch.used].get(mode="fill", fill_value=0)
    slopes, row_slopes = jax.grad(_loss, (0, 1))(state.dense, rows, batch, dropout)
    changes, optimiser = _optimiser(rate, decay).update(slopes, state.optimiser, state.dense)
    matrices, outputs, biases = optax.apply_updates(state.dense, changes)
    dense = Dense([*map(_in_range, matrices)], _in_range(outputs), biases)
    state = state._replace(dense=dense, optimiser=optimiser, steps=state.steps + 1)
    return _update_rows(state, batch.used, rows, row_slopes.at[0].set(0), rate, decay)


def _optimiser(rate: float, decay: float) -> Any:
    adam = optax.adamw(rate, b2=_MEMORY, weight_decay=decay)
    return optax.chain(optax.clip_by_global_norm(2.0), adam)


def _update_rows(
    state: State, used: _Array, rows: _Array, slopes: _Array, rate: float, decay: float
) -> State:
    """RMSprop on the rows in use, which catch up on the steps that they missed.

    Optax would go over the whole embedding in each step, and take longer than all the rest.
    """
    missed = state.steps - state.last_steps[used]
    squares = state.squares[used] * _MEMORY**missed + (1 - _MEMORY) * (slopes**2).mean(1)
    size = jnp.sqrt(squares / (1 - _MEMORY**state.steps)) + 1e-8
    rows = (
        rows * jnp.exp(-rate * decay * missed)[:, None] - _ROW_RATE * rate * slopes / size[:, None]
    )
    return state._replace(
        embedding=state.embedding.at[used].set(_in_range(rows), mode="drop"),
        squares=state.squares.at[used].set(squares, mode="drop"),
        last_steps=state.last_steps.at[used].set(state.steps, mode="drop"),
    )


def _in_range(weights: _Array) -> _Array:
    return jnp.clip(weights, -_LARGEST, _LARGEST)


def _loss(dense: Dense, rows: _Array, batch: Batch, dropout: float) -> _Array:
    states = _read(dense, rows, batch, dropout)
    total = span_loss(_score(dense, states, batch.spans), batch.spans)
    if dense.matrices[-1].size:
        scores = states @ dense.matrices[-1] + dense.biases[-3]
        losses = optax.softmax_cross_entropy_with_integer_labels(scores, jnp.maximum(batch.tags, 0))
        total += (losses * (batch.tags >= 0)).sum()
    return total / batch.live.size


def span_loss(scores: _Array, spans: Spans) -> _Array:
    """It has the gradient of the logistic loss, and saves taking logarithms."""
    errors = jax.nn.sigmoid(jax.lax.stop_gradient(scores)) - spans.truth
    return (errors * spans.weights[:, None] * scores).sum()


def _read(dense: Dense, rows: _Array, batch: Batch, dropout: float) -> _Array:
    def dropped(values: _Array, chance: _Array) -> _Array:
        return values * (chance >= 256 * dropout) / (1 - dropout)

    live = batch.live[..., None].astype(jnp.float32)
    states = dropped(_squash(rows[batch.inputs].sum(2)), batch.dropouts[0])
    for layer, chance in enumerate(batch.dropouts[1:]):
        (given, *own), (bias, *biases) = dense.matrices[3 * layer :], dense.biases[3 * layer :]
        sides = zip(jnp.split(given, 2, 1), jnp.split(bias, 2), strict=True)
        directions = [
            _recur(side == 1, own[side], biases[side], states @ weights + offset, live)
            for side, (weights, offset) in enumerate(sides)
        ]
        states = dropped(jnp.concatenate(directions, 2), chance)
    return states


def _score(dense: Dense, states: _Array, spans: Spans) -> _Array:
    time, rows, size = states.shape
    padded = jnp.pad(states, ((1, 1), (0, 0), (0, 0)))
    gaps = jnp.concatenate([padded[:-1], padded[1:]], 2).reshape(-1, 2 * size)
    starts, ends = (gaps @ weights for weights in jnp.split(dense.matrices[-2], 2, 1))
    first = spans.starts % time * rows + spans.starts // time
    lengths = dense.biases[-2][jnp.minimum(spans.lengths, LENGTHS) - 1]
    units = starts[first] + ends[first + spans.lengths * rows] + lengths
    return jax.nn.relu(units) @ dense.outputs.T + dense.biases[-1]


def _squash(sums: _Array) -> _Array:
    clamped = jnp.clip(sums, -2, 2)
    return clamped - clamped * jnp.abs(clamped) / 4


def _cell(state: _Array, given: _Array, own: _Array, live: _Array) -> _Array:
    given, own = jnp.split(given, 3, 1), jnp.split(own, 3, 1)
    update, reset = (0.5 + 0.5 * _squash((given[gate] + own[gate]) / 2) for gate in (0, 1))
    return (state + update * (_squash(given[2] + reset * own[2]) - state)) * live


@partial(jax.custom_vjp, nondiff_argnums=(0,))
def _recur(backward: bool, weights: _Array, bias: _Array, given: _Array, live: _Array) -> _Array:
    """A GRU. JAX's own gradient for its weights would be many small products, not one large."""
    return _recur_and_keep(backward, weights, bias, given, live)[0]


def _recur_and_keep(
    backward: bool, weights: _Array, bias: _Array, given: _Array, live: _Array
) -> tuple[_Array, Any]:
    def step(state: _Array, now: Any) -> Any:
        own = state @ weights + bias
        new = _cell(state, now[0], own, now[1])
        return new, (new, state, own)

    empty = jnp.zeros((given.shape[1], len(weights)))
    _, (states, before, own) = jax.lax.scan(step, empty, (given, live), reverse=backward)
    return states, (weights.T, before, given, own, live)


def _recur_gradient(backward: bool, kept: Any, slopes: _Array) -> Any:
    transposed, *history = kept

    def step(carried: _Array, now: Any) -> Any:
        of_state, of_given, of_own, _ = jax.vjp(_cell, *now[1:])[1](carried + now[0])
        return of_state + of_own @ transposed, (of_given, of_own)

    empty = jnp.zeros_like(slopes[0])
    _, (of_given, of_own) = jax.lax.scan(step, empty, (slopes, *history), reverse=not backward)
    of_own = of_own.reshape(-1, len(transposed))
    return history[0].reshape(len(of_own), -1).T @ of_own, of_own.sum(0), of_given, None


_recur.defvjp(_recur_and_keep, _recur_gradient)
