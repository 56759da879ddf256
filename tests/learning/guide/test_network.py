"""The guide's float network, held to JAX's own gradients and to the kernel's integers."""

from array import array
from random import Random

import jax
import jax.numpy as jnp
import numpy as np
import pytest

from partparse.grammar.guide import INPUTS, SPAN_LENGTH_BINS, SUM_ONE, WEIGHT_ONE, GuideSizes
from partparse.grammar.model import Grammar
from partparse.heads import HeadTable
from partparse.learning.guide import network
from partparse.learning.guide.batches import SpanSample
from partparse.learning.guide.network import DenseWeights, GuideBatch, TrainingState
from partparse.learning.guide.passes import quantise_guide
from partparse.learning.guide.vocabulary import encode_tokens
from partparse.parsing.compiling.compiler import compile_grammar
from partparse.parsing.kernel.network import GuideNetwork
from partparse.parsing.token_encoder import TokenEncoder
from partparse.tree import Token
from tests.helpers.guides import random_guide


def plain_recurrence(reverse, weights, bias, input_sums, mask):
    def step(state, at_time):
        sums, is_token = at_time
        state = network._gru_cell(state, sums, state @ weights + bias, is_token)
        return state, state

    initial = jnp.zeros((input_sums.shape[1], len(weights)))
    return jax.lax.scan(step, initial, (input_sums, mask), reverse=reverse)[1]


@pytest.mark.parametrize("reverse", [False, True])
def test_the_written_gradient_of_the_gru_is_that_of_autodiff(reverse):
    time, rows, hidden, random = 7, 3, 5, np.random.default_rng(0)
    shapes = (hidden, 3 * hidden), (3 * hidden,), (time, rows, 3 * hidden), (time, rows, hidden)
    *arguments, d_states = (random.standard_normal(shape, np.float32) for shape in shapes)
    mask = np.ones((time, rows, 1), np.float32)
    mask[0, 0] = mask[3, 1] = mask[5:, 2] = 0

    def states_and_gradients(recurrence):
        states, pull_back = jax.vjp(lambda *arrays: recurrence(reverse, *arrays, mask), *arguments)
        return states, *pull_back(d_states)

    results = map(states_and_gradients, (network._recur, plain_recurrence))
    for actual, expected in zip(*results, strict=True):
        assert np.abs(expected).max() > 0.1
        np.testing.assert_allclose(actual, expected, atol=1e-5)


def test_the_span_loss_has_the_gradient_of_the_weighted_logistic_loss():
    random = np.random.default_rng(0)
    scores, truth = random.standard_normal((6, 4), np.float32), random.random((6, 4)) < 0.5
    spans = SpanSample(None, None, np.arange(6, dtype=np.float32), truth)

    def logistic_loss(scores):
        return (jnp.logaddexp(0, jnp.where(truth, -scores, scores)) * spans.weights[:, None]).sum()

    actual = jax.grad(network._span_loss)(scores, spans)
    np.testing.assert_allclose(actual, jax.grad(logistic_loss)(scores), atol=1e-5)


def random_weights(guide, random):
    """Return weights that integers hold exactly, so that only the arithmetic can differ."""

    def normal(shape, deviation, one=WEIGHT_ONE):
        values = random.normal(0, deviation, shape).clip(-1.9, 1.9)  # a byte holds no more
        return (np.rint(values * one) / one).astype(np.float32)

    outputs, gap = 2 * len(guide.labels), guide.sizes.gap
    biases = [normal(size, 0.5, SUM_ONE) for _, size in guide.matrices()]
    *_, gap_bias, _ = biases
    gap_bias[:] = 0  # as it stays in training
    dense = DenseWeights(
        matrices=[normal(shape, shape[0] ** -0.5) for shape in guide.matrices()],
        outputs=normal((outputs, gap), 1.5 / gap**0.5),
        biases=[
            *biases,
            normal((SPAN_LENGTH_BINS, gap), 0.5, SUM_ONE),
            normal(outputs, 1, SUM_ONE),
        ],
    )
    embedding = normal((guide.rows, guide.sizes.embedding), 0.6)
    embedding[0] = 0
    return TrainingState(dense, None, embedding, None, None, None)


def all_spans(tokens):
    return [(start, end) for end in range(len(tokens) + 1) for start in range(end)]


def float_scores(guide, state, rows, length):
    """Score the sentences of all the rows as one batch, laid out as in training."""
    inputs = np.zeros((len(rows), length, len(INPUTS)), np.int32)
    is_token, spans = np.zeros((len(rows), length), bool), []
    for row, sentences in enumerate(rows):
        first = 1
        for tokens in sentences:
            inputs[row, first : first + len(tokens)] = encode_tokens(tokens, guide).rows[1:]
            is_token[row, first : first + len(tokens)] = True
            spans += [(row * length + first + a, b - a) for a, b in all_spans(tokens)]
            first += len(tokens) + 1
    batch = GuideBatch(
        used_rows=None,
        inputs=inputs.swapaxes(0, 1),
        is_token=is_token.T,
        tags=None,
        dropout_bytes=[np.uint8(0)] * (1 + guide.sizes.layers),
        spans=SpanSample(*np.array(spans).T, None, None),
    )
    span_scores, tag_scores = jax.jit(network.forward)(state.dense, state.embedding, batch, 0.0)
    return np.array(span_scores), np.array(tag_scores).swapaxes(0, 1)[is_token]


def kernel_scores(guide, sentences):
    encoder = TokenEncoder(compile_grammar(Grammar([], HeadTable("none", {}), guide=guide)))
    kernel, outputs = GuideNetwork(guide), range(2 * len(guide.labels))
    span_scores, tag_scores = [], []
    for tokens in sentences:
        size = len(tokens)
        kernel.load(memoryview(array("i", range(size + 1))), encoder.rows(tokens), size)
        kernel.read(1, size + 1)
        kernel.read_tags(size)
        tag_scores += memoryview(kernel.tag_scores).tolist()[:size]
        span_scores += [[kernel.score(*span, n) for n in outputs] for span in all_spans(tokens)]
    return np.array(span_scores) / SUM_ONE, np.array(tag_scores) / SUM_ONE


@pytest.mark.parametrize("sizes", [GuideSizes(32, 32, 1, 32), GuideSizes(64, 32, 2, 96)], ids=str)
def test_the_float_network_scores_as_the_integer_kernel_does(sizes):
    guide, random = random_guide(0, sizes), Random(0)
    state = random_weights(guide, np.random.default_rng(0))
    guide = quantise_guide(guide, state)
    words, tags = [*guide.inputs["word"], "x-ray", "Unknown"], [*guide.tags, ""]

    def sentence(size):
        return [Token(random.choice(words), random.choice(tags)) for _ in range(size)]

    # The first row is full, with spans longer than LENGTHS. In the second, sentences meet.
    rows = [[sentence(39)], [sentence(1), sentence(9), sentence(20)]]
    in_floats = float_scores(guide, state, rows, length=40)
    in_kernel = kernel_scores(guide, [tokens for row in rows for tokens in row])
    for actual, expected in zip(in_floats, in_kernel, strict=True):
        # The kernel rounds each state to 64ths, which moves a score by about 0.01.
        errors = np.abs(actual - expected)
        assert expected.std() > 0.5 and errors.max() < 0.06 and errors.mean() < 0.012
