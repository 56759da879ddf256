"""People's rules as docs/rules.md describes them, by backtracking, with no grammar below them."""

from partparse import Token, Tree
from partparse.grammar.patterns import accepts, attribute_of, conditions_at, rule_turns
from partparse.grammar.rules import Element
from tests.helpers.reference import Node


def parse(rules, heads, sentence):
    row = [Node(tag, [], Token(word, tag)) for word, tag in sentence]
    staged = list(zip(rules, rule_turns(rules), strict=True))
    while pending := [match for start in range(len(row)) for match in matches(staged, row, start)]:
        _, start, rule, positions = min(pending)
        elements = row[start : start + len(positions)]
        phrase = build(rule, rule.structure, 0, list(zip(positions, elements, strict=True)), heads)
        if len(elements) == 1:
            phrase.earlier_labels = labels_over(elements[0])
        row[start : start + len(elements)] = [phrase]
    return Tree("TOP", [node.tree() for node in row])


def labels_over(node):
    return [*node.earlier_labels, node.label] if node.children else []


def matches(staged, row, start):
    """Yield each match from `start` on: its sort key, start, rule and reading."""
    forbidden = set()
    for rule, stage in staged:
        ways = list(readings(rule, row, start))
        if not rule.structure:
            forbidden.update(map(len, ways))
        elif ways:
            width, cycle = len(ways[0]), rule.structure.label in labels_over(row[start])
            if width not in forbidden and not (cycle and width == 1):
                yield (stage, start, -width, rule.line), start, rule, ways[0]


def readings(rule, row, start):
    """Yield each way to match, greediest first, as the position in the rule of each element."""

    def fits(position, at):
        return all(
            accepts(test, row[at].attribute(attribute_of(test)) if 0 <= at < len(row) else "")
            for test in conditions_at(rule, position)
        )

    def extend(position, taken):
        width = len(rule.substring)
        if position == width:
            end = start + len(taken)
            if taken and all(
                fits(-n - 1, start - n - 1) and fits(width + n, end + n) for n in range(3)
            ):
                yield taken
            return
        bounds = ((r.least, r.most) for r in rule.repeats if r.start == position)
        least, most = next(bounds, (1, 1))
        count, at = taken.count(position), start + len(taken)
        if count != most and at < len(row) and fits(position, at):
            yield from extend(position, [*taken, position])
        if count >= least:
            yield from extend(position + 1, taken)

    return extend(0, [])


def build(rule, structure, position, elements, heads):
    parts = []
    for child in structure.children:
        if isinstance(child, Element):
            nodes = [node for at, node in elements if at == position]
            parts += [(node, child.spliced and bool(node.children)) for node in nodes]
        elif phrase := build(rule, child, position, elements, heads):
            parts.append((phrase, False))
        position += child.width()
    if not parts:
        return None
    grown = [node for node, spliced in parts if spliced]
    labels = [getattr(node, "counts_as", node.label) for node, _ in parts]
    head = grown[0] if grown else parts[heads.head(structure.label, labels)][0]
    children = [kid for node, spliced in parts for kid in (node.children if spliced else [node])]
    phrase = Node(structure.label, children, head.head, line=rule.line)
    phrase.counts_as = getattr(head, "counts_as", head.label)
    return phrase
