"""One pass of a guide over its lessons, from first weights to the integers that are stored."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.random import Generator

from partparse.grammar.guide import LENGTHS, MAX_SUM, SUM_ONE, WEIGHT_ONE, Guide, Sizes
from partparse.learning.corpus import Array
from partparse.learning.guide.batches import Spans, pack, sample_spans
from partparse.learning.guide.grafting import graft
from partparse.learning.guide.lessons import Lesson, join
from partparse.learning.guide.vocabulary import Inputs, disguise, token_kinds

if TYPE_CHECKING:
    from partparse.learning.guide.network import Batch, State

_WARM_UP = 0.04  # of the training
_USED_A_TOKEN = 2  # rows of the embedding in a batch; it hardly ever has more
_COMMON, _SPREAD = 100, 0.15  # the uses from which a row starts at random, and its deviation
_RARE = -4.0  # the log odds at which the outputs start


class Course(NamedTuple):
    """What stays the same from pass to pass."""

    blank: Guide  # without its words, which `inputs` stands for
    rows: int  # of the embedding
    inputs: Inputs
    shape: tuple[int, int]  # of a batch: the length of a row, and the rows
    rate: float
    dropout: float
    decay: float
    hiding: float  # a word that occurs so often is hidden half of the time
    grafting: float  # the share of the phrases that each pass replaces


def run_pass(
    course: Course,
    state: "State | None",
    lessons: Sequence[Lesson],
    word_counts: Array,
    progress: tuple[float, float],
    seed: Sequence[int],
) -> "State":
    """`progress` says how much of the whole training is done before and after it."""
    import jax

    from partparse.learning.guide import network

    random, lesson = np.random.default_rng(seed), join(lessons)
    if course.grafting:
        lesson = graft(lesson, token_kinds(course.inputs, lesson.types), course.grafting, random)
    batches = pack(lesson, *course.shape, random)
    samples = sample_spans(lesson, batches, 2 * len(course.blank.labels), random)
    done = np.linspace(*progress, len(batches) + 2)[1:-1]
    rates = course.rate * np.minimum(done / _WARM_UP, (1 - done) / (1 - _WARM_UP))
    with jax.default_device(network.on_one_core()):
        state = jax.tree.map(jax.numpy.array, state or _first_state(course, lesson, random))
        for positions, spans, rate in zip(batches, samples, rates.tolist(), strict=True):
            batch = _batch(course, lesson.types[positions], word_counts, spans, random)
            state = network.learn_from(state, batch, rate, course.dropout, course.decay)
            state.steps.block_until_ready()  # to run ahead of JAX would take a second core
        trained: State = jax.tree.map(np.array, state)
        return trained


def in_integers(guide: Guide, state: "State") -> Guide:
    """The guide with these weights."""
    matrices, outputs, biases = state.dense
    # Four inputs lie side by side, as the vector instructions take them.
    quads = (
        own.reshape(len(own) // 4, 4, -1 if own.size else 0).swapaxes(1, 2) for own in matrices
    )
    weights = np.concatenate([own.ravel() for own in (state.embedding, *quads, outputs)])
    sums = np.concatenate([own.ravel() for own in biases]) * SUM_ONE
    return guide._replace(
        weights=np.rint(weights * WEIGHT_ONE).astype(np.int8).tobytes(),
        biases=np.rint(sums.clip(-MAX_SUM, MAX_SUM)).astype("<i2").tobytes(),
    )


def _first_state(course: Course, lesson: Lesson, random: Generator) -> "State":
    from partparse.learning.guide.network import Dense, State, start_optimiser

    def normal(inputs: int, outputs: int) -> Array:
        weights: Array = random.standard_normal((inputs, outputs), np.float32) / inputs**0.5
        return weights

    def zeros(*shape: int) -> Array:
        return np.zeros(shape, np.float32)

    guide, rows, outputs = course.blank, course.rows, 2 * len(course.blank.labels)
    dense = Dense(
        [normal(*shape) for shape in guide.matrices()],
        0.3 * normal(guide.sizes.gap, outputs).T,
        [zeros(size) for _, size in guide.matrices()]
        + [normal(LENGTHS, guide.sizes.gap), zeros(outputs) + _RARE],
    )
    # A rare row starts as row 0 stays, so a word that this guide never meets is unknown to it.
    embedding = zeros(rows, guide.sizes.embedding)
    uses = np.bincount(course.inputs.rows[lesson.types].ravel(), minlength=rows)
    common = np.flatnonzero(uses[1:] >= _COMMON) + 1
    embedding[common] = _SPREAD * random.standard_normal((len(common), guide.sizes.embedding))
    return State(dense, start_optimiser(dense), embedding, zeros(rows), zeros(rows), zeros())


def _batch(course: Course, types: Array, counts: Array, spans: Spans, random: Generator) -> "Batch":
    from partparse.learning.guide.network import Batch

    def by_time(cells: Array) -> Any:
        return cells.reshape(*course.shape[::-1], *cells.shape[1:]).swapaxes(0, 1)

    rows, tags = disguise(course.inputs, types, counts / course.hiding, random)
    room = _USED_A_TOKEN * len(types)
    used, inputs = np.unique(rows.ravel(), return_inverse=True)
    rows = np.where(inputs < room, inputs, 0).astype(np.int32).reshape(rows.shape)
    used = np.pad(used[:room], (0, max(room - len(used), 0)), constant_values=course.rows)
    dropouts = [
        np.frombuffer(random.bytes(len(types) * size), np.uint8).reshape(*course.shape, size)
        for size in _layer_sizes(course.blank.sizes)
    ]
    return Batch(used, by_time(rows), by_time(types > 0), by_time(tags), dropouts, spans)


def _layer_sizes(sizes: Sizes) -> list[int]:
    return [sizes.embedding] + [2 * sizes.hidden] * sizes.layers
