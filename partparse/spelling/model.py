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
EDIT_TYPES = ("substitution", "insertion", "deletion", "swap", "doubling", "undoubling", "space")
SOUND_FACTORS = ("same sound", "sound 1 off", "sound 2 off", "sound 3 off")
FIRST_LETTER_FACTORS = ("same first letter", "other first letter")
FACTORS = SOUND_FACTORS + FIRST_LETTER_FACTORS
MAX_SIDES = 2000  # distinct sides of edits; the channel's table is their square

_TITLE = "partparse spelling model"
_EDIT = re.compile(r"(_|[^\s_]{1,2}) -> (_|[^\s_]{1,2})")
_LEGEND = """\
`misspelt` is the share of words that are misspelt. Each edit has its chance, in a misspelt word,
at each place where it can happen; `any` is for those not listed. The sound and the first letter
multiply the chance of the whole word. ^ and $ are the ends of a word, and _ is nothing."""


@dataclass(frozen=True)
class ErrorModel:
    """How words are mistyped. `ErrorModel()` is the uniform model from which learning starts.

    `edits` has the chance of each listed edit, in a misspelt word, at a place where it can happen.
    `defaults` has that of an unlisted edit, for each of `EDIT_TYPES`. `factors` multiply the chance
    of the whole word, and `notes` are the comments at the top of the file.
    """

    misspelt_share: float = 0.02
    defaults: dict[str, float] = field(default_factory=lambda: dict.fromkeys(EDIT_TYPES, 0.002))
    factors: dict[str, float] = field(default_factory=lambda: dict.fromkeys(FACTORS, 1.0))
    edits: dict[Edit, float] = field(default_factory=dict)
    notes: tuple[str, ...] = field(default=(), compare=False)

    def without_contexts(self) -> ErrorModel:
        """Return the model without its edits in context, which overlap the single edits."""
        return replace(self, edits={edit: p for edit, p in self.edits.items() if edit_type(edit)})

    def save(self, path: str | os.PathLike[str]) -> None:
        notes = "\n\n".join((*self.notes, _LEGEND)).split("\n")
        lines = [f"{_TITLE} {VERSION}", *(f"# {note}".rstrip() for note in notes), ""]
        lines += [f"{name}: {value:.3g}" for name, value in self._settings().items()]
        lines.append("")
        likeliest_first = sorted(self.edits, key=lambda edit: -self.edits[edit])
        for meant, typed in sorted(likeliest_first, key=lambda edit: edit[0]):
            lines.append(f"{meant or '_'} -> {typed or '_'}: {self.edits[meant, typed]:.3g}")
        with atomic_write(path) as stream:
            stream.write("\n".join([*lines, "end", ""]).encode())

    def _settings(self) -> dict[str, float]:
        """Return every number but those of the edits, under its name in the file."""
        defaults = {f"any {name}": chance for name, chance in self.defaults.items()}
        return {"misspelt": self.misspelt_share, **defaults, **self.factors}


def edit_type(edit: Edit) -> str | None:
    """Return which of `EDIT_TYPES` an edit is: ("ie", "ei") is a "swap".

    An edit with a context, or two edits in one such as ("ph", "f"), gives None.
    """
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
    """Return a model's path. `english` is the bundled model, unlike `./english`."""
    bundled = Path(__file__).parents[1] / "data" / "english.spelling"
    return str(bundled) if name == "english" else name


def load_model(name: str = "english") -> ErrorModel:
    """Load the model in a file, or the one named `english` or `uniform`."""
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
    if len({side for edit in edits for side in edit}) > MAX_SIDES:
        raise InputError(f"the edits have more than {MAX_SIDES:,} different sides", path)
    defaults = {name: settings[f"any {name}"] for name in EDIT_TYPES}
    factors = {factor: settings[factor] for factor in FACTORS}
    return ErrorModel(settings["misspelt"], defaults, factors, edits)


def _to_edit(text: str) -> Edit:
    meant, typed = text.replace("_", "").split(" -> ")
    return meant, typed


def _read_values(path: str) -> dict[str, float]:
    """Read and check the lines `name: number` of a model file."""
    lines = enumerate((" ".join(line.split()) for line in read_text(path).split("\n")), 1)
    rows = [(number, line) for number, line in lines if line and not line.startswith("#")]
    title_number, title_line = rows[0] if rows else (0, "")
    title = re.fullmatch(rf"{_TITLE} (?P<version>[1-9]\d{{0,8}})", title_line)
    if not title:
        raise InputError("this is not a spelling model; `partparse spell learn` makes one", path)
    if (version := int(title["version"])) > VERSION:
        cause = f"this model has version {version}, newer than {VERSION}; upgrade partparse"
        raise InputError(cause, path, title_number)
    last_number, last_line = rows[-1]
    if last_line != "end":
        raise InputError("this model is cut short: its last line is not `end`", path, last_number)
    settings = ErrorModel()._settings()
    values: dict[str, float] = {}
    for number, line in rows[1:-1]:
        name, _, value = line.rpartition(":")
        if name not in settings and not _is_edit(name):
            cause = "expected a setting, or an edit such as `ph -> f: 0.05`"
        elif name in values:
            cause = f"`{name}` is given twice"
        elif not 0 < _number(value) <= (most := 1e6 if name in FACTORS else 1):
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
    """Parse a number. Anything else gives 0, which is out of range on every line."""
    try:
        return float(text)
    except ValueError:
        return 0
