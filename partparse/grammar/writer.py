"""Writing the rule file. docs/rules.md describes it."""

import os
from collections.abc import Iterable, Iterator

from partparse.files import atomic_write
from partparse.grammar.content import FILE_MARK, FILE_VERSION, Content, Verifier
from partparse.grammar.heads import ANY_LABEL, HeadTable
from partparse.grammar.notation import format_rule, quote

_GUIDE = """\
# left | substring | right -> structure  {times right of times seen, estimated error}
# Of the rules with the same substring, the first that matches decides; null builds nothing.
# *NP splices in the children of an NP, _ is any neighbour, and a/b means a or b.
# A rule that you add, without the braces, is tried first and never dissolved."""


def write_grammar(grammar: Content, path: str | os.PathLike[str]) -> None:
    with atomic_write(path) as stream:
        stream.write(format_grammar(grammar).encode())


def format_grammar(grammar: Content) -> str:
    return "".join(f"{line}\n" for line in _lines(grammar))


def _lines(grammar: Content) -> Iterator[str]:
    yield f"{FILE_MARK} {FILE_VERSION}"
    yield from (f"# {line}".rstrip() for note in grammar.notes for line in note.split("\n"))
    yield ""
    yield f"method {grammar.method}"
    yield f"theta {grammar.theta!r}".removesuffix(".0")
    if grammar.tiers:
        yield "tiers " + " ".join(f"{limit:g}" for limit in grammar.tiers)
    if grammar.tags:
        yield _setting("tags", grammar.tags)
    for name, tags in grammar.classes.items():
        yield _setting("class", (name, *tags))
    yield from _head_lines(grammar.heads)
    yield ""
    yield _GUIDE
    substring = None
    for rule in grammar.rules:
        if rule.substring != substring:
            substring = rule.substring
            yield ""
        yield format_rule(rule, grammar.classes)
    if grammar.verifier:
        yield from _verifier_lines(grammar.verifier)
    yield ""
    yield "end"


def _setting(keyword: str, names: Iterable[str]) -> str:
    return " ".join([keyword, *map(quote, names)])


def _head_lines(heads: HeadTable) -> Iterator[str]:
    yield _setting("heads", [heads.name])
    for label, rules in heads.rules.items():
        name = label if label == ANY_LABEL else quote(label)
        yield from (_setting(f"head {name} {rule.mode}", rule.labels) for rule in rules)


def _verifier_lines(verifier: Verifier) -> Iterator[str]:
    yield ""
    yield "# The verifier, which gives each bracket its confidence. It is data, not for editing."
    yield f"verifier {verifier.scale!r} {verifier.offset!r}"
    yield "bias " + " ".join(map(str, verifier.bias))
    yield "output " + " ".join(map(str, verifier.output))
    for (place, attribute), rows in verifier.weights.items():
        for value, weights in rows.items():
            yield f"weight {place} {attribute} {weights.hex()} {quote(value)}"
