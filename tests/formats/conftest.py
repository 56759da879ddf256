import io
import sys

import pytest

from partparse import InputError
from partparse.formats import ReadOptions, open_sources


@pytest.fixture
def write(tmp_path):
    def write(content, name="input"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def read(write):
    """The trees of a file with this content, as text. Tagged text gives flat trees."""

    def read(content, **options):
        sources = open_sources(write(content), ReadOptions(**options))
        return [str(tree) for source in sources for _, tree in source.numbered_trees(flat=True)]

    return read


@pytest.fixture
def refusal(read):
    """The error that a file with this content gives."""

    def refusal(content, **options):
        with pytest.raises(InputError) as caught:
            read(content, **options)
        assert caught.value.path.endswith("input")
        return caught.value

    return refusal


class SlowPipe(io.RawIOBase):
    """Gives one piece a read, and keeps those that nobody has asked for yet in `waiting`."""

    def __init__(self, pieces):
        self.waiting = list(pieces)

    def readable(self):
        return True

    def readinto(self, buffer):
        piece = self.waiting.pop(0) if self.waiting else b""
        buffer[: len(piece)] = piece
        return len(piece)


@pytest.fixture
def pipe(monkeypatch):
    def pipe(pieces):
        raw = SlowPipe(pieces)
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(raw)))
        return raw

    return pipe
