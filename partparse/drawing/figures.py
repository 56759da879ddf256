"""Drawing trees: as text with NLTK, and as SVG with svgling."""

import re
from collections.abc import Iterable
from typing import Any

from partparse.drawing.panels import Branch, Drawable, Leaf, Panel, split_into_panels
from partparse.drawing.text import display_width

_MAX_WIDTH = 600  # cells; NLTK's layout is quadratic, and nobody scrolls further
_FIRST_PLACEHOLDER = 0xF0000  # the start of a private-use plane of Unicode
_PLACEHOLDERS = re.compile("([\U000f0000-\U000ffffd])\\1*")

_FONT_SIZE, _MARGIN = 14, 12  # pixels
_CELLS_PER_EM = 1.7
_WORD_COLOUR, _PHRASE_COLOUR, _TAG_COLOUR = "#1f2328", "#0b57a4", "#667079"


def draw_text(tree: Drawable, width: int | None = None) -> str:
    """Return a tree drawn in lines of text, with a blank line after it.

    A tree that is wider than `width` cells comes in numbered panels, so that no line wraps.
    """
    limit = min(width or _MAX_WIDTH, _MAX_WIDTH)
    for panel_width in (2 * limit, limit * 3 // 2, limit * 5 // 4, limit, limit * 4 // 5):
        # A panel's width is only an estimate until it is drawn, so try ever narrower ones.
        drawing = "".join(
            map(_text_panel, split_into_panels(tree, panel_width if width else limit))
        )
        if not width or max(map(display_width, drawing.split("\n"))) <= limit:
            break
    return drawing


def draw_svg(tree: Drawable) -> str:
    """Return an SVG picture of one tree, on a white card that is legible on any background."""
    return svg_document([tree])


def svg_document(trees: Iterable[Drawable]) -> str:
    """Return one SVG picture, with the trees one below the other."""
    figures = []
    width, height = 0, _MARGIN
    for tree in trees:
        for panel in split_into_panels(tree, _MAX_WIDTH):
            layout = _svg_panel(panel)
            figure = layout.get_svg().tostring()
            figures.append(f'<g transform="translate({_MARGIN} {height})">{figure}</g>\n')
            width = max(width, round(layout.width()))
            height += round(layout.height()) + _MARGIN
    width += 2 * _MARGIN
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}">\n'
        f'<rect width="{width}" height="{height}" rx="8" fill="#fff"/>\n{"".join(figures)}</svg>\n'
    )


def _text_panel(panel: Panel) -> str:
    from nltk.tree import Tree as NltkTree
    from nltk.tree import TreePrettyPrinter

    # NLTK counts characters, not cells, so it lays out placeholders of the right width.
    texts: list[str] = []

    def placeholder(text: str) -> str:
        texts.append(text if display_width(text) else f"{text} ")
        return chr(_FIRST_PLACEHOLDER + len(texts) - 1) * display_width(texts[-1])

    def convert(node: Branch | Leaf, name: str = "") -> Any:
        if isinstance(node, Leaf):
            return NltkTree(placeholder(node.tag), [placeholder(node.word)])
        return NltkTree(placeholder(f"{name} {node.label}".lstrip()), map(convert, node.children))

    if not panel.tree.children:
        return f"{panel.tree.label}\n\n"
    printer = TreePrettyPrinter(convert(panel.tree, panel.name))
    # So that no label is wrapped. NLTK 3.9 takes neither `None` nor a width below 4.
    drawn = printer.text(unicodelines=True, maxwidth=max(4, *map(display_width, texts)))
    drawn = _PLACEHOLDERS.sub(lambda match: texts[ord(match[1]) - _FIRST_PLACEHOLDER], drawn)
    return "".join(f"{line.rstrip(' ')}\n" for line in drawn.split("\n"))


def _svg_panel(panel: Panel) -> Any:
    from svgling import core

    options = core.TreeOptions(
        font_style=core.SANS,
        font_size=_FONT_SIZE,
        leaf_nodes_align=True,
        descend_direct=False,
        distance_to_daughter=1.6,
    )

    def label(*lines: tuple[str, str]) -> Any:
        node = core.node("\n".join(text or " " for text, _ in lines), line_margin=0.15)(options)
        for element, (_, colour) in zip(node.svg.elements[-len(lines) :], lines, strict=True):
            element["fill"] = colour
        node.set_dimensions(
            width=(max(display_width(text) for text, _ in lines) + 2) / _CELLS_PER_EM
        )
        return node

    def convert(node: Branch | Leaf, name: str = "") -> tuple[Any, ...]:
        if isinstance(node, Leaf):
            return (label((node.tag, _TAG_COLOUR), (node.word, _WORD_COLOUR)),)
        return label((f"{name} {node.label}".lstrip(), _PHRASE_COLOUR)), *map(
            convert, node.children
        )

    return core.TreeLayout(convert(panel.tree, panel.name), options=options)
