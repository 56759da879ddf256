"""Writing the rule file. docs/rules.md describes it."""

import hashlib
import os
from collections.abc import Iterable, Iterator
from itertools import groupby

from partparse.grammar.content import FILE_MARK, FILE_VERSION, GrammarData, VerifierWeights
from partparse.grammar.file.guide_data import guide_lines
from partparse.grammar.file.notation import format_rule, quote
from partparse.grammar.rules import OPEN, ORDERED, SURE, main_label
from partparse.heads import ANY_LABEL, HeadTable
from partparse.support.files import atomic_write

_LEGEND = """\
# left | substring | right -> structure  {times right of times seen, estimated error}
# Of the rules with the same substring, the first that matches decides; null builds nothing.
# *NP splices in the children of an NP, _ is any neighbour, and a/b means a or b.
# A rule that you add, without the braces, is tried first and never dissolved."""
_ALTERNATIVES = "# Rules in a row with the same conditions are alternatives, and the guide chooses."

_LEGEND_WITH_KINDS = """\
# left | substring | right -> structure  {kind, rate, times used in parses, times right}
# Of the rules with the same substring, the first that matches decides; null builds nothing.
# *NP splices in the children of an NP: the phrase grows. a/b means a or b, and != none of them.
# A rule that you add, without the braces, is tried first and never dissolved."""
_KINDS = {
    SURE: "# A sure rule is true by itself, but for its error rate on held-out text.",
    OPEN: "# An open rule says what else the substring can be, and in what share of the cases.",
    ORDERED: "# An ordered rule holds where those above it do not, but for its error rate.",
}


def write_grammar(grammar: GrammarData, path: str | os.PathLike[str]) -> None:
    with atomic_write(path) as stream:
        stream.write(format_grammar(grammar).encode())


def format_grammar(grammar: GrammarData) -> str:
    text = "".join(f"{line}\n" for line in _lines(grammar))
    return text + _checksum_lines(text.encode())


def is_unedited(data: bytes) -> bool:
    """Return whether a rule file's checksum shows it to be unedited. Without one, it is not."""
    size = len(_checksum_lines(b""))
    return data[-size:] == _checksum_lines(data[:-size]).encode()


def _checksum_lines(body: bytes) -> str:
    checksum = hashlib.sha256(body).hexdigest()[:16]
    return f"# Checksum {checksum}: by this, `learn` sees an edit and keeps a backup.\nend\n"


def _lines(grammar: GrammarData) -> Iterator[str]:
    yield f"{FILE_MARK} {_lowest_version(grammar)}"
    yield from (f"# {line}".rstrip() for note in grammar.notes for line in note.split("\n"))
    yield ""
    yield f"method {grammar.method}"
    yield f"theta {grammar.theta!r}".removesuffix(".0")
    if grammar.thetas:
        yield "precisions " + " ".join(
            f"{precision:g}:{theta:g}" for precision, theta in grammar.thetas
        )
    if grammar.tiers:
        yield "tiers " + " ".join(f"{limit:g}" for limit in grammar.tiers)
    if grammar.tags:
        yield _setting("tags", grammar.tags)
    if grammar.projection:
        yield f"projection {grammar.projection}"
    for upos in sorted(set(grammar.upos.values())):
        yield _setting(f"upos {upos}", (tag for tag in grammar.upos if grammar.upos[tag] == upos))
    for name, tags in grammar.classes.items():
        yield _setting("class", (name, *tags))
    yield from _head_lines(grammar.heads)
    yield ""
    yield from _legend(grammar)
    yield from _rule_lines(grammar)
    if grammar.verifier:
        yield from _verifier_lines(grammar.verifier)
    if grammar.guide:
        yield from ("", "# The guide, which says which match fires first. It is data too.")
        yield from guide_lines(grammar.guide)
    yield ""


def _lowest_version(grammar: GrammarData) -> int:
    """Return the first format version that can hold a grammar, so that older releases read it."""
    has_kinds = any(rule.kind for rule in grammar.rules)
    if has_kinds or grammar.projection or grammar.upos:
        return FILE_VERSION
    return 1 if grammar.method == "classic" and not grammar.thetas else 2


def _legend(grammar: GrammarData) -> Iterator[str]:
    kinds = {rule.kind for rule in grammar.rules} & _KINDS.keys()
    yield _LEGEND_WITH_KINDS if kinds else _LEGEND
    yield from (text for kind, text in _KINDS.items() if kind in kinds)
    if grammar.guide:
        yield "# The guide chooses among the open rules." if kinds else _ALTERNATIVES


def _rule_lines(grammar: GrammarData) -> Iterator[str]:
    heading = None
    for _, rules in groupby(grammar.rules, lambda rule: rule.substring):
        group = list(rules)
        label = main_label(group)
        if grammar.method != "classic" and label and label != heading:
            heading = label
            yield from ("", f"# ======== {quote(label)} ========")
        yield ""
        yield from (format_rule(rule, grammar.classes) for rule in group)


def _setting(keyword: str, names: Iterable[str]) -> str:
    return " ".join([keyword, *map(quote, names)])


def _head_lines(heads: HeadTable) -> Iterator[str]:
    yield _setting("heads", [heads.name])
    for label, rules in heads.rules.items():
        name = label if label == ANY_LABEL else quote(label)
        yield from (_setting(f"head {name} {rule.mode}", rule.labels) for rule in rules)


def _verifier_lines(verifier: VerifierWeights) -> Iterator[str]:
    yield ""
    yield "# The verifier, which gives each bracket its confidence. It is data, not for editing."
    guide_weight = f" {verifier.lean!r}" if verifier.lean else ""
    yield f"verifier {verifier.scale!r} {verifier.offset!r}{guide_weight}"
    yield "bias " + " ".join(map(str, verifier.bias))
    yield "output " + " ".join(map(str, verifier.output))
    for (place, attribute), rows in verifier.weights.items():
        for value, weights in rows.items():
            yield f"weight {place} {attribute} {weights.hex()} {quote(value)}"
