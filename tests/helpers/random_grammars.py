"""Random grammars and sentences over a few symbols, so that rules meet and compete."""

from partparse.grammar.features import ATTRIBUTES, CONTEXT, LENGTHS, WORD_ATTRIBUTES
from partparse.grammar.model import Grammar
from partparse.grammar.rules import Condition, Element, Evidence, Rule, Structure
from partparse.heads import HeadRule, HeadTable

TAGS = ["a", "b", "c", "d"]
LABELS = ["X", "Y", "Z"]
WORDS = ["one", "Two", "two", "3", "학교", "x-ray"]
CLASSES = {"c+": ("c", "d")}


def sentence(random, longest=12):
    tags = TAGS * 5 + ["unknown"]
    return [(random.choice(WORDS), random.choice(tags)) for _ in range(random.randint(1, longest))]


def grammar(random):
    substrings = [
        tuple(random.choices(["a", "b", "c+", *LABELS], k=random.choice([1, 2, 2, 2, 3, 4])))
        for _ in range(random.randint(1, 40))
    ]
    rules = [
        rule(random, substring) for substring in substrings for _ in range(random.randint(1, 4))
    ]
    heads = HeadTable(
        "chance", {"X": (HeadRule("first", ("a", "Y")),), "*": (HeadRule("last-except", ("c",)),)}
    )
    tiers = tuple(sorted(random.sample([5.0, 20.0, 50.0], random.randint(0, 3))))
    return Grammar(rules, heads, tiers=tiers, classes=CLASSES, tags=tuple(TAGS))


def rule(random, substring):
    conditions = [condition(random, len(substring)) for _ in range(random.choice([0, 1, 1, 2, 3]))]
    outcome = structure(random, len(substring)) if random.random() < 0.8 else None
    evidence = Evidence(1, 2, random.choice([1.0, 5.0, 12.5, 40.0, 90.0]))
    draw = random.random()
    by_user, marked_trusted = draw <= 0.05, draw > 0.97
    return Rule(
        substring, tuple(conditions), outcome, None if by_user else evidence, marked_trusted
    )


def condition(random, width):
    position, attribute = random.randrange(-CONTEXT, width + CONTEXT), random.choice(ATTRIBUTES)
    if attribute in WORD_ATTRIBUTES:
        values = ["one", "two", "3", "학교", "ray", "x-ray", *"efghijk"]
    else:
        values = {"shape": ["a", "Aa", "9", "H"], "length": list(LENGTHS)}.get(
            attribute, TAGS + LABELS + list(CLASSES) * (attribute == "class")
        )
    chosen = random.sample([*values, ""], random.randint(1, len(values)))
    return Condition(position, attribute, tuple(chosen))


def structure(random, width, depth=0):
    children = []
    while width:
        size = random.randint(1, width) if depth < 2 and random.random() < 0.2 else 0
        children.append(
            structure(random, size, depth + 1) if size else Element(random.random() < 0.2)
        )
        width -= size or 1
    return Structure(random.choice(LABELS), tuple(children), random.random() < 0.1)
