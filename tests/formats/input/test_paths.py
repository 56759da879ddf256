import gzip
import io
import zipfile

import pytest

from partparse import InputError, PartparseError
from partparse.formats import read_sentences, read_text, read_trees
from partparse.formats.input import limits

FILES = {
    "b.mrg": b"(NP (NN four))",
    "a/z.mrg.gz": gzip.compress(b"(NP (NN two))\n") + gzip.compress(b"(NP (NN three))"),
    "a/y.iob": b"one NN B-NP",
    "empty.mrg": b"",
    "README.txt": b"About",
    "LICENSE": b"Terms",
    ".hidden/c.mrg": b"(NP (NN no))",
}


def words(paths):
    return [tree.tokens()[0].word for tree in read_trees(paths)]


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


@pytest.mark.parametrize("packed", [False, True])
def test_a_folder_or_archive_is_read_in_sorted_order(write, tmp_path, caplog, packed):
    caplog.set_level("INFO")
    for name, data in ({"corpus.zip": zipped(FILES)} if packed else FILES).items():
        write(data, name)
    assert words(tmp_path) == ["one", "two", "three", "four"]
    assert all(name in caplog.text for name in ("README.txt", "LICENSE", ".hidden"))


def test_paths_are_read_in_the_order_given_whatever_their_names(write):
    assert words([write("(X (N b))", "README"), str(write("(X (N a))", ".a"))]) == ["b", "a"]


def test_a_loop_of_links(write, tmp_path):
    write("(X (N a))", "sub/a.mrg")
    (tmp_path / "sub/loop").symlink_to(tmp_path)
    assert words(tmp_path) == ["a"]


def test_a_missing_path_shows_before_anything_is_read(write, tmp_path):
    with pytest.raises(InputError, match="nothing: no such file"):
        next(read_trees([write("(X (N a))"), tmp_path / "nothing"]))
    with pytest.raises(InputError, match="nothing: no such file"):
        read_text(tmp_path / "nothing")
    with pytest.raises(PartparseError, match="expected a path"):
        next(read_trees(3))


def test_an_error_names_the_file_in_the_archive(write):
    with pytest.raises(InputError, match=r"input/a/b\.mrg:2: "):
        words(write(zipped({"a/b.mrg": "(X (N a))\n(X"})))


def test_archives_on_standard_input(pipe):
    pipe([gzip.compress(b"(X (N a))")])
    assert words("-") == ["a"]
    pipe([zipped(FILES)])
    with pytest.raises(InputError, match="give its path"):
        words("-")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (gzip.compress(b"(X (N a))\n")[:-5], "cut short"),
        (gzip.compress(b"(X (N a))\n")[:-8] + bytes(8), "damaged"),
        (zipped(FILES)[:-30], "damaged"),
        (gzip.compress(bytes(257) + b"ustar" + bytes(250)), "unpack it first"),
    ],
    ids=["cut gzip", "wrong checksum", "cut zip", "tar"],
)
def test_unusable_archives(refusal, data, cause):
    assert cause in refusal(data).cause


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: zipped({"a": data})])
@pytest.mark.parametrize("limit", ["MAX_UNPACKED_BYTES", "RATIO_APPLIES_FROM_BYTES"])
def test_unpacking_is_limited(write, monkeypatch, pack, limit):
    monkeypatch.setattr(limits, limit, 1 << 17)
    with pytest.raises(InputError, match="more than the limit"):
        list(read_sentences(write(pack(b"a/DT\n" * 400_000))))
