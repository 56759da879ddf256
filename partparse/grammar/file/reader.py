"""Reading the rule file, and head tables. docs/rules.md describes them."""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from partparse.errors import InputError, PartparseError
from partparse.formats.options import PROJECTIONS
from partparse.grammar.content import (
    FILE_MARK,
    FILE_VERSION,
    MAX_BIAS,
    MAX_OUTPUT,
    METHODS,
    VERIFIER_UNITS,
    VerifierWeights,
)
from partparse.grammar.features import ATTRIBUTES, DOUBTS, GUIDE_DOUBTS, VERIFIER_PLACES
from partparse.grammar.file.guide_data import read_guide
from partparse.grammar.file.notation import ARROW, split_fields, unquote
from partparse.grammar.file.rule_lines import read_rule
from partparse.grammar.file.rule_reader import RuleReader
from partparse.grammar.guide import Guide
from partparse.grammar.model import Grammar
from partparse.heads import ANY_LABEL, MODES, HeadRule, HeadTable

_is_data = re.compile("data [A-Za-z0-9+/=]+").fullmatch
_MAX_TIERS = 32
_MAX_FEATURES = 128  # so that a unit's sum fits 16 bits


def parse_grammar(text: str, path: str) -> Grammar:
    """Read a grammar from the text of a rule file. `path` names the file in errors."""
    lines = text.split("\n")
    rows = list(_split_lines(lines))
    version = _read_version(rows, path)
    body = rows[1:]
    settings = _SettingsReader()
    number = 0  # of the line that an error would be reported at
    with _errors_at_line(path, lines, lambda: number):
        for number, fields in body:
            if ARROW not in fields:
                settings.read(fields, number)
        grammar = settings.grammar
        grammar.version = version
        # Rules come after the settings, since reading them needs the classes.
        reader = RuleReader(grammar.classes, patterns=version > 1)
        for number, fields in body:
            if ARROW in fields:
                grammar.rules.append(read_rule(reader, fields, lines[number - 1], path, number))
        number = settings.guide_line
        grammar.guide = settings.guide()
        number = settings.verifier_line
        grammar.verifier = settings.verifier()
    return grammar


def parse_heads(text: str, path: str, name: str) -> HeadTable:
    """Read a head table, and call it `name`. `path` names the file in errors.

    Its lines are the `head` lines of a rule file, with or without that keyword.
    """
    lines = text.split("\n")
    settings = _SettingsReader()
    number = 0  # of the line that an error would be reported at
    with _errors_at_line(path, lines, lambda: number):
        for number, fields in _split_lines(lines):
            settings.read(fields if fields[0] == "head" else ["head", *fields], number)
    if not settings.grammar.heads.rules:
        raise InputError("no head rules found; a line looks like: NP last NN NNS", path)
    return settings.grammar.heads._replace(name=name)


def _split_lines(lines: list[str]) -> Iterator[tuple[int, list[str]]]:
    """Yield the number and the fields of each line that has any."""
    for number, line in enumerate(lines, 1):
        if _is_data(line):  # the guide has megabytes of these, so skip the slower split
            yield number, ["data", line[5:]]
        elif fields := split_fields(line):
            yield number, fields


@contextmanager
def _errors_at_line(path: str, lines: list[str], number: Callable[[], int]) -> Iterator[None]:
    """Turn an error into an `InputError` at the line that `number()` then returns."""
    try:
        yield
    except InputError:
        raise
    except PartparseError as error:
        raise InputError(str(error), path, number(), lines[number() - 1]) from None


def _read_version(rows: list[tuple[int, list[str]]], path: str) -> int:
    """Check the file's first line and its `end` line, and return its format version."""
    number, fields = rows[0] if rows else (1, [])
    *mark, version = fields or [""]
    if " ".join(mark) != FILE_MARK or not (version.isascii() and version.isdigit()):
        cause = f"this is not a rule file: it should begin with `{FILE_MARK} {FILE_VERSION}`"
        if ARROW in fields:
            cause += "; give a file of rules alone to --extra-rules, over a grammar or --rules none"
        raise InputError(cause, path, number)
    if version not in map(str, range(1, FILE_VERSION + 1)):
        cause = (
            f"this rule file has format version {version[:20]}, and this partparse reads up to "
            f"version {FILE_VERSION}; upgrade to a newer partparse"
        )
        raise InputError(cause, path, number)
    if not any(fields == ["end"] for _, fields in reversed(rows)):
        last_number, _ = rows[-1]
        raise InputError("this rule file is cut off: its `end` line is missing", path, last_number)
    return int(version)


class _SettingsReader:
    """Reads the lines that are not rules. Each is a keyword and its values."""

    def __init__(self) -> None:
        self.grammar = Grammar([], HeadTable("none", {}))
        # Where each begins, or 0 if the file has none.
        self.verifier_line = self.guide_line = 0
        self._guide_header: list[str] = []
        self._guide_data: list[str] = []
        self._network: dict[str, list[float]] = {}  # the verifier's numbers, by their keyword
        self._weights: dict[tuple[str, str], dict[str, bytes]] = {}

    def read(self, fields: list[str], line: int) -> None:
        keyword, *values = fields
        if keyword in ("verifier", "bias", "output", "weight"):
            self.verifier_line = self.verifier_line or line
        if keyword in ("guide", "data"):
            self.guide_line = self.guide_line or line
        match keyword, values:
            case "data", [_, *_]:
                self._guide_data += values
            case "guide", [_, _] if not self._guide_header:
                self._guide_header = values
            case "weight", [place, attribute, weights, value]:
                self._read_weight(place, attribute, weights, value)
            case "method", [method] if method in METHODS:
                self.grammar.method = method
            case "theta", [theta]:
                self.grammar.theta = _number(theta, 0, 100)
            case "precisions", _ if all(pair.count(":") == 1 for pair in values):
                pairs = ([_number(n, 0, 100) for n in pair.split(":")] for pair in values)
                self.grammar.thetas = tuple(
                    sorted((precision, theta) for precision, theta in pairs)
                )
            case "tiers", _ if len(values) <= _MAX_TIERS:
                self.grammar.tiers = tuple(sorted(_number(limit, 0, 100) for limit in values))
            case "tags", _:
                self.grammar.tags += tuple(map(unquote, values))
            case "projection", [projection] if projection in PROJECTIONS:
                self.grammar.projection = projection
            case "upos", [upos, *tags] if tags:
                self.grammar.upos |= dict.fromkeys(map(unquote, tags), upos)
            case "class", [_, _, *_]:
                self._read_class(*map(unquote, values))
            case "heads", [name]:
                self.grammar.heads = self.grammar.heads._replace(name=unquote(name))
            case "head", [label, mode, *labels] if mode in MODES:
                rules = self.grammar.heads.rules
                label = label if label == ANY_LABEL else unquote(label)
                rules[label] = (*rules.get(label, ()), HeadRule(mode, tuple(map(unquote, labels))))
            case "verifier", [_, _] | [_, _, _]:
                self._network[keyword] = [_number(value, -1e6, 1e6) for value in values]
            case "bias" | "output", _ if len(values) == VERIFIER_UNITS:
                limit = MAX_BIAS if keyword == "bias" else MAX_OUTPUT
                self._network[keyword] = [_number(value, -limit, limit) for value in values]
            case "end", []:
                pass
            case _:
                raise PartparseError(_USAGE.get(keyword, _NO_SETTING))

    def guide(self) -> Guide | None:
        if not self.guide_line:
            return None
        if not self._guide_header:
            raise PartparseError("the guide's `data` lacks its `guide` line")
        version, checksum = self._guide_header
        return read_guide(version, checksum, self._guide_data)

    def verifier(self) -> VerifierWeights | None:
        if not self.verifier_line:
            return None
        if len(self._network) < 3 or not self._weights:
            raise PartparseError("the verifier needs its verifier, bias, output and weight lines")
        bias, output = (tuple(map(int, self._network[name])) for name in ("bias", "output"))
        verifier = VerifierWeights(self._weights, bias, output, *self._network["verifier"])
        uses_guide = verifier.lean or any(name in GUIDE_DOUBTS for _, name in self._weights)
        if uses_guide and not self.grammar.guide:
            raise PartparseError(
                "this verifier needs the guide, which is missing; restore its lines, or learn "
                "again with --guide none"
            )
        return verifier

    def _read_class(self, name: str, *tags: str) -> None:
        classes = self.grammar.classes
        taken = {other for known, members in classes.items() for other in (known, *members)}
        for tag in (name, *tags):
            if tag in taken or not tag:
                raise PartparseError(f"{tag} is named twice in the classes")
            taken.add(tag)
        classes[name] = tags

    def _read_weight(self, place: str, attribute: str, digits: str, value: str) -> None:
        if (place, attribute) not in self._weights:
            if place not in VERIFIER_PLACES or attribute not in (*ATTRIBUTES, *DOUBTS):
                raise PartparseError(f"the verifier has no feature `{place} {attribute}`")
            if len(self._weights) == _MAX_FEATURES:
                raise PartparseError(f"a verifier has at most {_MAX_FEATURES} features")
            self._weights[place, attribute] = {}
        try:
            weights = bytes.fromhex(digits)
        except ValueError:
            weights = b""
        if len(weights) != VERIFIER_UNITS:
            raise PartparseError(_USAGE["weight"])
        self._weights[place, attribute][unquote(value)] = weights


def _number(text: str, low: float, high: float) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not low <= number <= high:
        raise PartparseError(f"expected a number from {low:g} to {high:g}, got {text}")
    return number


_DIGITS = 2 * VERIFIER_UNITS  # on a `weight` line: a byte for each hidden unit
_NO_SETTING = "expected a setting, or a rule with spaces around its arrow, such as: IN NP -> PP"
_USAGE = {
    "method": f"expected `method` and one of {', '.join(METHODS)}",
    "projection": f"expected `projection` and one of {', '.join(PROJECTIONS)}",
    "upos": "expected `upos`, a universal part of speech such as NOUN, and its tags",
    "theta": "expected `theta` and a percentage",
    "tiers": f"expected `tiers` and at most {_MAX_TIERS} percentages",
    "class": "expected `class`, its name and its tags",
    "heads": "expected `heads` and the name of the table",
    "head": f"a head rule is a label, one of {', '.join(MODES)}, and the labels of children",
    "verifier": "expected `verifier` and two or three numbers",
    "precisions": "expected `precisions` and pairs of a precision and its θ, such as 95:20",
    "guide": "expected one `guide` line, with a version and a checksum",
    "data": "the guide is damaged: this `data` line is empty",
    "bias": f"expected `bias` and {VERIFIER_UNITS} numbers",
    "output": f"expected `output` and {VERIFIER_UNITS} numbers",
    "weight": f"expected `weight`, a place, an attribute, {_DIGITS} hex digits and a value",
}
