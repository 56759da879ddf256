"""What a CoNLL-U file says of a sentence besides its tree: text, lemmas, both columns of tags."""

from collections.abc import Iterable
from typing import NamedTuple

from partparse.tree import ROOT, Token, Tree


class AnnotatedWord(NamedTuple):
    """A token's row in the file. A lemma or tag that the file lacks is empty.

    `form` keeps its spaces. `space_after` is false for `SpaceAfter=No` and inside a multiword
    token, whose last word has the value of the whole.
    """

    form: str
    lemma: str
    upos: str
    xpos: str
    space_after: bool


class MultiwordToken(NamedTuple):
    """What is written for `words[start:end]`, such as "du" for "de" and "le"."""

    form: str
    start: int
    end: int


class Annotation(NamedTuple):
    """`text` is the comment `# text`, or empty. `words` has an item for each token of the tree.

    `projection` says how the phrases were made: "relations", "flat", or "" if there are no heads.
    """

    text: str
    words: tuple[AnnotatedWord, ...]
    multiword_tokens: tuple[MultiwordToken, ...]
    projection: str


class AnnotatedTree(Tree):
    """A sentence from a file of dependencies."""

    __slots__ = ("annotation",)

    def __init__(self, children: Iterable[Tree | Token], annotation: Annotation) -> None:
        super().__init__(ROOT, children)
        self.annotation = annotation
