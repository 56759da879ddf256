import pytest

from partparse import InputError, PartparseError
from partparse.formats import decode, open_sources, read_sentences, read_text
from partparse.formats.input import limits

WESTERN = "The/DT café/NN in/IN Zürich/NNP is/VBZ n’t/RB open/JJ\n"
KOREAN = "나/npp 는/jxt 학교/ncn 에/jca 가/pvg ㄴ다/ef\n"
JAPANESE = "雨/N が/P 降っ/VB て/P いる/VB2 表/N\n"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_unicode_with_any_line_ending(encoding, mark, ending):
    text = WESTERN + "\n" + KOREAN + "😀/SYM"
    assert decode((mark + text.replace("\n", ending)).encode(encoding), "x") == text


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
def test_bytes_may_arrive_one_at_a_time(pipe, encoding):
    data = (KOREAN * 2).replace("\n", "\r\n").encode(encoding)
    pipe(data[index : index + 1] for index in range(len(data)))
    assert read_text("-") == KOREAN * 2


def test_marks_of_joined_files_and_of_dos_are_removed():
    assert decode("\ufeffa\n\ufeffb\n\x1a".encode(), "x") == "a\nb\n"


@pytest.mark.parametrize("before", [0, 20_000])
@pytest.mark.parametrize(
    ("text", "encoding", "named"),
    [
        (WESTERN, "cp1252", "cp1252"),
        ("el/DA niño/NC está/VM aquí/RG\n", "latin-1", "cp1252"),
        ("það/PRO er/BE góður/ADJ dagur/N á/P morgun/N\n", "latin-1", "cp1252"),
        (KOREAN, "cp949", "cp949"),
        (JAPANESE, "shift_jis", "cp932"),
    ],
)
def test_a_code_page_is_detected_with_a_notice(caplog, text, encoding, named, before):
    text = "a/DT\n" * before + text
    assert decode(text.encode(encoding), "x") == text
    assert f"x is not UTF-8; reading it as {named}" in caplog.text


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("сегодня/ADV идёт/VERB дождь/NOUN", "cp1251"),
        ("the/DT factor/NN β/NN binds/VBZ", "cp1253"),
        ("dzisiaj/ADV była/VERB mgła/NOUN", "cp1250"),
        ("dnes/ADV přijde/VERB děvče/NOUN", "iso8859-2"),
        ("bugün/NOUN yağmur/NOUN yağdı/VERB", "cp1254"),
        ("今天/NT 我们/PN 在/P 学校/NN 学习/VV 语言/NN", "gbk"),
        (JAPANESE, "euc-jp"),
        (WESTERN, "mac-roman"),
    ],
)
def test_another_code_page_is_not_guessed(text, encoding):
    data = f"a/DT\n{text}".encode(encoding)
    with pytest.raises(InputError, match=r"x:2: .*--encoding"):
        decode(data, "x")
    assert decode(data, "x", encoding) == f"a/DT\n{text}"


@pytest.mark.parametrize("between", [0, 20_000])
def test_mixed_encodings_are_refused(between):
    filler = b"a/DT\n" * between
    with pytest.raises(InputError, match=f"x:{between + 2}: "):
        decode(WESTERN.encode() + filler + WESTERN.encode("cp1252"), "x")
    with pytest.raises(InputError, match="UTF-8"):
        decode(WESTERN.encode("cp1252") + filler + WESTERN.encode(), "x")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_file_cut_inside_a_character(encoding):
    with pytest.raises(InputError, match=f"x:2: this line is not valid {encoding.upper()}"):
        decode("a\ncafé".encode(encoding)[:-1], "x")


def test_a_byte_order_mark_outranks_the_option():
    assert decode(WESTERN.encode("utf-16"), "x", "cp1252") == WESTERN


@pytest.mark.parametrize("name", ["klingon", "hex", "rot13"])
def test_an_unknown_encoding(name):
    with pytest.raises(PartparseError, match="unknown encoding"):
        decode(b"a", "x", name)


@pytest.mark.parametrize(
    "data", [bytes(range(256)), bytes(100), b"\x89PNG\r\n\x1a\n\0\0\0\r", b"%PDF-1.7\n", b"a\nb\0"]
)
def test_binary_files(data):
    with pytest.raises(InputError, match="not text"):
        decode(data, "x")


def test_a_line_over_the_limit():
    with pytest.raises(InputError, match="x:2: this line is longer"):
        decode(b"a\n" + b"b" * (limits.MAX_LINE_BYTES + 1), "x")


def test_blocks_are_whole_numbered_lines(write):
    text = "".join(f"é{number}/CD\r\n" for number in range(1, 30_000)) + "end/NN"
    blocks = list(next(open_sources(write(text.encode("utf-16")))).blocks())
    assert len(blocks) > 3
    assert all(data.startswith(f"é{line}/".encode()) for data, line in blocks[:-1])
    assert b"".join(data for data, _ in blocks).decode() == text.replace("\r", "") + "\n"


@pytest.mark.parametrize(
    "lines",
    [
        ["a/DT b/NN\n"],
        ["a/x+b/y\r\n"],
        ["(NP (DT a) (NN b))\n"],
        ["# note\n", "(S\n", "  (NP a/NNG + b/JKS))\n"],
        ["1\ta\tDT\n", "2\tb\tNN\n", "\n"],
        ["a DT B-NP\n", "b NN I-NP\n", "\n"],
    ],
)
def test_a_sentence_from_a_pipe_does_not_wait_for_the_next(pipe, lines):
    raw = pipe([line.encode() for line in lines] * 2)
    assert [word for word, _ in next(read_sentences("-"))] == ["a", "b"]
    assert len(raw.waiting) == len(lines)
