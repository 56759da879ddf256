"""What a CoNLL-U file says of a sentence besides its tree: text, lemmas, both columns of tags."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import count
from typing import NamedTuple

from partparse.phrases.word_classes import TagSet
from partparse.tree import ROOT, Token, Tree

_UPOS = "ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X"
UPOS = frozenset([*_UPOS.split(), "CONJ"])  # version 1 has CONJ for CCONJ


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

    @property
    def tag_set(self) -> TagSet:
        """The parts of speech and lemmas by which its chunks and clauses are read."""
        pairs = list(zip(self.tokens(), self.annotation.words, strict=True))
        lemmas = {(word, tag): annotated.lemma for (word, tag), annotated in pairs}
        classes = {tag: annotated.upos for (_, tag), annotated in pairs if annotated.upos}
        return TagSet("upos" if classes else "unknown", classes, lambda *token: lemmas.get(token))


def projection_of(trees: Iterable[Tree]) -> str | None:
    """Return the projection that made most of the trees, or `None` if none were dependencies."""
    counts = Counter(
        tree.annotation.projection for tree in trees if isinstance(tree, AnnotatedTree)
    )
    del counts[""]
    return max(counts, key=counts.__getitem__, default=None)


def use_upos(tree: AnnotatedTree) -> None:
    """Replace each token's tag with its UPOS, where it has one."""
    words = iter(tree.annotation.words)
    unclosed: list[tuple[Tree, Iterator[int]]] = []  # each phrase, and its children's indices
    for node in tree.walk():
        if node is None:
            unclosed.pop()
            continue
        if unclosed:
            parent, indices = unclosed[-1]
            index = next(indices)
        if isinstance(node, Tree):
            unclosed.append((node, count()))
        elif (upos := next(words).upos) in UPOS:
            parent.children[index] = Token(node.word, upos)
