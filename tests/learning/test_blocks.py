from itertools import pairwise
from random import Random

import pytest

from partparse import Token, Tree
from partparse.learning.blocks import cuts_between_documents


def sentence(words):
    return Tree("TOP", [Token(word, "X") for word in words])


def test_cuts_fall_between_documents():
    random = Random(0)
    edges = [0, *(20 * number + random.randint(-6, 6) for number in range(1, 24)), 480]
    trees = [
        sentence(["the", *(f"{start}-{random.randrange(8)}" for _ in range(4))])
        for start, end in pairwise(edges)
        for _ in range(start, end)
    ]
    assert cuts_between_documents(trees) == edges


def test_blocks_have_equal_numbers_of_tokens_and_not_of_sentences():
    trees = [sentence("a" * length) for length in [10] * 12 + [1] * 120]
    assert cuts_between_documents(trees) == [*range(12), *range(12, 133, 10)]


@pytest.mark.parametrize("count", [1, 2, 5])
def test_a_few_sentences_are_a_block_each(count):
    assert cuts_between_documents([sentence("abc")] * count) == [*range(count + 1)]
