"""The options for reading files."""

from collections.abc import Container, Mapping
from typing import Any, NamedTuple, Self

from partparse.errors import PartparseError

PROJECTIONS = ("relations", "flat")
TAG_COLUMNS = ("xpos", "upos")


class _Fields(NamedTuple):
    """The options that are items of the tuple. `ReadOptions.__new__` has their defaults."""

    format: str | None
    encoding: str | None
    skip_bad: bool
    keep_function_tags: bool
    separator: str | None
    drop_labels: tuple[str, ...]
    split_morphemes: bool
    keep_empty: bool


class ReadOptions(_Fields):
    """How to read treebanks and tagged text.

    format: a name that `--from` takes, such as "brackets" or "conllu". If `None`, it is detected
        for each file.
    encoding: a name such as "cp1252", for files without a byte-order mark. If `None`, it is
        detected for each file.
    skip_bad: log a warning for a malformed sentence and go on, instead of raising `InputError`.
    keep_function_tags: keep the label `NP-SBJ`, instead of cutting it to `NP`.
    separator: the characters that begin a function tag in a label, such as "-=". If `None`, they
        are those that are usual in the format. With "", no label is cut.
    drop_labels: the labels of phrases to replace with their children, such as `("NML",)`.
    split_morphemes: make a token of each morpheme of a Korean word in CoNLL-U.
    keep_empty: give an empty `TOP` for a tree without words, instead of passing over it.
    columns: what each column holds in a file with a token a line, such as `("word", "_", "tag")`,
        where "_" is a column to ignore. If empty, they are detected for each file.
    projection: how dependencies become phrases. "relations" builds NP, PP, VP, S and so on from
        those of Universal Dependencies, and "flat" one phrase for each head. If `None`, it is
        "relations", except in scoring a grammar, which gets the trees that it was learned from.
    tags: the column of CoNLL-U that has the tags, "xpos" or "upos". If `None`, `learn` chooses, a
        grammar gets the column that it was learned from, and otherwise it is "xpos".
    kept_tags: tags to keep whole although they seem to end in a function, such as "NN-OA". A
        grammar gets its own.
    """

    # Attributes and not items of the tuple, so that options unpack into eight values.
    columns: tuple[str, ...] = ()
    projection: str | None = None
    tags: str | None = None
    kept_tags: Container[str] = ()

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
        columns: tuple[str, ...] = columns,
        projection: str | None = None,
        tags: str | None = None,
        kept_tags: Container[str] = (),
    ) -> Self:
        for name, value, choices in (
            ("projection", projection, PROJECTIONS),
            ("tags", tags, TAG_COLUMNS),
        ):
            if value not in (None, *choices):
                raise PartparseError(f"{name} must be {' or '.join(choices)}, not {value!r}")
        self = super().__new__(
            cls,
            format,
            encoding,
            skip_bad,
            keep_function_tags,
            separator,
            drop_labels,
            split_morphemes,
            keep_empty,
        )
        self.columns, self.projection, self.tags = columns, projection, tags
        self.kept_tags = kept_tags
        return self

    def _replace(self, /, **changes: Any) -> Self:
        """Return a copy with these changes. The inherited method would lose the attributes."""
        values: dict[str, Any] = {**self._asdict(), **vars(self), **changes}
        return type(self)(**values)


DEFAULTS = ReadOptions()


def for_other_files(options: ReadOptions) -> ReadOptions:
    """Return the options for files besides the treebank, whose format and encoding may differ."""
    return options._replace(format=None, encoding=None)


def for_grammar(
    options: ReadOptions,
    projection: str | None,
    upos: Mapping[str, str] | None,
    tags: Container[str] = (),
) -> ReadOptions:
    """Return the options that read a treebank as it was read for a grammar with these settings.

    What the options state is kept. A grammar that records no projection knows only flat trees.
    """
    has_upos_tags = bool(upos) and all(tag == name for tag, name in (upos or {}).items())
    return options._replace(
        projection=options.projection or projection or "flat",
        tags=options.tags or ("upos" if has_upos_tags else None),
        kept_tags=options.kept_tags or tags,
    )
