"""Programs that use the public names, commands and flags keep working."""

import pickle

from partparse import ReadOptions, Span, Token
from tests.conftest import CHECKOUT
from tests.helpers.interface import command_interface, python_interface, read_pairs, write_pairs


def test_all_that_was_promised_is_offered_and_no_more():
    promised = list(read_pairs((CHECKOUT / "tests/public_api.txt").read_text("utf-8")))
    members = [(owner, word) for owner, word in promised if word.startswith(".")]
    offered = [*python_interface(members), *command_interface()]
    gone = write_pairs(pair for pair in promised if pair not in offered)
    new = write_pairs(pair for pair in offered if pair not in promised)
    assert not gone, f"these are gone or changed, which breaks users' programs:\n{gone}"
    assert not new, f"to make these public for good, add them to tests/public_api.txt:\n{new}"


def test_tuples_unpack_as_they_were_released():
    options = pickle.loads(pickle.dumps(ReadOptions(columns=("tag", "word"))))
    assert [len(own) for own in (Token("a", "DT"), Span("NP", 0, 1), options)] == [2, 6, 8]
    assert options._replace(skip_bad=True).columns == ("tag", "word")
