import shutil

import pytest

from partparse import Parser
from partparse.parsing import loading
from partparse.parsing.kernel.tables import pack

SENTENCE = [("the", "DT"), ("dog", "NN")]


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("PARTPARSE_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def test_a_second_load_compiles_nothing(cache, sample_rules, monkeypatch):
    first = pack(loading.load_tables(sample_rules))
    monkeypatch.delattr(loading, "compile_text")
    assert pack(loading.load_tables(sample_rules)) == first


def test_an_edit_of_the_same_size_and_time_takes_effect(cache, sample_rules, tmp_path):
    path = tmp_path / "edited.rules"
    for label in "AB":
        path.write_bytes(sample_rules.read_bytes() + f"DT NN -> {label}\n".encode())
        shutil.copystat(sample_rules, path)
        assert label in [span.label for span in Parser(path).parse(SENTENCE).spans()]


@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[:-9], lambda data: data[:-99] + b"\x07" + data[-98:]],
)
def test_a_damaged_entry_is_rebuilt(cache, sample_rules, damage):
    expected = pack(loading.load_tables(sample_rules))
    (entry,) = cache.iterdir()
    whole = entry.read_bytes()
    entry.write_bytes(damage(whole))
    assert pack(loading.load_tables(sample_rules)) == expected
    assert entry.read_bytes() == whole


def test_a_cache_that_cannot_be_written_does_no_harm(cache, sample_rules):
    cache.write_text("a file where the folder should be")
    assert Parser(sample_rules, theta=100).parse(SENTENCE).spans()


def test_the_build_gives_bundled_grammars_their_tables(cache, sample_rules, tmp_path, monkeypatch):
    monkeypatch.setattr(loading, "locate", lambda _: str(tmp_path / "english.rules"))
    shutil.copy(sample_rules, tmp_path / "english.rules")
    loading.compile_bundled(tmp_path)
    assert Parser("english").theta == 11
    assert not cache.exists()
    (tmp_path / "english.rules").write_bytes(sample_rules.read_bytes() + b"theta 12\n")
    assert Parser("english").theta == 12
