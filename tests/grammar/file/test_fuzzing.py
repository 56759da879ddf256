"""Damaged rule files either are refused with a line, or parse without losing a token.

For a long run, build with PARTPARSE_CHECK_BOUNDS=1 and set PARTPARSE_FUZZ_ROUNDS.
"""

import os
import re
from random import Random

import pytest

from partparse import InputError, Parser
from partparse.formats.readers.tagged import split_slash
from partparse.grammar.file.writer import format_grammar
from tests.conftest import CHECKOUT
from tests.helpers import random_grammars

ROUNDS = int(os.environ.get("PARTPARSE_FUZZ_ROUNDS", 200))
FIXTURE = (CHECKOUT / "tests/data/v1/grammar.rules").read_text("utf-8")
PIECES = [
    *'|[](){}/=#*?"\\_\n ',
    " -> ",
    "null",
    "<edge>",
    '""',
    '"\\ud800"',
    "-1",
    "1e999",
    "9" * 30,
]
ENGLISH = [("saw", "VBD"), ("the", "DT"), ("cost", "NN"), ("of", "IN"), ("(", "NNS"), (".", ".")]


def damage(text, random):
    parts = re.findall(r"\w+|.", text, re.DOTALL)
    for _ in range(random.randint(1, 3)):
        start = random.randrange(len(parts))
        new = random.choices(random.choice([parts, PIECES]), k=random.randint(0, 2))
        parts[start : start + random.randint(0, 2)] = new
    return "".join(parts)


@pytest.mark.parametrize("source", ["fixture", "random"])
def test_damaged_rule_files(tmp_path, source):
    random, path = Random(source), tmp_path / "fuzzed.rules"
    accepted = 0
    for _ in range(ROUNDS):
        text = FIXTURE if source == "fixture" else format_grammar(random_grammars.grammar(random))
        path.write_text(damage(text, random), "utf-8")
        try:
            parser = Parser(path, theta=random.choice([0, 30, 100]))
        except InputError as error:
            assert error.line
            continue
        accepted += 1
        sentences = [ENGLISH, random_grammars.sentence(random, 150)]
        trees = list(parser.parse_many(sentences))
        assert [tree.tokens() for tree in trees] == sentences
        lines = "".join(" ".join(map("/".join, sentence)) + "\n" for sentence in sentences)
        assert parser._runner.parse_text(lines.encode(), split_slash).decode() == "{}\n{}\n".format(
            *trees
        )
    assert 0 < accepted < ROUNDS
