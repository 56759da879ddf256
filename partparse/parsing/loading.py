"""Finding a rule file and getting its tables, from a cache if it has been compiled before."""

import hashlib
import os
import zlib
from contextlib import suppress
from pathlib import Path

from partparse.errors import InputError
from partparse.files import atomic_write
from partparse.formats import read_text
from partparse.grammar.model import Grammar
from partparse.memory import collector_paused
from partparse.parsing.tables import Tables, pack, unpack

Rules = str | os.PathLike[str]

DEFAULT_RULES = "rules/grammar.rules"
BUNDLED = ("english",)
_PACKAGE = Path(__file__).parent.parent
_WORTH_CACHING = 50_000  # characters
_CACHED_GRAMMARS = 16


def locate(rules: Rules) -> str:
    """The path of a rule file. A bundled grammar's name is a path only as `./english`."""
    if rules in BUNDLED:
        return str(_PACKAGE / "data" / f"{rules}.rules")
    path = os.fspath(rules)
    if os.path.isdir(path):
        raise InputError("this is a folder, not a rule file", path)
    return path


def load_grammar(rules: Rules, encoding: str | None = None) -> Grammar:
    """The rules themselves, for those who want to show them."""
    from partparse.grammar.reader import parse_grammar

    path = locate(rules)
    with collector_paused():
        return parse_grammar(read_text(path, encoding), path)


def load_tables(rules: Rules, encoding: str | None = None) -> Tables:
    """What the kernel needs. The cache is keyed by content, and no fault in it does harm."""
    path = locate(rules)
    text = read_text(path, encoding)
    entry = _cache_entry(text) if len(text) >= _WORTH_CACHING else None
    if entry and (tables := _fetch(entry)):
        return tables
    from partparse.grammar.reader import parse_grammar
    from partparse.parsing.compiler import compile_grammar

    with collector_paused():
        tables = compile_grammar(parse_grammar(text, path))
    if entry:
        _store(entry, tables)
    return tables


def _cache_entry(text: str) -> Path | None:
    folder = os.environ.get("PARTPARSE_CACHE")
    try:
        if folder is None:
            folder = os.path.join(
                os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "partparse"
            )
        digest = hashlib.sha256(text.encode())
        # Tables depend on the code that compiles them as much as on the rules.
        for source in sorted([*_PACKAGE.glob("grammar/*.py"), *_PACKAGE.glob("parsing/*.py")]):
            digest.update(source.read_bytes())
    except (OSError, RuntimeError):
        return None
    return Path(folder, f"{digest.hexdigest()[:32]}.tables") if folder else None


def _checksum(entry: Path, data: bytes) -> bytes:
    return zlib.crc32(data, zlib.crc32(entry.name.encode())).to_bytes(4)


def _fetch(entry: Path) -> Tables | None:
    with suppress(OSError, ValueError), open(entry, "rb") as stream:
        checksum, data = stream.read(4), stream.read()
        if checksum == _checksum(entry, data):
            return unpack(data)
    return None


def _store(entry: Path, tables: Tables) -> None:
    data = pack(tables)
    with suppress(OSError):
        with atomic_write(entry) as stream:
            stream.write(_checksum(entry, data) + data)
        for old in sorted(entry.parent.glob("*.tables"), key=os.path.getmtime)[:-_CACHED_GRAMMARS]:
            old.unlink()
