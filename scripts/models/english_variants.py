"""Data augmentation for English trees: other styles of tokens, commands and fragments."""

from collections.abc import Iterable, Iterator
from random import Random

from partparse import Token, Tree

_OLD_STYLE, _NO_STOP, _FRAGMENT, _COMMAND = 0.3, 0.06, 0.04, 0.2  # the probability of each variant
# The share of trees that may keep `to` as IN: enough to parse input that is tagged so, and too few
# for the guide to tag so itself.
_TO_AS_IN = 0.06
_LONGEST = 14  # tokens of a fragment or a command


def restyled(trees: Iterable[Tree], random: Random) -> Iterator[Tree]:
    """Yield the trees, some with their hyphenated words whole and some without their full stop."""
    for tree in trees:
        tree = in_one_style(tree, random.random() < _TO_AS_IN)
        tree = in_old_style(tree) if random.random() < _OLD_STYLE else tree
        top = tree.children[-1]
        has_stop = (
            isinstance(top, Tree) and len(top.children) > 1 and _has_tag(top.children[-1], ".")
        )
        if isinstance(top, Tree) and has_stop and random.random() < _NO_STOP:
            top.children.pop()
        yield tree


def in_one_style(phrase: Tree, to_as_in: bool) -> Tree:
    """Follow MASC where the sources differ: `to` is TO, and `who` alone is a WHNP, not an NP."""
    children = [
        in_one_style(child, to_as_in)
        if isinstance(child, Tree)
        else Token(child.word, "TO")
        if not to_as_in and (child.word.lower(), child.tag) == ("to", "IN")
        else child
        for child in phrase.children
    ]
    match phrase.label, children:
        case "NP" | "WHNP", [Tree(label="WHNP") as inner]:
            return inner
        case "NP", [Token(_, "WP" | "WDT")]:
            return Tree("WHNP", children)
    return Tree(phrase.label, children)


def with_fragments(trees: Iterable[Tree], random: Random) -> Iterator[Tree]:
    """Yield each tree, and sometimes one of its phrases as a fragment or a command."""
    for tree in trees:
        yield tree
        phrases = [node for node in tree.walk() if isinstance(node, Tree)][2:]
        short = [phrase for phrase in phrases if 1 < len(phrase.tokens()) <= _LONGEST]
        nominal = [phrase for phrase in short if phrase.label in ("NP", "PP", "ADJP")]
        if nominal and random.random() < _FRAGMENT:
            yield Tree("TOP", [random.choice(nominal)])
        infinitives = [
            phrase
            for phrase in short
            if phrase.label == "VP" and _has_tag(phrase.children[0], "VB")
        ]
        if infinitives and random.random() < _COMMAND:
            yield _command(random.choice(infinitives))


def _command(phrase: Tree) -> Tree:
    """`(to) check the oil` becomes `Check the oil.`"""
    verb = Token(phrase.tokens()[0].word.capitalize(), "VB")
    return Tree("TOP", [Tree("S", [Tree("VP", [verb, *phrase.children[1:]]), Token(".", ".")])])


def _has_tag(node: Tree | Token, tag: str) -> bool:
    return isinstance(node, Token) and node.tag == tag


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
