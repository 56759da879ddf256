"""A rule as one plain sentence."""

import re
from collections.abc import Iterator, Mapping, Sequence

from partparse.drawing.text import visible
from partparse.explaining.penn_names import FAMILIES, NAMES, TAGS
from partparse.grammar.features import EDGE
from partparse.grammar.patterns import attribute_of, is_negated
from partparse.grammar.rules import OPEN, WILDCARD, Condition, Element, Repeat, Rule, Structure

_LISTED = 4  # alternatives, before the rest are only counted
_WORDS = {
    "word": "headed by {}",
    "suffix": "ending in {}",
    "shape": "shaped like {}",
    "first_word": "beginning with {}",
    "last_word": "ending with {}",
    "last_child_word": "with its last part headed by {}",
    "length": "of length {}",
}
_KINDS = {
    "tag": "headed by {}",
    "first_tag": "beginning with {}",
    "last_tag": "ending with {}",
    "first_child": "with {} as its first part",
    "last_child": "with {} as its last part",
}
_DISTANCES = ("", "two places ", "three places ")
_SPELT_WITH_VOWEL = re.compile("[aeio]|u(?!ni)|[FHLMNRSX](?![a-zAEIOU])|[AEIO]")


class Prose:
    """Knows the names of the Penn Treebank. Any other label or tag stands for itself."""

    def __init__(self, tags: Sequence[str], classes: Mapping[str, tuple[str, ...]]) -> None:
        self._classes = classes
        self._tags = {*tags, *classes, *(tag for own in classes.values() for tag in own)}

    def sentence(self, rule: Rule, example: str = "") -> str:
        """`example` is a phrase that the rule was used on."""
        parts = self._parts(rule)
        one = len(parts) == 1 and not rule.repeats
        outcome = self._outcome(rule, rule.structure) if rule.structure else "no phrase"
        context = _join(list(self._context(rule)), "and")
        text = f"{context}, " * bool(context) + f"{_join(parts, 'and')} form{'s' * one} {outcome}"
        return visible(text[0].upper() + text[1:]) + f", as in “{example}”" * bool(example) + "."

    def _parts(self, rule: Rule) -> list[str]:
        parts = [self._element(rule, position) for position in range(len(rule.substring))]
        for repeat in rule.repeats:
            inner = list(filter(None, parts[repeat.start : repeat.end]))
            parts[repeat.start : repeat.end] = [""] * (repeat.end - repeat.start)
            parts[repeat.start] = _repeated(inner, repeat)
        return list(filter(None, parts))

    def _element(self, rule: Rule, position: int) -> str:
        tests = [test for test in rule.conditions if test.position == position]
        name = rule.substring[position] if 0 <= position < len(rule.substring) else OPEN
        naming = next((test for test in tests if test.attribute in ("label", "class")), None)
        names = naming.values if naming else (name,) * (name != OPEN)
        is_token = bool(names) and all(map(self._is_tag, names))
        clauses = [self._clause(test, is_token) for test in tests if test is not naming]
        if not names and len(tests) == 1 and tests[0].attribute == "word" and name == OPEN:
            return _quoted(tests[0].values)
        if is_token and len(clauses) == 1 and clauses[0].startswith("that is “"):
            return f"the {self._kinds(names).partition(' ')[2]}{clauses[0].removeprefix('that is')}"
        return " ".join([self._kinds(names) or "an element", _join(clauses, "and")]).rstrip()

    def _is_tag(self, name: str) -> bool:
        return name in self._tags or name.endswith(WILDCARD) or name in TAGS

    def _clause(self, test: Condition, is_token: bool) -> str:
        attribute, negated = attribute_of(test), is_negated(test)
        if attribute in ("label", "class") or (is_token and attribute in ("word", "tag")):
            values = _quoted(test.values) if attribute == "word" else self._kinds(test.values)
            return f"other than {values}" if negated else f"that is {values}"
        if attribute in _KINDS:
            return "not " * negated + _KINDS[attribute].format(self._kinds(test.values))
        values = _either(list(test.values)) if attribute == "length" else _quoted(test.values)
        return "not " * negated + _WORDS[attribute].format(values)

    def _kinds(self, names: Sequence[str]) -> str:
        whole = {
            tag: name for name, tags in self._classes.items() if {*tags} <= {*names} for tag in tags
        }
        return _either(list(dict.fromkeys(self._kind(whole.get(name, name)) for name in names)))

    def _kind(self, name: str) -> str:
        if name == EDGE:
            return "the sentence edge"
        if name.endswith(WILDCARD):
            stem = name.removesuffix(WILDCARD)
            return _with_article(FAMILIES.get(stem, f"{stem}…" if stem else "element"))
        if name not in self._classes:
            return _with_article(NAMES.get(name, name))
        first, *others = (FAMILIES.get(tag[:2], NAMES.get(tag, tag)) for tag in self._classes[name])
        if self._classes[name][0] not in NAMES:
            return _with_article(name)
        return _with_article(first if set(others) <= {first} else f"{first}-like word")

    def _context(self, rule: Rule) -> Iterator[str]:
        width = len(rule.substring)
        for position in sorted({test.position for test in rule.conditions}):
            if 0 <= position < width:
                continue
            side, distance = (0, -position - 1) if position < 0 else (1, position - width)
            if not distance and _is_edge(rule, position):
                yield f"at the {('start', 'end')[side]} of the sentence"
            elif not distance or not _is_edge(rule, (-1, width)[side]):
                where = _DISTANCES[distance] + ("after", "before")[side]
                yield f"{where} {self._element(rule, position)}"

    def _the(self, rule: Rule, position: int) -> str:
        """An element that the sentence has named before."""
        tests = (t for t in rule.conditions if t[:2] == (position, "label"))
        names = next((test.values for test in tests), (rule.substring[position] or WILDCARD,))
        return f"the {self._kinds(names).partition(' ')[2]}"

    def _outcome(self, rule: Rule, phrase: Structure, start: int = 0) -> str:
        text, remarks = _with_article(NAMES.get(phrase.label, phrase.label)), []
        for child in phrase.children:
            if isinstance(child, Structure):
                inner = _join([self._the(rule, start + n) for n in range(child.width())], "and")
                remarks.append(f"{inner} as {self._outcome(rule, child, start)}")
            elif child == Element(spliced=True) and rule.substring[start] == phrase.label:
                text = f"a larger {text.partition(' ')[2]}"
            elif child.spliced:
                remarks.append(f"{self._the(rule, start)} merged into it")
            start += child.width()
        if phrase.counts_as:
            text += f" that counts as {self._kind(phrase.counts_as)}"
        return f"{text}, with {_join(remarks, 'and')}" if remarks else text


def _is_edge(rule: Rule, position: int) -> bool:
    tests = (test for test in rule.conditions if test.position == position)
    return any(test.values == (EDGE,) and not is_negated(test) for test in tests)


def _repeated(parts: list[str], repeat: Repeat) -> str:
    """`parts` each begin with an article, unless they are words or repeats themselves."""
    least, most = repeat.least, repeat.most
    what = " followed by ".join(parts)
    simple = len(parts) == 1 and re.fullmatch(r"an? ([\w -]+)", what)
    noun = simple[1] if simple and simple[1].islower() and " or " not in what else ""
    if (least, most) == (0, 1):
        return f"an optional {noun}" if noun else f"optionally {what}"
    if most is None:
        number = {0: "any number of", 1: "one or more"}.get(least, f"{least} or more")
    else:
        number = f"{least}" if least == most else f"{least} to {most}"
    if noun in (*NAMES.values(), *FAMILIES.values()) and not noun.endswith(("s", "h")):
        return f"{number} {noun}s"
    return f"{what} ({number} times)"


def _with_article(noun: str) -> str:
    return f"{'an' if _SPELT_WITH_VOWEL.match(noun) else 'a'} {noun}"


def _quoted(words: Sequence[str]) -> str:
    return _either([f"“{word}”" if word != EDGE else "the sentence edge" for word in words])


def _either(items: list[str]) -> str:
    if len(items) > _LISTED + 1:
        items = [*items[:_LISTED], f"{len(items) - _LISTED} others"]
    return _join(items, "or")


def _join(items: list[str], word: str) -> str:
    if len(items) == 2 and word == "and" and re.search(", | or ", items[0]):
        return f"{items[0]}, and {items[1]}"
    return f"{', '.join(items[:-1])} {word} {items[-1]}" if len(items) > 1 else "".join(items)
