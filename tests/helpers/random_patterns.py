"""Random rules in the notation of people's patterns."""

NAMES = ["a", "a", "b", "b", "c", "d", "X", "Y", "Z", "a/b", "c/X/Y", "un.*", "_"]
TESTS = ["word=two", "word!=two/3", "label!=a", "length=1", "first_child=a/X", "last_tag=b/u.*"]
REPEATS = ["{?}", "{*}", "{+}", "{+}", "{2}", "{2,}", "{0,2}"]


def random_rule(random, known=NAMES):
    def element(names):
        return random.choice(names) + f"[{random.choice(TESTS)}]" * (random.random() < 0.2)

    def side():
        return [element([*known, "<edge>"]) for _ in range(random.choice([0, 0, 0, 0, 1, 1, 3]))]

    elements = [element(known) for _ in range(random.randint(1, 3))]
    names = ["*" * (random.random() < 0.15) + text.partition("[")[0] for text in elements]
    if random.random() < 0.3:
        at = random.randrange(len(names))
        names[at] = f"({random.choice('XYZ')} {names[at]})"
    outcome = f"({random.choice('XYZ')} {' '.join(names)})" if random.random() < 0.8 else "null"
    middle = [text + random.choice(REPEATS) * (random.random() < 0.4) for text in elements]
    return " ".join([*side(), "|", *middle, "|", *side(), "->", outcome])
