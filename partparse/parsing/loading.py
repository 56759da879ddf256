"""Finding a rule file and getting its tables, from a cache if it has been compiled before."""

import os
from contextlib import suppress
from pathlib import Path

from partparse.cache import Entry
from partparse.errors import InputError
from partparse.formats import read_text
from partparse.grammar.model import Grammar
from partparse.memory import collector_paused
from partparse.parsing.kernel.tables import Tables, pack, unpack

Rules = str | os.PathLike[str]

DEFAULT_RULES = "rules/grammar.rules"
BUNDLED = ("english",)
_PACKAGE = Path(__file__).parent.parent
_WORTH_CACHING = 50_000  # characters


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
        return parse_grammar(_read(path, encoding), path)


def load_tables(rules: Rules, encoding: str | None = None) -> Tables:
    """What the kernel needs."""
    path = locate(rules)
    text = _read(path, encoding)
    if len(text) < _WORTH_CACHING:
        return compile_text(text, path)
    entry = _entry(text)
    shipped = entry.read(Path(path).with_suffix(".tables")) if rules in BUNDLED else None
    if data := shipped or entry.fetch():
        return unpack(data)
    tables = compile_text(text, path)
    entry.store(pack(tables))
    return tables


def warm_cache(rules: Rules) -> None:
    """Compile a new rule file now, so that the first parse starts as fast as later ones."""
    if os.path.isfile(rules):
        with suppress(InputError):
            load_tables(os.path.abspath(rules))


def compile_text(text: str, path: str) -> Tables:
    from partparse.grammar.reader import parse_grammar
    from partparse.parsing.compiler import compile_grammar

    with collector_paused():
        return compile_grammar(parse_grammar(text, path))


def compile_bundled(folder: Path) -> None:
    """For the build: write the bundled grammars' tables, so that even the first run is fast."""
    for name in BUNDLED:
        text = read_text(locate(name))
        _entry(text).write(folder / f"{name}.tables", pack(compile_text(text, name)))


def _read(path: str, encoding: str | None) -> str:
    # The encoding may be meant for the input alone, and we write rule files in UTF-8.
    if encoding:
        with suppress(InputError):
            return read_text(path, "utf-8")
    return read_text(path, encoding)


def _entry(text: str) -> Entry:
    sources = [*_PACKAGE.glob("grammar/*.py"), *_PACKAGE.glob("parsing/**/*.py")]
    return Entry("tables", text, sources)
