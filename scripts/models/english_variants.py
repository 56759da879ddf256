"""Data augmentation for English trees: other styles of tokens, and of their final stop."""

from collections.abc import Iterable, Iterator
from random import Random

from partparse import Token, Tree

_OLD_STYLE, _NO_STOP = 0.3, 0.06  # the probability of each variant
# The share of trees that have the preposition `to` as IN: enough to parse input that is tagged so,
# and too few for the guide to tag so itself.
_TO_AS_IN = 0.06
_PHRASES_WITHOUT_STOP = ("NP", "ADJP", "ADVP", "PP")


def restyled(trees: Iterable[Tree], random: Random) -> Iterator[Tree]:
    """Yield the trees, some with their hyphenated words whole and some without their full stop.

    The stop of a fragment goes after its phrase, so that the phrase reads "Great product".
    """
    for tree in trees:
        tree = _with_to_as_in(tree) if random.random() < _TO_AS_IN else tree
        tree = in_old_style(tree) if random.random() < _OLD_STYLE else tree
        match tree.children:
            case [*before, Tree(label=label, children=[*inside, Token(_, ".") as stop])] if inside:
                if random.random() < _NO_STOP:
                    tree = Tree(tree.label, [*before, Tree(label, inside)])
                elif label in _PHRASES_WITHOUT_STOP:
                    is_doubled = [getattr(child, "label", None) for child in inside] == [label]
                    phrase = inside[0] if is_doubled else Tree(label, inside)
                    tree = Tree(tree.label, [*before, phrase, stop])
        yield tree


def _with_to_as_in(phrase: Tree) -> Tree:
    children = [
        _with_to_as_in(child)
        if isinstance(child, Tree)
        else Token(child.word, "IN")
        if (phrase.label, child.tag) == ("PP", "TO")
        else child
        for child in phrase.children
    ]
    return Tree(phrase.label, children)


def in_old_style(phrase: Tree) -> Tree:
    """Make each hyphenated word one token, as older Penn-style taggers have it."""
    children: list[Tree | Token] = []
    for child in phrase.children:
        if isinstance(child, Tree):
            child = _as_word(child) or in_old_style(child)
        match [*children[-2:], child]:
            case [Token() as first, Token("-", "HYPH"), Token() as last]:
                children[-2:] = [Token(f"{first.word}-{last.word}", last.tag)]
            case _:
                children.append(child)
    return Tree(phrase.label, children)


def _as_word(phrase: Tree) -> Token | None:
    """Return a modifier such as `well - known` as one adjective, and None for other phrases."""
    tokens = phrase.tokens()
    hyphenated = len(tokens) % 2 and len(tokens) > 1 and {*tokens[1::2]} == {("-", "HYPH")}
    if hyphenated and phrase.label in ("ADJP", "NML"):
        return Token("".join(token.word for token in tokens), "JJ")
    return None
