"""With `skip_bad`, a bad byte costs one sentence, and does not change the encoding."""

import pytest

from partparse import InputError, ReadOptions, Token, Tree, read_sentences
from partparse.formats import OUTPUT_FORMATS, format_tree
from tests.helpers.writers import WRITERS, phrase

SKIP = ReadOptions(skip_bad=True)
TREES = [
    Tree("TOP", [phrase("NP", 1, Token("Thé", "DT"), Token(f"cat{n}", "NN")), Token(".", ".")])
    for n in range(3)
]
TEXTS = {
    **{name: write(TREES) for name, write in WRITERS.items()},
    **{name: "".join(format_tree(tree, name) for tree in TREES) for name in OUTPUT_FORMATS},
    "tiger on one line": WRITERS["tiger"](TREES).replace("\n", ""),
    "indented": "".join(f"( (NP\n  (DT Thé)\n  (NN cat{n})))\n" for n in range(3)),
    "sejong": "".join(f"; 비\n(S (NP 비/NNG + 가/JKS)\n  (VP cat{n}/SL))\n" for n in range(3)),
}
FILLER = b"a/DT b/NN\n" * 20_000


def words(path, options=SKIP):
    return [
        sentence[0].word for sentence in read_sentences(path, options) if sentence[0].word != "a"
    ]


@pytest.mark.parametrize("byte", [b"\xff", b"\xe9", b"\0"])
@pytest.mark.parametrize("index", range(3))
@pytest.mark.parametrize("format", TEXTS)
def test_every_reader(read, refusal, caplog, format, index, byte):
    data = TEXTS[format].encode()
    expected = read(data)
    del expected[index]
    at = data.index(b"cat%d" % index)
    line, data = data.count(b"\n", 0, at) + 1, data[:at] + byte + data[at + 1 :]
    assert read(data, skip_bad=True) == expected
    assert caplog.text.count("skipping") == caplog.text.count(f"input:{line}: ") == 1
    assert refusal(data).line == line


def test_a_bad_byte_between_sentences_costs_none(read, caplog):
    assert len(read("é\tNN\n".encode() + b"\xff\nb\tNN\n", skip_bad=True)) == 2
    assert "input:2: " in caplog.text


@pytest.mark.parametrize("filler", [b"", FILLER], ids=len)
@pytest.mark.parametrize("word", ["café", "дождь", "ő"])
@pytest.mark.parametrize("bad", [b"caf\xe9", b"it\x92s", b"\xff"])
def test_a_bad_byte_before_any_utf8(write, bad, word, filler):
    path = write(bad + b"/NN\n" + filler + f"{word}/NN\n".encode())
    assert words(path) == [word]
    with pytest.raises(InputError, match=":1: this line is not valid UTF-8"):
        words(path, ReadOptions())


def test_on_a_pipe_the_guess_is_taken_back(pipe, caplog):
    pipe([b"caf\xe9/NN x/NN\n", "дождь/NN x/NN\n".encode()])
    assert words("-") == ["café", "дождь"]
    assert "UTF-8 from here on" in caplog.text


def test_ascii_with_a_bad_byte_is_no_code_page(write):
    assert words(write(b"b/NN\nc\xffd/NN\ne/NN\n")) == ["b", "e"]


@pytest.mark.parametrize(
    ("word", "encoding", "bad"),
    [
        ("café", "cp1252", b"\x81"),
        ("café", "cp1252", b"\x87"),
        ("café", "cp1252", b"\xc9"),
        ("나는", "cp949", b"\xff"),
        ("降って", "cp932", b"\x85"),
        ("我们的", "gb18030", b"\x81"),
    ],
)
def test_a_bad_byte_in_a_code_page(write, word, encoding, bad):
    good = f"{word}/NN\n".encode(encoding) * 4
    assert words(write(good + b"x" + bad + b"/NN\n" + good)) == [word] * 8


@pytest.mark.parametrize("bad", [b"\xd8\xd8", b"\x01"], ids=["surrogate", "out of step"])
@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32-le"])
def test_a_bad_byte_in_wide_unicode(write, encoding, bad):
    before, after = "\ufeffb/NN\nc".encode(encoding), "/NN\n비/NN\n".encode(encoding)
    assert words(write(before + bad + after)) == ["b", "비"]


def test_a_wrong_declaration_is_seen_through(read):
    text = '<?xml version="1.0" encoding="ISO-8859-1"?>\n' + TEXTS["tiger"].partition("\n")[2]
    assert read(text.encode().replace(b"cat0", b"\xe9"), skip_bad=True) == read(text)[1:]


def test_a_wrong_encoding_still_stops_the_run(write):
    with pytest.raises(InputError, match="--encoding"):
        words(write("дождь/NN\n".encode("cp1251") * 50))
