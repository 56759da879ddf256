"""Finding a rule file and getting its tables, from a cache if it has been compiled before."""

import os
import zlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from partparse.errors import InputError, PartparseError
from partparse.formats import read_text
from partparse.grammar.content import FILE_MARK
from partparse.grammar.model import Grammar
from partparse.parsing.kernel.tables import Tables, pack, unpack
from partparse.support.cache import CacheEntry
from partparse.support.memory import collector_paused

Rules = str | os.PathLike[str]
ExtraRules = Rules | Iterable[Rules] | None

DEFAULT_RULES = "rules/grammar.rules"
BUNDLED = ("english",)
NO_GRAMMAR = "none"  # for extra rules to run alone
_PACKAGE = Path(__file__).parent.parent
_MIN_CACHED_CHARACTERS = 50_000  # a shorter rule file compiles as fast as it is fetched


def locate(rules: Rules) -> str:
    """The path of a rule file. A bundled grammar's name is a path only as `./english`."""
    if rules in BUNDLED or is_no_grammar(rules):
        return str(_PACKAGE / "data" / f"{rules}.rules")
    path = os.fspath(rules)
    if os.path.isdir(path):
        raise InputError("this is a folder, not a rule file", path)
    return path


def tagger_beside(rules: Rules) -> str:
    """Where the tagger of a rule file is kept: `x.tagger` for `x.rules`, or for plain `x`."""
    return locate(rules).removesuffix(".gz").removesuffix(".rules") + ".tagger"


def is_no_grammar(rules: object) -> bool:
    """Whether `rules` is the word for no grammar, and not the name of a file that exists."""
    return rules == NO_GRAMMAR and not os.path.isfile(NO_GRAMMAR)


def is_whole_grammar(path: str, encoding: str | None = None) -> bool:
    """Whether a file begins as a rule file does, and so is not one of extra rules."""
    lines = map(str.strip, _read(path, encoding).split("\n"))
    return next((line for line in lines if line[:1] not in ("", "#")), "").startswith(FILE_MARK)


def load_extra(extra_rules: ExtraRules, encoding: str | None = None) -> dict[str, str]:
    """The text of each file of extra rules, by its path."""
    paths = [extra_rules] if isinstance(extra_rules, str | os.PathLike) else extra_rules or ()
    texts = {}
    for path in paths if isinstance(paths, Iterable) else [paths]:
        if not isinstance(path, str | os.PathLike) or " -> " in os.fspath(path):
            raise PartparseError(f"extra rules are given as paths of files, not as {path!r:.80}")
        if (name := os.fspath(path)) == "-":
            raise PartparseError("extra rules cannot come from standard input; name a file")
        if os.path.isdir(name) or not os.path.exists(name):
            raise InputError("no such file of extra rules", name)
        texts[name] = _read(name, encoding)
    return texts


def load_grammar(
    rules: Rules, encoding: str | None = None, extra: Mapping[str, str] | None = None
) -> Grammar:
    """Read a grammar's rules, to show or check them. `extra` is from `load_extra`."""
    from partparse.grammar.file.reader import parse_grammar
    from partparse.parsing.compiling.user_rules import read_extra

    path = locate(rules)
    with collector_paused():
        grammar = parse_grammar(_read(path, encoding), path)
    grammar.rules[:0] = read_extra(extra or {}, grammar.classes)
    return grammar


def with_user_rules(tables: Tables, path: str, extra: Mapping[str, str]) -> Tables:
    """Add users' rules, from the rule file at `path` and from `extra`, and warn of mistakes."""
    if not (
        extra or (tables.outline and (tables.outline["patterns"] or tables.outline["warnings"]))
    ):
        return tables
    from partparse.parsing.compiling.user_rules import add_rules

    return add_rules(tables, path, extra)


def counts_as(tables: Tables) -> dict[str, str]:
    """Map each label that users' rules let count as another to that one: `MONEY=NP` to NP."""
    return dict(tables.outline.get("counts_as", {})) if tables.outline else {}


def load_tables(rules: Rules, encoding: str | None = None) -> Tables:
    """Load the compiled tables, from the cache if possible. `with_user_rules` adds users' rules."""
    path = locate(rules)
    if rules in BUNDLED and (data := _bundled_entry(path).read(Path(path).with_suffix(".tables"))):
        return unpack(data)
    text = _read(path, encoding)
    if len(text) < _MIN_CACHED_CHARACTERS:
        return compile_text(text, path)
    entry = _entry(text)
    if data := entry.fetch():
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
    """Compile the learned rules in the text of a rule file. `path` names it in errors."""
    from partparse.grammar.file.reader import parse_grammar
    from partparse.parsing.compiling.compiler import compile_grammar
    from partparse.parsing.compiling.user_rules import outline

    with collector_paused():
        grammar = parse_grammar(text, path)
        indexed = [rule for rule in grammar.rules if not grammar.is_user_pattern(rule)]
        try:
            tables = compile_grammar(replace(grammar, rules=indexed))
        except PartparseError as error:  # it is too large
            raise InputError(str(error), path) from None
        return tables._replace(outline=outline(grammar, text))


def compile_bundled(folder: Path) -> None:
    """For the build: write the bundled grammars' tables, so that even the first run is fast."""
    for name in BUNDLED:
        tables = compile_text(read_text(locate(name)), name)
        _bundled_entry(locate(name)).write(folder / f"{name}.tables", pack(tables))


def _read(path: str, encoding: str | None) -> str:
    # The encoding may be meant for the input alone, and we write rule files in UTF-8.
    if encoding:
        with suppress(InputError):
            return read_text(path, "utf-8")
    return read_text(path, encoding)


def _bundled_entry(path: str) -> CacheEntry:
    """Keyed by a checksum of the bytes, since decoding them would be a fifth of a cold start."""
    return _entry(str(zlib.crc32(Path(path).read_bytes())))


def _entry(text: str) -> CacheEntry:
    """Tables go stale when the rules change, or the code that compiles or reads them."""
    patterns = ("heads.py", "grammar/**/*.py", "parsing/**/*.py")
    sources = [path for pattern in patterns for path in _PACKAGE.glob(pattern)]
    return CacheEntry("tables", text, sources)
