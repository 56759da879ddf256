"""Greedy decoding of independently scored spans into one tree."""

from collections import Counter
from collections.abc import Container, Iterable, Sequence
from itertools import chain, combinations, groupby

from partparse.grammar.features import symbol_key
from partparse.parsing.engine import build_tree
from partparse.tree import Parse, Span, Token, Tree

_MIN_CONFIDENCE = 0.5
UnaryChain = tuple[str, str]  # an outer and an inner label over the same words


def learn_chains(trees: Iterable[Tree]) -> list[UnaryChain]:
    """Return the pairs of labels that share a span, such as ("S", "VP"), in the commoner order."""
    seen: Counter[UnaryChain] = Counter()
    for tree in trees:
        for _, spans in groupby(tree.spans(), lambda span: (span.start, span.end)):
            seen.update(combinations([symbol_key(span.label) for span in spans], 2))
    return sorted(pair for pair in seen if (seen[pair], pair) > (seen[pair[::-1]], pair[::-1]))


def decode(tokens: Sequence[Token], spans: Iterable[Span], chains: Container[UnaryChain]) -> Parse:
    """Build a tree of the most confident spans that do not cross. Those under 0.5 are dissolved.

    Two labels may cover the same words only if they are one of the `chains`.
    """
    chosen: dict[tuple[int, int], list[Span]] = {}
    for span in sorted(spans, key=lambda span: -(span.confidence or 0)):
        label, start, end = span.label, span.start, span.end
        crosses = any(a < start < b < end or start < a < end < b for a, b in chosen)
        others = (other.label for other in chosen.get((start, end), ()))
        if not crosses and all((o, label) in chains or (label, o) in chains for o in others):
            chosen.setdefault((start, end), []).append(span)

    def preorder(span: Span) -> tuple[int, int, int]:
        above = sum((other.label, span.label) in chains for other in chosen[span.start, span.end])
        return span.start, -span.end, above

    stack = sorted(chain(*chosen.values()), key=preorder)[::-1]
    no_heads = [-1] * len(stack)
    return build_tree(tokens, 0, stack, no_heads, _MIN_CONFIDENCE)
