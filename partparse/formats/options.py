"""The choices that a user has in reading."""

from typing import Any, NamedTuple, Self


class _Fields(NamedTuple):
    format: str | None = None
    encoding: str | None = None
    skip_bad: bool = False
    keep_function_tags: bool = False
    separator: str | None = None
    drop_labels: tuple[str, ...] = ()
    split_morphemes: bool = False
    keep_empty: bool = False


class ReadOptions(_Fields):
    """How to read treebanks and tagged text.

    format: a name that `--from` takes; detected for each file if `None`.
    encoding: for files without a byte-order mark; detected if `None`.
    skip_bad: report a malformed sentence and go on, instead of raising `InputError`.
    keep_function_tags: keep `NP-SBJ` apart from `NP`.
    separator: the characters that begin a function tag; the format's own if `None`.
    drop_labels: phrases to replace with their children.
    split_morphemes: make a token of each morpheme of a Korean word in CoNLL-U.
    keep_empty: give an empty `TOP` for a tree without words, instead of passing over it.
    columns: what each column holds, as in `("word", "lemma", "tag")`; detected if empty.
    """

    columns: tuple[str, ...] = ()  # no field, so that options still unpack into eight values

    def __new__(
        cls,
        format: str | None = None,
        encoding: str | None = None,
        skip_bad: bool = False,
        keep_function_tags: bool = False,
        separator: str | None = None,
        drop_labels: tuple[str, ...] = (),
        split_morphemes: bool = False,
        keep_empty: bool = False,
        columns: tuple[str, ...] = (),
    ) -> Self:
        labels = keep_function_tags, separator, drop_labels
        self = super().__new__(
            cls, format, encoding, skip_bad, *labels, split_morphemes, keep_empty
        )
        self.columns = columns
        return self

    def _replace(self, /, **changes: Any) -> Self:
        values: dict[str, Any] = {**self._asdict(), "columns": self.columns, **changes}
        return type(self)(**values)


DEFAULTS = ReadOptions()


def for_other_files(options: ReadOptions) -> ReadOptions:
    """The format and encoding that the user named are the treebank's, and others may differ."""
    return options._replace(format=None, encoding=None)
