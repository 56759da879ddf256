import copy
import pickle

import pytest

from partparse import ReadOptions

OPTIONS = ReadOptions("iob", "utf-8", True, False, "-", ("NML",), False, True, ("word", "chunk"))


def test_options_unpack_into_eight_values():
    assert [*ReadOptions()] == [None, None, False, False, None, (), False, False]
    assert [*OPTIONS] == ["iob", "utf-8", True, False, "-", ("NML",), False, True]


@pytest.mark.parametrize(
    "duplicate",
    [lambda options: pickle.loads(pickle.dumps(options)), copy.copy, ReadOptions._replace],
)
def test_a_copy_keeps_the_columns(duplicate):
    assert (duplicate(OPTIONS), duplicate(OPTIONS).columns) == (OPTIONS, ("word", "chunk"))
