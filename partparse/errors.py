"""The errors that partparse raises on purpose."""

from numbers import Real

_EXCERPT_LENGTH = 80


class PartparseError(ValueError):
    """An error that the user can mend. The command line prints it without a traceback."""


class InputError(PartparseError):
    """An error in a file, shown as `path:line: cause` above an excerpt.

    `cause` says what is wrong, and `path` names the file. `line` counts from 1, and is `None` for
    an error in the file as a whole. `excerpt` is the offending text, if there is any to show.
    """

    def __init__(self, cause: str, path: str, line: int | None = None, excerpt: str = "") -> None:
        # Passing every argument on lets the error travel back from a worker process.
        super().__init__(cause, path, line, excerpt)
        self.cause, self.path, self.line, self.excerpt = cause, path, line, excerpt

    def __str__(self) -> str:
        place = self.path if self.line is None else f"{self.path}:{self.line}"
        excerpt = self.excerpt.strip()
        if len(excerpt) > _EXCERPT_LENGTH:
            excerpt = excerpt[:_EXCERPT_LENGTH] + "..."
        return f"{place}: {self.cause}" + (f"\n    {excerpt}" if excerpt else "")


def check_percent(value: float, name: str) -> float:
    """Return the value as a float if it is from 0 to 100. `name` names it in the error."""
    if not isinstance(value, Real) or not 0 <= value <= 100:
        raise PartparseError(f"{name} is a percentage from 0 to 100, not {value!r}")
    return float(value)


def printable(text: str) -> str:
    """Replace the characters that could move the cursor or change the colours of a terminal."""
    return "".join(c if c.isprintable() else " " if c.isspace() else "\ufffd" for c in text)
