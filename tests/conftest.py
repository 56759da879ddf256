import os
from pathlib import Path

import pytest

import partparse

CHECKOUT = Path(__file__).parent.parent


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Keep the tests, and the commands they start, out of the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PARTPARSE_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def corpora():
    folder = os.environ.get("PARTPARSE_CORPORA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("set PARTPARSE_CORPORA to the folder of real corpora")
    return Path(folder)


@pytest.fixture(scope="session")
def sample_rules(tmp_path_factory):
    """The path of a grammar learned from the sample treebank."""
    path = tmp_path_factory.mktemp("rules") / "sample.rules"
    partparse.learn(CHECKOUT / "treebank", 11).save(path)
    return path


@pytest.fixture
def write_rules(tmp_path):
    """Makes a rule file from the lines between its first and its last."""

    def write(text, name="test.rules"):
        (tmp_path / name).write_text(f"partparse rules 1\n{text}\nend\n", encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty folder, which is also the working directory."""
    monkeypatch.chdir(tmp_path)
    return tmp_path


def pytest_collection_modifyitems(items):
    """Start with the long tests on real corpora, so that no worker ends alone with one."""
    items.sort(key=lambda item: "corpora" not in getattr(item, "fixturenames", ()))
