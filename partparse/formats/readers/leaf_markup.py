"""Finding the word in a leaf that has more: attributes in braces, or the entities of XML."""

import re

_ATTRIBUTE = r"\{(\w+)=(.*?)\}(?=\s*\{\w+=|$)"
# The attributes that may hold the word. A translated treebank has the English one besides its own.
_WORD_ATTRIBUTES = ("word", "form", "turkish", "persian", "english")


def word_attribute(preview: str) -> str | None:
    """Name the attribute with the word, if leaves are like `(N {lemma=kedi}{turkish=Kedi})`."""
    return next((name for name in _WORD_ATTRIBUTES if f"{{{name}=" in preview), None)


def has_attributes(leaf: str) -> bool:
    return leaf[0] == "{" and bool(re.match(r"\{\w+=", leaf))


def attribute_value(leaf: str, name: str) -> str:
    return str(dict(re.findall(_ATTRIBUTE, leaf)).get(name, "")).strip()


def expand_entities(text: str) -> str:
    """Expand `&amp;`, `&#227;` and `&atilde;`. Without its semicolon, `R&D` or `&para` is text."""
    from html import unescape
    from html.entities import html5

    def expand(entity: re.Match[str]) -> str:
        expanded = unescape(entity[0]) if entity[1][0] == "#" else html5.get(entity[1], "")
        return expanded if expanded.strip() else entity[0]

    return re.sub(r"&(#\d{1,7};|#[xX][\da-fA-F]{1,6};|\w+;)", expand, text)
