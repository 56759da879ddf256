"""The error model, and the text file that holds it."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, field, replace
from pathlib import Path

from partparse.errors import InputError, printable
from partparse.formats import read_text
from partparse.support.files import atomic_write

Edit = tuple[str, str]  # the letters meant and the letters typed

VERSION = 1
UNIFORM = "uniform"  # the name of the model that has no file
KINDS = ("substitution", "insertion", "deletion", "swap", "doubling", "undoubling", "space")
SOUNDS = ("same sound", "sound 1 off", "sound 2 off", "sound 3 off")
FIRST = ("same first letter", "other first letter")
MOST_PIECES = 2000  # distinct sides of edits; the channel's table is their square

_TITLE = "partparse spelling model"
_EDIT = re.compile(r"(_|[^\s_]{1,2}) -> (_|[^\s_]{1,2})")
_GUIDE = """\
`misspelt` is the share of words that are misspelt. Each edit has its chance, in a misspelt word,
at each place where it can happen; `any` is for those not listed. The sound and the first letter
multiply the chance of the whole word. ^ and $ are the ends of a word, and _ is nothing."""


@dataclass(frozen=True)
class ErrorModel:
    """How words are mistyped. The defaults are the uniform costs from which learning starts."""

    misspelt: float = 0.02
    general: dict[str, float] = field(default_factory=lambda: dict.fromkeys(KINDS, 0.002))
    factors: dict[str, float] = field(default_factory=lambda: dict.fromkeys(SOUNDS + FIRST, 1.0))
    edits: dict[Edit, float] = field(default_factory=dict)
    notes: tuple[str, ...] = field(default=(), compare=False)

    def chance(self, edit: Edit) -> float:
        """The chance of an edit in a misspelt word, at a place where it can happen."""
        return self.edits.get(edit) or self.general.get(kind_of(edit) or "", 0.0)

    def without_contexts(self) -> ErrorModel:
        """Only the single edits. Those in context overlap, so their chances do not add up."""
        return replace(self, edits={edit: p for edit, p in self.edits.items() if kind_of(edit)})

    def save(self, path: str | os.PathLike[str]) -> None:
        notes = "\n\n".join((*self.notes, _GUIDE)).split("\n")
        lines = [f"{_TITLE} {VERSION}", *(f"# {note}".rstrip() for note in notes), ""]
        lines += [f"{name}: {value:.3g}" for name, value in self._settings().items()]
        lines.append("")
        for (meant, typed), chance in sorted(self.edits.items(), key=lambda e: (e[0][0], -e[1])):
            lines.append(f"{meant or '_'} -> {typed or '_'}: {chance:.3g}")
        with atomic_write(path) as stream:
            stream.write("\n".join([*lines, "end", ""]).encode())

    def _settings(self) -> dict[str, float]:
        general = {f"any {kind}": chance for kind, chance in self.general.items()}
        return {"misspelt": self.misspelt, **general, **self.factors}


def kind_of(edit: Edit) -> str | None:
    """Which of `KINDS` an edit is; `None` for one with a context, or for two edits in one."""
    meant, typed = edit
    match len(meant), len(typed):
        case 1, 1:
            return "substitution"
        case 0, 1:
            return "insertion"
        case 1, 0:
            return "space" if meant == " " else "deletion"
        case 2, 2 if meant == typed[::-1]:
            return "swap"
        case 1, 2 if meant * 2 == typed:
            return "doubling"
        case 2, 1 if meant == typed * 2:
            return "undoubling"
    return None


def locate_model(name: str) -> str:
    """The path of a model. The bundled model's name is a path only as `./english`."""
    bundled = Path(__file__).parents[1] / "data" / "english.spelling"
    return str(bundled) if name == "english" else name


def load_model(name: str = "english") -> ErrorModel:
    """The model in a file, or the one named `english` or `uniform`."""
    if name == UNIFORM:
        return ErrorModel()
    path = locate_model(name)
    values = _read_values(path)
    settings = {}
    for setting in ErrorModel()._settings():
        if setting not in values:
            raise InputError(f"the line `{setting}: NUMBER` is missing", path)
        settings[setting] = values.pop(setting)
    edits = {_to_edit(text): chance for text, chance in values.items()}
    if len({piece for edit in edits for piece in edit}) > MOST_PIECES:
        raise InputError(f"the edits have more than {MOST_PIECES:,} different sides", path)
    general = {kind: settings[f"any {kind}"] for kind in KINDS}
    factors = {factor: settings[factor] for factor in SOUNDS + FIRST}
    return ErrorModel(settings["misspelt"], general, factors, edits)


def _to_edit(text: str) -> Edit:
    meant, typed = text.replace("_", "").split(" -> ")
    return meant, typed


def _read_values(path: str) -> dict[str, float]:
    lines = enumerate((" ".join(line.split()) for line in read_text(path).split("\n")), 1)
    rows = [(number, line) for number, line in lines if line and not line.startswith("#")]
    title = re.fullmatch(rf"{_TITLE} ([1-9]\d{{0,8}})", rows[0][1]) if rows else None
    if not title:
        raise InputError("this is not a spelling model; `partparse spell learn` makes one", path)
    if int(title[1]) > VERSION:
        cause = f"this model has version {title[1]}, newer than {VERSION}; upgrade partparse"
        raise InputError(cause, path, rows[0][0])
    if rows[-1][1] != "end":
        raise InputError("this model is cut short: its last line is not `end`", path, rows[-1][0])
    settings = ErrorModel()._settings()
    values: dict[str, float] = {}
    for number, line in rows[1:-1]:
        name, _, value = line.rpartition(":")
        if name not in settings and not _is_edit(name):
            cause = "expected a setting, or an edit such as `ph -> f: 0.05`"
        elif name in values:
            cause = f"`{name}` is given twice"
        elif not 0 < _number(value) <= (most := 1e6 if name in SOUNDS + FIRST else 1):
            cause = f"expected a number above 0 and at most {most:,.0f}"
        else:
            values[name] = float(value)
            continue
        raise InputError(cause, path, number, printable(line))
    return values


def _is_edit(text: str) -> bool:
    if not _EDIT.fullmatch(text):
        return False
    meant, typed = _to_edit(text)
    same_marks = all(meant.count(mark) == typed.count(mark) for mark in "^$")
    return meant != typed and same_marks and bool((meant and typed) or len(meant + typed) == 1)


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return 0
