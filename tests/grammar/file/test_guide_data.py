"""A guide that is damaged, by accident or with a matching checksum, is refused or does no harm."""

import base64
import hashlib
import json
import zlib
from random import Random

import pytest

from partparse import InputError, Parser, TextParser
from partparse.grammar.file.guide_data import pack_guide, unpack_guide
from partparse.parsing.loading import load_grammar
from tests.grammar.file.test_fuzzing import ROUNDS
from tests.helpers import random_grammars
from tests.helpers.guides import VERSION_2, random_guide

LINES = VERSION_2.read_text("utf-8").split("\n")
GUIDE_LINE = next(number for number, line in enumerate(LINES) if line.startswith("guide "))
ODD_VALUES = [
    None,
    True,
    -1,
    0,
    1,
    31,
    32,
    64,
    513,
    2**31,
    32.0,
    "",
    "a b",
    "\ud800",
    [],
    {},
    [[]],
    ["a"],
]


def test_a_guide_round_trips():
    assert unpack_guide(pack_guide(random_guide(1))) == random_guide(1)


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (LINES[: GUIDE_LINE + 3] + LINES[GUIDE_LINE + 4 :], "damaged or cut off"),
        (
            [
                *LINES[: GUIDE_LINE + 1],
                LINES[GUIDE_LINE + 1].swapcase().replace("DATA", "data"),
                *LINES[GUIDE_LINE + 2 :],
            ],
            "damaged",
        ),
        ([*LINES[: GUIDE_LINE + 2], "data é", *LINES[GUIDE_LINE + 2 :]], "damaged"),
        (LINES[: GUIDE_LINE + 3], "cut off"),
        (
            [
                *LINES[:GUIDE_LINE],
                LINES[GUIDE_LINE].replace("guide 1", "guide 2"),
                *LINES[GUIDE_LINE + 1 :],
            ],
            "upgrade",
        ),
        (LINES[:GUIDE_LINE] + LINES[GUIDE_LINE + 1 :], "lacks its `guide` line"),
        ([*LINES[:GUIDE_LINE], "end"], "needs the guide"),
        (["partparse rules 4", *LINES[1:]], "upgrade"),
    ],
    ids=range(8),
)
def test_damage_is_refused_with_file_line_and_cause(tmp_path, lines, cause):
    (tmp_path / "x.rules").write_text("\n".join(lines), "utf-8")
    with pytest.raises(InputError, match=rf"x\.rules:\d+: .*{cause}"):
        Parser(tmp_path / "x.rules")


def test_an_editor_may_change_encoding_and_line_ends(tmp_path):
    (tmp_path / "x.rules").write_bytes(" \r\n".join(LINES).encode("utf-16"))
    assert load_grammar(tmp_path / "x.rules") == load_grammar(VERSION_2)


def mutate(value, random):
    if isinstance(value, list | dict) and value and random.random() < 0.85:
        key = random.choice(list(value) if isinstance(value, dict) else range(len(value)))
        if random.random() < 0.2:
            del value[key]
        else:
            value[key] = mutate(value[key], random)
        return value
    return random.choice(ODD_VALUES)


def forge(guide, random):
    head, _, numbers = zlib.decompress(pack_guide(guide)).partition(b"\n")
    draw, place = random.random(), random.randrange(len(numbers))
    if draw < 0.7:
        head = json.dumps(mutate(json.loads(head), random)).encode()
    else:
        noise = random.randbytes(random.choice([0, 64, 64, 64, 65]))
        numbers = numbers[:place] + noise + numbers[place + 64 :]
    packed = zlib.compress(head + b"\n" + numbers)
    packed = packed[: random.randrange(len(packed))] if draw > 0.97 else packed
    return f"guide 1 {hashlib.sha256(packed).hexdigest()}\ndata {base64.b64encode(packed).decode()}"


def test_forged_guides(write_rules):
    random, accepted = Random(0), 0
    guide = random_guide(0)._replace(text=load_grammar(VERSION_2).guide.text)
    for _ in range(2 * ROUNDS):
        path = write_rules(f"a b -> X {{1 of 2, error 50%}}\nX -> Y\n{forge(guide, random)}")
        sentence = random_grammars.sentence(random, 70)
        try:
            assert Parser(path).parse(sentence).tokens() == sentence
            [tree] = TextParser(path).parse("One two's x-ray")
        except InputError as error:
            assert error.path.startswith(str(path.with_suffix("")))
            continue
        accepted += 1
        assert "".join(word for word, _ in tree.tokens()) == "Onetwo'sx-ray"
    assert 0 < accepted < 2 * ROUNDS
