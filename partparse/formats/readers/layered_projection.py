"""Projecting Universal Dependencies to nested phrases, by the table in `relations`.

A word's dependents join it layer by layer, from the word outward. "in the house on the hill" is
first (NP the house), then an NP around that and (PP on the hill), and then a PP.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate

from partparse.formats.readers.events import Event, mark_heads
from partparse.formats.readers.projection import DependencyWord
from partparse.formats.readers.raising import children_of, raise_over_gaps, top_down
from partparse.formats.readers.relations import (
    ADVERBIALS,
    FUNCTION_WORDS,
    LAYERS,
    NAME_PARTS,
    Layer,
    phrase_label,
)
from partparse.tree import ROOT, Token, Tree

_LABEL_OF_LAYER: dict[int, str] = {
    Layer.CASE: "PP",
    Layer.PREDICATE: "VP",
    Layer.SUBJECT: "S",
    Layer.MARKER: "SBAR",
}
# In these layers a function word is the head, as in the Penn Treebank.
_HEADS_OF_LAYER: dict[int, tuple[str, ...]] = {
    Layer.CASE: ("case",),
    Layer.PREDICATE: ("cop",),
    Layer.SUBJECT: ("cop",),
    Layer.MARKER: ("mark", "case"),
}
# These keep their layer whatever the word order, so what lies beyond them moves out.
_ANCHORS = frozenset({"nsubj", "csubj", "expl:subj", "dislocated", "conj", "cop", "aux", "case"})


@dataclass(slots=True, eq=False)
class _Projection:
    """A word, and what has been built on it so far."""

    number: int
    relation: str
    label: str
    nodes: list[Tree | Token]
    dependents: list["_Projection"] = field(default_factory=list)  # from left to right
    layer: int = 0  # of its head, which it joins
    top: int = 0  # the outermost layer that it has itself
    is_plain: bool = True  # it has no clause or prepositional phrase below it


def project_by_relations(words: Sequence[DependencyWord]) -> tuple[Iterator[Event], int]:
    """Return the events of the sentence's phrases, and the number of phrases that had a gap."""
    heads = [0] + [word.head for word in words]
    children = children_of(heads)
    loose = _loose_words(words, children)
    order = [number for number in top_down(children)[1:] if number not in loose]
    projections = {0: _Projection(0, "", "", [])}
    for number in sorted(order):
        word = words[number - 1]
        below = {words[child - 1].relation for child in children[number] if child not in loose}
        label = phrase_label(word.upos, word.relation, below)
        projections[number] = _Projection(number, word.relation, label, list(word.tokens))
    parents, raised = _projective_heads(heads, order)
    for number in sorted(order):
        projection = projections[number]
        if parents[number] != heads[number] and projection.relation not in {"obj", *ADVERBIALS}:
            projection.relation = "dep"  # it is not the subject, say, of its new head
        projections[parents[number]].dependents.append(projection)
        if _is_light_verb(words[number - 1], projection, projections[parents[number]]):
            projection.relation = "cop"
    for number in reversed(order):
        _share_postposition(projections[number])
    for number in reversed(order):
        _build(projections[number])
    nodes = [node for root in projections[0].dependents for node in root.nodes]
    return _events(nodes, words, loose), raised


def _loose_words(words: Sequence[DependencyWord], children: list[list[int]]) -> set[int]:
    """Find the punctuation and conjunctions. Treebanks differ in where they attach these."""
    loose: set[int] = set()
    for number in reversed(top_down(children)[1:]):
        if words[number - 1].relation in ("punct", "cc"):
            rest = [child for child in children[number] if child not in loose]
            if all(words[n - 1].relation in NAME_PARTS and not children[n] for n in rest):
                loose.update([number, *rest])
    return loose


def _projective_heads(heads: list[int], order: list[int]) -> tuple[dict[int, int], int]:
    """Return the head of each word in `order` once no arcs cross, and the number of gaps."""
    positions = {number: position for position, number in enumerate(sorted(order))}
    extents, raised = raise_over_gaps(heads, order, positions, head_children={})
    parents: dict[int, int] = {}
    enclosing: list[int] = []
    for number in sorted(order, key=lambda number: (extents[number][0], -extents[number][1])):
        while enclosing and extents[enclosing[-1]][1] < extents[number][0]:
            enclosing.pop()
        parents[number] = enclosing[-1] if enclosing else 0
        enclosing.append(number)
    return parents, raised


def _is_light_verb(word: DependencyWord, dependent: _Projection, head: _Projection) -> bool:
    """Tell a verb that makes a predicate of the noun before it, as a copula does."""
    is_compound = dependent.relation == "compound" and dependent.number > head.number
    return is_compound and word.upos in ("VERB", "AUX") and head.label in ("NP", "ADJP")


def _share_postposition(head: _Projection) -> None:
    """In "Rome and Paris in", let a postposition that only the last conjunct has govern all."""
    conjuncts = [dependent for dependent in head.dependents if dependent.relation == "conj"]
    if not conjuncts or not conjuncts[-1].dependents or conjuncts[-1].number < head.number:
        return
    last, marker = conjuncts[-1], conjuncts[-1].dependents[-1]
    is_postposition = marker.relation == "case" and marker.number > last.number
    if is_postposition and all(dependent.relation != "case" for dependent in head.dependents):
        head.dependents.insert(head.dependents.index(last) + 1, last.dependents.pop())


def _build(head: _Projection) -> None:
    """Wrap a word in its phrases. Those of its dependents are finished."""
    before = [dependent for dependent in head.dependents if dependent.number < head.number]
    after = head.dependents[len(before) :]
    _assign_layers(head, before, after)
    head.is_plain = all(_is_plain(dependent, head) for dependent in head.dependents)
    label = head.label
    innermost = Layer.PREDICATE if label == "VP" else Layer.BASE
    for layer in sorted({dependent.layer for dependent in head.dependents} | {innermost}):
        if layer % 2 == 0:  # a coordination has the label of its first conjunct
            label = _LABEL_OF_LAYER.get(layer, label)
        if label or head.dependents:
            head.nodes = [_phrase(label or "NP", layer, head)]
        if layer < Layer.SENTENCE:
            head.top = layer


def _phrase(label: str, layer: int, head: _Projection) -> Tree:
    """Join what has been built on the head so far with its dependents in one layer."""
    members = [head, *(dependent for dependent in head.dependents if dependent.layer == layer)]
    markers = _HEADS_OF_LAYER.get(layer, ())
    marked = next((member for member in members[1:] if member.relation in markers), head)
    if marked.relation == "cop" and head.label == "VP":  # a verb keeps its place
        marked = head
    phrase = Tree(label)
    for member in sorted(members, key=lambda member: member.number):
        if member is marked:
            phrase.head_child = len(phrase.children)
        phrase.children += head.nodes if member is head else _as_children(member, head)
    return phrase


def _assign_layers(head: _Projection, before: list[_Projection], after: list[_Projection]) -> None:
    """Give each dependent a layer, so that on each side the layers rise from the head outward."""
    if not any(LAYERS[dependent.relation] == Layer.SUBJECT for dependent in before):
        for dependent in before:
            if dependent.relation == "expl":  # "there is", unlike the clitic in "il se lave"
                dependent.relation = "expl:subj"
                break
    relations = {dependent.relation for dependent in head.dependents}
    for side in (before[::-1], after):
        floor = 0
        for dependent in side:
            dependent.layer = max(_usual_layer(dependent, head, relations), floor)
            if dependent.relation in _ANCHORS:
                floor = dependent.layer
            elif side is after and dependent.layer > Layer.BASE:  # the base phrase has ended
                floor = max(floor, Layer.MODIFIER)
        for outer, inner in zip(side[::-1], side[-2::-1], strict=False):
            inner.layer = min(inner.layer, outer.layer)


def _usual_layer(dependent: _Projection, head: _Projection, relations: set[str]) -> int:
    """Return the layer for a dependent of this kind of head, if word order allows it."""
    relation, layer = dependent.relation, LAYERS[dependent.relation]
    if relation == "conj":  # above all that the conjunct has for itself, such as a subject
        return max(dependent.top, Layer.PREDICATE if head.label == "VP" else Layer.MODIFIER) | 1
    if head.label == "VP":
        return Layer.MARKER if relation == "case" else max(layer, Layer.PREDICATE)
    if layer not in (Layer.BASE, Layer.MODIFIER, Layer.PREDICATE) or relation in ("cop", "aux"):
        return layer
    is_predicate = not relations.isdisjoint(("cop", "aux"))
    if head.label != "NP":
        return layer if is_predicate and relation in ("obj", "advcl", "expl") else Layer.BASE
    if layer == Layer.PREDICATE and not is_predicate:
        return Layer.SUBJECT if "nsubj" in relations else Layer.MODIFIER
    if layer == Layer.BASE and dependent.number > head.number and relation not in NAME_PARTS:
        is_light = not dependent.dependents or (dependent.is_plain and dependent.top == Layer.BASE)
        return layer if is_light and relation != "nmod:poss" else Layer.MODIFIER
    return layer


def _is_plain(dependent: _Projection, head: _Projection) -> bool:
    """Tell whether a dependent leaves its head fit to lie in a base phrase, without brackets."""
    relation = dependent.relation
    if relation == "case":  # a genitive marker, as in "John 's"
        return dependent.number > head.number
    is_small = LAYERS[relation] == Layer.BASE or relation in ("advmod", "conj")
    return relation in NAME_PARTS or (is_small and dependent.is_plain)


def _as_children(dependent: _Projection, head: _Projection) -> list[Tree | Token]:
    """Return what stands for a dependent in its head's phrase: bare words, or its own phrase."""
    relation, nodes = dependent.relation, dependent.nodes
    label = nodes[0].label if isinstance(nodes[0], Tree) else ""
    is_in_base = dependent.layer == Layer.BASE and (
        head.label == "NP" or LAYERS[relation] == Layer.BASE or relation == "advmod"
    )
    if relation == "cop" and dependent.layer > Layer.PREDICATE + 1:
        return nodes  # the subject parts it from the predicate, so it is the clause's only VP
    if relation in NAME_PARTS or (
        dependent.is_plain and (is_in_base or relation in FUNCTION_WORDS)
    ):
        return [*Tree(label, nodes).tokens()]
    if label == "NP" and relation in ADVERBIALS and dependent.layer >= Layer.PREDICATE:
        return [_wrap("ADVP", nodes)]  # so that it is not taken for an object or a subject
    if label == "VP" and dependent.layer == Layer.SUBJECT and relation not in ("conj", "cop"):
        return [_wrap("S", nodes)]  # so that it is not taken for the predicate
    return nodes


def _wrap(label: str, nodes: list[Tree | Token]) -> Tree:
    phrase = Tree(label, nodes)
    phrase.head_child = 0
    return phrase


def _events(
    nodes: list[Tree | Token], words: Sequence[DependencyWord], loose: set[int]
) -> Iterator[Event]:
    """Walk the nodes, and put each loose word in the lowest phrase that has both its neighbours.

    Those at the ends of the sentence go into its S, if it is one.
    """
    sizes = (0 if number in loose else len(word.tokens) for number, word in enumerate(words, 1))
    waiting: dict[int, list[Token]] = {}  # by the number of other tokens before them
    for number, position in enumerate(accumulate(sizes), 1):
        if number in loose:
            waiting.setdefault(position, []).extend(words[number - 1].tokens)
    top = Tree(ROOT, nodes)
    if len(nodes) == 1 and isinstance(nodes[0], Tree) and nodes[0].label == "S":
        top = nodes[0]
    opening, *inside, closing = mark_heads(top.walk())
    yield opening
    position = 0
    for event in inside:
        if event is not None:
            yield from waiting.pop(position, ())
        position += isinstance(event, Token)
        yield event
    yield from waiting.pop(position, ())
    yield closing
