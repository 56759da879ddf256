"""One annotation style for the treebanks that `english` learns from. docs/english.md lists it."""

from collections.abc import Iterable, Iterator

from partparse import Token, Tree

_LABELS = """
    S SBAR SBARQ SINV SQ FRAG NP NML QP NAC VP PP PRT ADJP ADVP UCP CONJP INTJ LST PRN RRC
    WHNP WHPP WHADJP WHADVP
"""
_TAGS = """
    CC CD DT EX FW IN JJ JJR JJS LS MD NN NNS NNP NNPS PDT POS PRP PRP$ RB RBR RBS RP SYM TO UH
    VB VBD VBG VBN VBP VBZ WDT WP WP$ WRB ADD AFX HYPH NFP XX $ `` '' , . : -LRB- -RRB-
"""
PHRASE_LABELS, TAGS = frozenset(_LABELS.split()), frozenset(_TAGS.split())
_SAME_LABEL = {"NX": "NML"}
_SAME_TAG = {"-LSB-": "-LRB-", "-RSB-": "-RRB-"}


def in_one_style(trees: Iterable[Tree]) -> Iterator[Tree]:
    """Yield the trees in one style, without the few that have a mistyped or an exotic tag."""
    for tree in trees:
        restyled = Tree(tree.label, _restyle_children(tree))
        if all(tag in TAGS for _, tag in restyled.tokens()):
            yield restyled


def _restyle_children(phrase: Tree) -> list[Tree | Token]:
    return [node for child in phrase.children for node in _restyle(child)]


def _restyle(node: Tree | Token) -> list[Tree | Token]:
    """Return what takes the place of a node. A phrase such as REF or EDITED leaves its children."""
    if isinstance(node, Token):
        is_to = (node.word.lower(), node.tag) == ("to", "IN")
        return [Token(node.word, "TO" if is_to else _SAME_TAG.get(node.tag, node.tag))]
    label, children = _SAME_LABEL.get(node.label, node.label), _restyle_children(node)
    match label, children:
        case "NP" | "WHNP", [Tree(label="WHNP")]:
            return children
        case "NP", [Token(_, "WP" | "WDT")]:
            return [Tree("WHNP", children)]
        case _, [Tree() as only] if only.label == label:
            return children
    return [Tree(label, children)] if label in PHRASE_LABELS else children
