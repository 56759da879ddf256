"""Damaged files give trees that read back, or one of our own errors.

Set PARTPARSE_FUZZ_ROUNDS to run longer.
"""

import gzip
import io
import logging
import os
import random
import zipfile

import pytest

from partparse import InputError
from partparse.formats import ReadOptions, format_tree, open_sources
from partparse.formats.registry import FORMATS
from tests.helpers.writers import EXAMPLE, WRITERS

ROUNDS = int(os.environ.get("PARTPARSE_FUZZ_ROUNDS", "150"))
SAMPLES = {
    "brackets": "# a\n( (S-1 (NP (-NONE- *))\n  (VP (VB go) (.))) (ID 1))\n(TOP (NP (NN café)))\n",
    "lemmas": "(S (NNS cats cat) (VP (VBD sat sit)) (. .))\n",
    "icepahc": "( (IP (NP *T*-1) (C 0) (N menn-maður) (CODE {x})) (ID 1))\n",
    "greynir": "( (META (URL a) (COMMENT ))\n  (S0 (no Í gær (lemma í gær)) (grm \\))))\n",
    "sejong": "<teiHeader>\n<body>\n; 비\n(S\t(NP_SBJ 비/NNG + 가/JKS)\n\t(L (/SS + +/SW))\n",
    "kaist": "(S (VP (NP na/npp)+neun/jxt\n  ga/pvg)+nda/ef)+./sf\n",
    "iob": "a DT B-NP\nb NN I-NP\n. . O\n\nc VB S-VP\n",
    "conllu": "# a\n1-2\tx\t_\t_\t_\t_\t_\t_\t_\t_\n1\t비가\t비+가\tNOUN\tn+j\t_\t2\td\t_\t_\n"
    "2\tb\tb\tVERB\t_\t_\t0\troot\t_\tOrigLemma=b\n\n",
    "json": '{"tokens": [{"word": "a", "tag": "T"}, {"word": "b", "tag": "T"}], '
    '"spans": [{"label": "X", "start": 0, "end": 2, "confidence": 0.5}]}\n',
    "tagged": "(/( 1/2/CD café/NN\n//SYM\n",
    **{format: write([EXAMPLE]) for format, write in WRITERS.items()},
    "ctb-tagged": "<S ID=1>\n雨_NN 。_PU\n</S>\n",
    "underscore": "a_DT b_c_NN\n",
    "korean": "비/ncn+가/jcs +/sy (/sl\n",
    "columns": 'id\tword\ttag\n1\ta b\tDT\n2\t""""\t.\n\n1\tc\tNN\n',
}
PIECES = [
    *[
        "(",
        ")",
        "()",
        "(TOP",
        "(ID",
        "(META",
        "/",
        "_",
        "+",
        "-",
        "=",
        ";",
        "#",
        "*",
        "0",
        "1",
        "²",
        '"',
        "[",
        "]",
        "{",
        "}",
        ",",
        ":",
        "\\",
        "null",
        "/*",
        "<tei>",
        "B-",
        "O",
    ],
    *[" ", "\t", "\n", "\n\n", "\r", "\x0b", "\x1c", "\x85", "\xa0", "\ufeff", "\u2028", "가"],
]


def damage(data, rng):
    for _ in range(rng.randint(1, 4)):
        start = rng.randint(0, len(data))
        end = start + rng.choice([0, 0, 1, 1, 3, 10, 1000])
        piece = rng.choice(PIECES).encode()
        copied = data[rng.randint(0, len(data)) :][:20]
        new = rng.choices([piece, b"", copied, rng.randbytes(1)], [8, 4, 2, 1])[0]
        data = data[:start] + new + data[end:]
    return data


def read_all(path, options):
    sources = open_sources(path, options)
    return [tree for source in sources for _, tree in source.numbered_trees(flat=True)]


def check(write, data, options):
    try:
        trees = read_all(write(data), options)
    except InputError as error:
        assert error.line is None or 1 <= error.line <= len(data) + 1, data
        return
    text = "".join(format_tree(tree, "json") for tree in trees)
    again = read_all(write(text), ReadOptions(format="json"))
    assert [tree.tokens() for tree in again] == [tree.tokens() for tree in trees], data


@pytest.fixture(autouse=True)
def quiet(caplog):
    caplog.set_level(logging.ERROR, "partparse")


@pytest.mark.parametrize("format", FORMATS)
def test_damaged_text(write, format):
    rng = random.Random(format)
    sample = SAMPLES[format].encode()
    assert read_all(write(sample), ReadOptions(format=format))
    for _ in range(ROUNDS):
        options = ReadOptions(
            format=rng.choice([None, None, format, format, rng.choice([*FORMATS])]),
            skip_bad=rng.random() < 0.5,
            keep_function_tags=rng.random() < 0.5,
            split_morphemes=rng.random() < 0.5,
        )
        check(write, damage(sample * rng.randint(1, 2), rng), options)


def zipped(data):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(zipfile.ZipInfo("a/b"), data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


@pytest.mark.parametrize("packing", ["gzip", "zip", "utf-16", "utf-16-be", "utf-32", "cp949"])
def test_damaged_bytes(write, packing):
    rng = random.Random(packing)
    text = SAMPLES["sejong"]
    packed = {"gzip": gzip.compress(text.encode(), mtime=0), "zip": zipped(text)}
    sample = packed.get(packing) or text.encode(packing)
    for _ in range(ROUNDS):
        data = bytearray(sample)
        data[rng.randrange(len(data))] = rng.randrange(256)
        check(write, damage(bytes(data), rng) if rng.random() < 0.3 else data, ReadOptions())
