"""From spans that were scored each for itself to one tree."""

from collections import Counter
from collections.abc import Container, Iterable, Sequence
from itertools import combinations, groupby

from partparse.grammar.features import symbol_key
from partparse.parsing.engine import build_tree
from partparse.tree import Parse, Span, Token, Tree

_LIKELY = 0.5
Chain = tuple[str, str]  # an outer and an inner label over the same words


def learn_chains(trees: Iterable[Tree]) -> list[Chain]:
    """The pairs of labels that share a span, each in its commoner order."""
    seen: Counter[Chain] = Counter()
    for tree in trees:
        for _, spans in groupby(tree.spans(), lambda span: (span.start, span.end)):
            seen.update(combinations([symbol_key(span.label) for span in spans], 2))
    return sorted(pair for pair in seen if (seen[pair], pair) > (seen[pair[::-1]], pair[::-1]))


def decode(tokens: Sequence[Token], spans: Iterable[Span], chains: Container[Chain]) -> Parse:
    """The surest spans that fit together. Those under one half are dissolved."""
    chosen: dict[tuple[int, int], list[Span]] = {}
    for span in sorted(spans, key=lambda span: -(span.confidence or 0)):
        label, start, end = span[:3]
        crosses = any(a < start < b < end or start < a < end < b for a, b in chosen)
        others = (other.label for other in chosen.get((start, end), ()))
        if not crosses and all((o, label) in chains or (label, o) in chains for o in others):
            chosen.setdefault((start, end), []).append(span)

    def opening(span: Span) -> tuple[int, int, int]:
        above = sum((other.label, span.label) in chains for other in chosen[span.start, span.end])
        return span.start, -span.end, above

    ordered = sorted((span for own in chosen.values() for span in own), key=opening)
    return build_tree(tokens, 0, ordered[::-1], [-1] * len(ordered), _LIKELY)
