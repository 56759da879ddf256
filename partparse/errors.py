"""The errors that partparse raises on purpose."""

_EXCERPT_LENGTH = 80


class PartparseError(ValueError):
    """Something the user can mend. The command line prints it without a traceback."""


class InputError(PartparseError):
    """A fault in a file, shown as `file:line: cause` above an excerpt."""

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


def printable(text: str) -> str:
    """An excerpt that cannot move the cursor or change the colours of a terminal."""
    return "".join(c if c.isprintable() else " " if c.isspace() else "\ufffd" for c in text)
