"""A stored teacher of 80 KB, whose encoder also serves to tune new ones in a second."""

from pathlib import Path

from click.testing import CliRunner

from partparse.cli import partparse

DATA = Path(__file__).parents[1] / "data"
NEWS = DATA.parents[1] / "treebank/news.mrg"
TEACHER = DATA / "teacher-1"
TINY = (NEWS, "--encoder", TEACHER, "--passes", 3)
MINILM = "sentence-transformers/all-MiniLM-L6-v2"


def run(*arguments, input=None):
    return CliRunner().invoke(partparse, ["teach", "-j1", *map(str, arguments)], input)


def teach(*arguments, input=None):
    """Run a command that must succeed, and return what it prints."""
    result = run(*arguments, input=input)
    assert result.exit_code == 0, result.exception
    return result.stdout


def refusal(*arguments):
    """Run a command that must fail and leave nothing behind, and return its message."""
    before = set(Path().iterdir())
    error = run(*arguments).exception
    assert isinstance(error, ValueError) and type(error).__module__ == "partparse.errors", error
    assert set(Path().iterdir()) == before
    return str(error).split("\n    ")[0]
