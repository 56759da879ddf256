"""Trees as text."""

from partparse.errors import PartparseError
from partparse.formats.readers.base import quote
from partparse.formats.readers.jsonl import format_record, tree_record
from partparse.tree import Token, Tree

OUTPUT_FORMATS = ("brackets", "tagged", "iob", "json")


def format_tree(tree: Tree, format: str = "brackets") -> str:
    """A tree under `TOP` as one line, or for `iob` as a line a token and a blank line."""
    if format == "brackets":
        return f"{tree}\n"
    if format == "tagged":
        return " ".join(map(_tagged, tree.tokens())) + "\n"
    if format == "iob":
        rows = zip(tree.tokens(), chunk_tags(tree), strict=True)
        return "".join(f"{word} {tag} {mark}\n" for (word, tag), mark in rows) + "\n"
    if format == "json":
        return format_record(tree_record(tree))
    raise PartparseError(f"unknown format {format!r}; choose from {', '.join(OUTPUT_FORMATS)}")


def chunk_tags(tree: Tree) -> list[str]:
    """Flatten a tree: a chunk is a run of tokens that are children of the same phrase."""
    marks = []
    unclosed: list[Tree] = []
    in_run = False
    for node in tree.walk():
        if node is None:
            unclosed.pop()
        elif isinstance(node, Tree):
            unclosed.append(node)
        elif len(unclosed) == 1:
            marks.append("O")
        else:
            marks.append(("I-" if in_run else "B-") + unclosed[-1].label)
        in_run = isinstance(node, Token)
    return marks


def _tagged(token: Token) -> str:
    if "/" in token.tag and token.tag != "/":
        raise PartparseError(
            f"the tag {quote(token.tag)} has a slash, so word/TAG would not read back; "
            "write iob or json instead"
        )
    return f"{token.word}/{token.tag}"
