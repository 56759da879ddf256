import nltk
import pytest

from partparse import Tree


@pytest.fixture(scope="session")
def tree():
    """Make a tree under TOP from the brackets inside it."""
    return lambda text: Tree.from_nltk(nltk.Tree.fromstring(f"(TOP {text})"))


@pytest.fixture
def write(tmp_path):
    def write(name, *lines):
        (tmp_path / name).write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
        return tmp_path / name

    return write
