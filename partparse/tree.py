"""Tokens and trees. Nothing here recurses, so depth is no limit."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import TYPE_CHECKING, Any, NamedTuple

from partparse.errors import PartparseError, check_percent

if TYPE_CHECKING:
    from partparse.phrases.flat import FlatParse
    from partparse.phrases.model import Bracket, Clause, Labels, Phrase, SourceText
    from partparse.phrases.word_classes import TagSet

ROOT = "TOP"


class Token(NamedTuple):
    """A word and its part-of-speech tag."""

    word: str
    tag: str

    def __str__(self) -> str:
        gap = " " if self.word.endswith("\\") else ""  # NLTK takes `\)` for an escape
        return f"({escape(self.tag)} {escape(self.word)}{gap})"


class Span(NamedTuple):
    """A phrase over `tokens[start:end]`. `Tree` explains the last three fields."""

    label: str
    start: int
    end: int
    confidence: float | None = None
    rule: int | None = None
    underspecified: bool = False


class Tree:
    """A phrase. A sentence is a tree labelled `TOP`, which is a wrapper and not a phrase.

    `children` are its phrases and tokens, left to right.

    The parser also sets `confidence` (the chance that the bracket is right), `rule` (the line of
    the rule that built it) and `underspecified` (structure inside it was left open). Trees are
    equal when their labels and tokens are.

    `head_child` is not public: the index of the head that the treebank marks or the parser chose.
    """

    __slots__ = ("children", "confidence", "head_child", "label", "rule", "underspecified")

    def __init__(
        self,
        label: str,
        children: Iterable[Tree | Token] = (),
        confidence: float | None = None,
        rule: int | None = None,
        underspecified: bool = False,
    ) -> None:
        self.label = label
        self.children = list(children)
        self.confidence = confidence
        self.rule = rule
        self.underspecified = underspecified
        self.head_child: int | None = None

    def walk(self) -> Iterator[Tree | Token | None]:
        """Yield the nodes in the order of the bracket notation, with `None` for a closing bracket.

        `(NP (DT a) (NN dog))` gives the NP, its two tokens, and `None`.
        """
        stack: list[Tree | Token | None] = [self]
        while stack:
            node = stack.pop()
            yield node
            if isinstance(node, Tree):
                stack.append(None)
                stack.extend(reversed(node.children))

    def tokens(self) -> list[Token]:
        """The tokens, left to right."""
        return [node for node in self.walk() if isinstance(node, Token)]

    def spans(self) -> list[Span]:
        """The phrases below this node, in the order in which their brackets open."""
        phrases: list[Tree] = []
        edges: list[list[int]] = []
        unclosed: list[list[int]] = []
        position = 0
        for node in self.walk():
            if node is None:
                unclosed.pop().append(position)
            elif isinstance(node, Tree):
                phrases.append(node)
                edges.append([position])
                unclosed.append(edges[-1])
            else:
                position += 1
        return [
            Span(node.label, start, end, node.confidence, node.rule, node.underspecified)
            for node, (start, end) in zip(phrases[1:], edges[1:], strict=True)
        ]

    @property
    def head(self) -> Token | None:
        """The head word: the parser's, or the treebank's, or else by the rules for Penn labels."""
        node: Tree | Token = self
        while isinstance(node, Tree):
            if not node.children:
                return None
            node = node.children[_head_child(node)]
        return node

    def phrases(
        self,
        label: Labels = None,
        *,
        base: bool = False,
        outermost: bool = False,
        match: str | None = None,
    ) -> list[Phrase]:
        """The phrases below this node, with their text and head, in the order in which they open.

        label: only phrases with this label, or one of these. The default is all.
        base: only those that have no phrase of their own label inside.
        outermost: leave out those inside another that is listed.
        match: only those that fit this tgrep pattern, such as "NP > PP".
        """
        from partparse.phrases.model import Phrase, PhraseFilter, read_labels
        from partparse.phrases.rows import make_rows, select

        matches = None
        if match is not None:
            from partparse.phrases.tgrep import find_matches

            matches = find_matches(match, self.to_nltk())
        wanted = PhraseFilter(read_labels(label), base, outermost)
        if (tag_set := getattr(self, "tag_set", None)) and tag_set.counts_as:
            wanted = wanted.counting(tag_set.counts_as)
        chosen = select(brackets_of(self), wanted, matches)
        with_words = [bracket for bracket in chosen if _has_words(bracket)]
        return list(map(Phrase._make, make_rows(with_words, self._source_text())))

    def chunks(self, *, verbs: bool = False, theta: float | None = None) -> list[Phrase]:
        """The noun chunks, such as "the phone's battery", left to right. They never overlap.

        verbs: also give verb groups such as "has not been repaired", with the label VG.
        theta: leave out those whose chance of being wrong is above this percentage. It is apart
            from the parser's θ, and the default favours finding chunks.
        """
        from partparse.phrases.chunk_rows import chunk_rows
        from partparse.phrases.model import DEFAULT_THETA, Phrase

        theta = DEFAULT_THETA if theta is None else check_percent(theta, "θ")
        return list(map(Phrase._make, chunk_rows(flatten(self), theta, verbs)))

    def clauses(self, *, theta: float | None = None) -> list[Clause]:
        """Each main verb with its subject, object or complement. `theta` is as for `chunks`."""
        from partparse.phrases.chunk_rows import clause_rows
        from partparse.phrases.model import DEFAULT_THETA, Clause

        theta = DEFAULT_THETA if theta is None else check_percent(theta, "θ")
        return list(map(Clause._make, clause_rows(flatten(self), theta)))

    def _source_text(self) -> SourceText:
        """The sentence as typed. A tree that has no text gives its words, joined by spaces."""
        from partparse.phrases.model import SourceText

        words = [token.word for token in self.tokens()]
        starts = array("i", accumulate((len(word) + 1 for word in words), initial=0))
        ends = array("i", [start - 1 for start in starts[1:]])
        return SourceText(" ".join(words), starts, ends, [(0, len(words), None, None, None)])

    def to_nltk(self) -> Any:
        """This tree as an `nltk.Tree` with a preterminal over each word."""
        import nltk

        stack: list[Any] = [[]]
        for node in self.walk():
            if node is None:
                stack.pop()
            elif isinstance(node, Tree):
                stack[-1].append(nltk.Tree(node.label, []))
                stack.append(stack[-1][-1])
            else:
                stack[-1].append(nltk.Tree(node.tag, [node.word]))
        return stack[0][0]

    @staticmethod
    def from_nltk(tree: Any) -> Tree:
        """Convert an `nltk.Tree` whose leaves are preterminals or `(word, tag)` pairs."""
        holder = Tree(ROOT)
        stack = [(tree, holder)]
        while stack:
            node, parent = stack.pop()
            if isinstance(node, tuple) and len(node) == 2:
                parent.children.append(Token(*node))
            elif not hasattr(node, "label"):
                raise PartparseError(f"expected an nltk.Tree with a tag on each word, got {node!r}")
            elif len(node) == 1 and isinstance(node[0], str):
                parent.children.append(Token(node[0], node.label()))
            else:
                phrase = Tree(node.label())
                parent.children.append(phrase)
                stack.extend((child, phrase) for child in reversed(node))
        top = holder.children[0]
        return top if isinstance(top, Tree) else holder

    def _outline(self) -> list[str | Token | None]:
        return [node.label if isinstance(node, Tree) else node for node in self.walk()]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tree) and self._outline() == other._outline()

    def __str__(self) -> str:
        parts = [
            ")" if node is None else f" ({escape(node)}" if isinstance(node, str) else f" {node}"
            for node in self._outline()
        ]
        return "".join(parts)[1:]

    def __repr__(self) -> str:
        return f"<Tree {self}>"

    def _repr_svg_(self) -> str:
        """The picture that Jupyter shows."""
        from partparse.drawing.figures import draw_svg

        return draw_svg(self)


class Parse(Tree):
    """A sentence from the parser. `dissolved` has its guesses that were too doubtful to keep."""

    __slots__ = ("dissolved", "forbidden", "tag_set")

    def __init__(self, label: str = ROOT, children: Iterable[Tree | Token] = ()) -> None:
        super().__init__(label, children)
        self.dissolved: list[Span] = []
        self.tag_set: TagSet | None = None  # the grammar's; not public
        self.forbidden: Iterable[tuple[int, int]] = ()  # NPs that final rules removed; not public


def flatten(tree: Tree, file: str | None = None, number: int | None = None) -> FlatParse:
    """A sentence as the lists from which chunks and clauses are read, dissolved guesses too.

    `file` and `number` say where it stands, unless it knows its place in a text.
    """
    from partparse.phrases.flat import FlatParse
    from partparse.phrases.word_classes import guess_tag_set

    tokens, source = tree.tokens(), tree._source_text()
    spans = tree.spans() + getattr(tree, "dissolved", [])
    if tree.label != ROOT:
        spans.insert(0, Span(tree.label, 0, len(tokens), tree.confidence))
    spans.sort(key=lambda span: (span.start, -span.end))
    # Position 0 is the sentence's edge, so everything moves up by one.
    [(_, _, record, own_number, shift)] = source.places
    return FlatParse(
        ["", *(token.word for token in tokens), ""],
        ["", *(token.tag for token in tokens), ""],
        [1.0, *getattr(tree, "tag_confidences", [1.0] * len(tokens)), 1.0],
        [(s.label, s.start + 1, s.end + 1, s.confidence, 0) for s in spans if s.start < s.end],
        source._replace(
            starts=array("i", [0, *source.starts, 0]),
            ends=array("i", [0, *source.ends, 0]),
            places=[(1, len(tokens) + 1, record, own_number or number, shift)],
            file=source.file if own_number else file,
        ),
        getattr(tree, "tag_set", None) or guess_tag_set(token.tag for token in tokens),
        [(start + 1, end + 1) for start, end in getattr(tree, "forbidden", ())],
    )


def brackets_of(tree: Tree) -> list[Bracket]:
    """What `Tree.spans` gives, with the position of each head."""
    found: list[Any] = []
    # For each open phrase: itself, its place in `found`, its start, and the heads of its children.
    unclosed: list[tuple[Tree, int, int, list[int]]] = [(tree, 0, 0, [])]
    position = 0
    for node in tree.walk():
        if node is None:
            phrase, index, start, heads = unclosed.pop()
            head = min(heads[_head_child(phrase)], position - 1) if heads and index else start
            found[index] = phrase.label, start, position, phrase.confidence, head
            unclosed[-1][3].append(head)
        elif isinstance(node, Tree):
            unclosed.append((node, len(found), position, []))
            found.append(None)
        else:
            unclosed[-1][3].append(position)
            position += 1
    return found[1:]


def _has_words(bracket: Bracket) -> bool:
    _, start, end, _, _ = bracket
    return start < end


def _head_child(tree: Tree) -> int:
    if tree.head_child is not None and tree.head_child < len(tree.children):
        return tree.head_child
    from partparse.heads import PENN, PENN_NAMES

    def name(node: Tree | Token) -> str:
        if isinstance(node, Tree):  # without function tags, and a sentence is a clause
            return "S" if node.label == ROOT else node.label.replace("=", "-").partition("-")[0]
        is_mark = node.tag not in PENN_NAMES and not any(map(str.isalnum, node.word))
        return "," if is_mark else node.tag  # so punctuation is passed over in any tag set

    return PENN.head(name(tree), list(map(name, tree.children)))


def escape(text: str) -> str:
    """Spell round brackets the Penn way, so that they cannot be taken for structure."""
    return text.replace("(", "-LRB-").replace(")", "-RRB-")
