"""Trees written in the formats that partparse only reads, and random trees to write."""

from itertools import count
from xml.sax.saxutils import quoteattr

from partparse import Token, Tree

WORDS = ["Bär", "café", "naïve", "a&b", "x<y", "it's", "1/2", "10:30", "#1", "für", "0", "50%"]


def phrase(label, head, *children):
    tree = Tree(label, children)
    tree.head_child = head
    return tree


EXAMPLE = Tree(
    "TOP",
    [
        phrase("S", 1, phrase("NP", 0, Token("Bär", "NN")), Token("läuft", "VB")),
        Token(".", "."),
    ],
)


def random_tree(rng, depth=4):
    """Make a tree of one phrase and a full stop, in which each phrase has a head."""

    def grow(depth):
        children = [
            grow(depth - 1)
            if depth and rng.random() < 0.4
            else Token(rng.choice(WORDS), rng.choice(["NN", "VB", "JJ"]))
            for _ in range(rng.randint(1, 3))
        ]
        return phrase(rng.choice(["NP", "VP", "S"]), rng.randrange(len(children)), *children)

    return Tree("TOP", [grow(depth), Token(".", ".")])


def heads(tree):
    return [node.head_child for node in tree.walk() if isinstance(node, Tree)]


def nodes(tree):
    """List (number, node, parent's number, is head) for each node. Phrases count from 500."""
    words, phrases = count(), count(500)

    def visit(parent, number):
        for index, child in enumerate(parent.children):
            child_number = next(phrases if isinstance(child, Tree) else words)
            yield child_number, child, number, index == parent.head_child
            if isinstance(child, Tree):
                yield from visit(child, child_number)

    return list(visit(tree, 0))


def nested(tree, leaf, inner):
    """Render each child of a tree, from the bottom up.

    This calls `leaf(token, is_head, position)` and `inner(phrase, is_head, rendered_children)`.
    """
    positions = count()

    def visit(parent):
        return [
            inner(child, index == parent.head_child, visit(child))
            if isinstance(child, Tree)
            else leaf(child, index == parent.head_child, next(positions))
            for index, child in enumerate(parent.children)
        ]

    return visit(tree)


def tiger(trees):
    lines = ['<?xml version="1.0"?>', "<corpus><body>"]
    for tree in trees:
        rows = nodes(tree)
        lines += ['<s id="s">', '<graph root="n500"><terminals>']
        for number, node, *_ in rows:
            if isinstance(node, Token):
                lines.append(f'<t id="n{number}" word={quoteattr(node.word)} pos="{node.tag}"/>')
        lines.append("</terminals><nonterminals>")
        for number, node, *_ in rows:
            if isinstance(node, Tree):
                lines.append(f'<nt id="n{number}" cat="{node.label}">')
                lines += [
                    f'<edge label="{"HD" if is_head else "--"}" idref="n{child}"/>'
                    for child, _, parent, is_head in reversed(rows)
                    if parent == number
                ]
                lines.append("</nt>")
        lines.append("</nonterminals></graph></s>")
    return "\n".join([*lines, "</body></corpus>\n"])


def export(trees):
    lines = ["#FORMAT 3"]
    for tree in trees:
        lines.append("#BOS 1 0 0 0")
        for number, node, parent, is_head in sorted(nodes(tree), key=lambda row: row[0]):
            start = node if isinstance(node, Token) else (f"#{number}", node.label)
            lines.append("\t".join([*start, "--", "HD" if is_head else "--", str(parent)]))
        lines.append("#EOS 1")
    return "\n".join([*lines, ""])


def discbracket(trees):
    def leaf(token, is_head, position):
        return f"({token.tag}{'-HD' * is_head} {position}={token.word})"

    def inner(tree, is_head, children):
        return f"({tree.label}{'-HD' * is_head} {' '.join(reversed(children))})"

    return "".join(f"(ROOT {' '.join(nested(tree, leaf, inner))})\n" for tree in trees)


def alpino(trees):
    def leaf(token, is_head, position):
        word, rel = quoteattr(token.word), "hd" if is_head else "mod"
        return f'<node begin="{position}" pt="{token.tag}" rel="{rel}" word={word}/>\n'

    def inner(tree, is_head, children):
        rel = "hd" if is_head else "mod"
        return f'<node cat="{tree.label}" rel="{rel}">\n{"".join(reversed(children))}</node>\n'

    tops = ("".join(nested(tree, leaf, inner)) for tree in trees)
    body = "".join(f'<alpino_ds>\n<node cat="top">\n{top}</node>\n</alpino_ds>\n' for top in tops)
    return f'<?xml version="1.0"?>\n<treebank>\n{body}</treebank>\n'


def sinica(trees):
    def leaf(token, is_head, _):
        return f"{'Head' if is_head else 'theme'}:{token.tag}:{token.word}"

    def inner(tree, is_head, children):
        return f"{'Head' if is_head else 'theme'}:{tree.label}({'|'.join(children)})"

    tops = (nested(tree, leaf, inner)[0].removeprefix("theme:") for tree in trees)
    return "".join(f"#1:1.[0] {top}#.(PERIODCATEGORY)\n" for top in tops)


def conll2012(trees):
    lines = ["#begin document (a); part 000"]
    for tree in trees:
        rows, opened = [], ""
        for node in tree.walk():
            if isinstance(node, Token):
                rows.append(f"a 0 {len(rows)}  {node.word} {node.tag}  {opened}*")
                opened = ""
            elif node is None:
                rows[-1] += ")"
            else:
                opened += f"({node.label}"
        lines += [row + " - - - - *" + " *" * (len(rows) % 3) + " -" for row in rows] + [""]
    return "\n".join([*lines, "#end document\n"])


def pos(trees):
    def leaf(token, *_):
        return "/".join(token)

    def inner(tree, _, children):
        words = " ".join(map(leaf, tree.tokens()))
        return f"\n[ {words} ]\n" if tree.label == "NP" else " ".join(children)

    return "=" * 38 + "".join(f"\n{' '.join(nested(tree, leaf, inner))}\n" for tree in trees)


def _dependencies(tree):
    """List the number, word, tag and head's number of each token."""
    head_of = {}

    def inner(tree, _, children):
        head_of.update(dict.fromkeys(children, children[tree.head_child]))
        return children[tree.head_child]

    head_of.update(dict.fromkeys(nested(tree, lambda _, __, position: position + 1, inner), 0))
    return [
        {"id": n, "word": word, "tag": tag, "head": head_of[n]}
        for n, (word, tag) in enumerate(tree.tokens(), 1)
    ]


def _rows(pattern, trees):
    return "".join("".join(pattern.format(**r) for r in _dependencies(t)) + "\n" for t in trees)


def conllx(trees):
    return _rows("{id}\t{word}\t_\t{tag}\t{tag}\t_\t{head}\tdep\t{head}\tdep\n", trees)


def conllup(trees):
    return "# global.columns = ID HEAD XPOS FORM A:B\n" + _rows(
        "{id}\t{head}\t{tag}\t{word}\t*\n", trees
    )


WRITERS = {
    write.__name__: write
    for write in (tiger, export, discbracket, alpino, sinica, conll2012, pos, conllx, conllup)
}
