"""Describing a rule in one plain English sentence."""

import re
from collections.abc import Sequence
from itertools import islice

from partparse.drawing.text import visible
from partparse.explaining.penn_names import FAMILIES, NAMES, TAGS
from partparse.explaining.roles import RuleRoles
from partparse.grammar.features import EDGE
from partparse.grammar.patterns import attribute_of, is_negated
from partparse.grammar.rules import (
    ANY_ELEMENT,
    MAX_SURE_ERROR,
    WILDCARD,
    Condition,
    Element,
    Repeat,
    Rule,
    Structure,
    class_by_tag,
    spliced_elements,
)

_MAX_LISTED = 4  # alternatives, before the rest are only counted
_LONG_CONTEXT = 60  # characters; at the start of a sentence, more would bury its point
_WORD_CLAUSES = {
    "word": "headed by {}",
    "suffix": "ending in {}",
    "shape": "shaped like {}",
    "first_word": "beginning with {}",
    "last_word": "ending with {}",
    "last_child_word": "with its last part headed by {}",
    "length": "of length {}",
}
_CATEGORY_CLAUSES = {
    "tag": "headed by {}",
    "first_tag": "beginning with {}",
    "last_tag": "ending with {}",
    "first_child": "with {} as its first part",
    "last_child": "with {} as its last part",
}
_EXTENTS = {False: "", True: "part of ", None: "all or part of "}  # by `RuleRoles.builds_part`
_DISTANCES = ("", "two places ", "three places ")
# A name that begins with a vowel sound, also as an abbreviation: "an adverb", "an NP".
_TAKES_AN = re.compile("[aeio]|u(?!ni)|[FHLMNRSX](?![a-zAEIOU])|[AEIO]")


class RuleDescriber:
    """Puts rules into words. Penn Treebank labels and tags get names, and others stay as is."""

    def __init__(self, roles: RuleRoles) -> None:
        self._roles, self._classes = roles, roles.grammar.classes
        self._tags = {*roles.grammar.tags, *self._classes, *class_by_tag(self._classes)}

    def sentence(
        self, rule: Rule, example: str = "", is_part: bool | None = None, decides: bool = True
    ) -> str:
        """Describe a rule. `example` is the text of a phrase that it was used on.

        `IN NP -> PP` gives "A preposition and a noun phrase form a prepositional phrase." A rule
        that leaves the choice open says "can form", as does any unless `decides`. `is_part` says
        whether the example was only a step toward a phrase; by default the rule is judged alone.
        """
        parts = self._substring_parts(rule)
        verb = "forms" if len(parts) == 1 and not rule.repeats else "form"
        if _relabels(rule):
            verb = "becomes"
        if rule.structure:
            is_part = self._roles.builds_part(rule) if is_part is None else is_part
            outcome = self._outcome(rule, rule.structure, 0, _EXTENTS[is_part])
            predicate = f"{verb if decides and self._roles.decides(rule) else 'can form'} {outcome}"
        elif rule.final:
            predicate = f"{'has' if verb == 'forms' else 'have'} no bracket"
        elif rule.error > MAX_SURE_ERROR:  # they often are a phrase, but not safely enough
            predicate = f"{'is' if verb == 'forms' else 'are'} left without a bracket"
        else:
            predicate = f"{verb} no phrase"
        text = self._with_context(rule, f"{_join(parts, 'and')} {predicate}")
        if rule.final:
            text = f"in the finished parse, {text}"
        text = visible(text[0].upper() + text[1:])
        return f"{text}, as in “{example}”." if example else f"{text}."

    def _substring_parts(self, rule: Rule) -> list[str]:
        """Describe each element of the substring. A repeat makes one part of its elements."""
        parts = [self._element(rule, position) for position in range(len(rule.substring))]
        if rule.evidence:  # a learned rule splices a step that is not a phrase yet
            for position, spliced in enumerate(spliced_elements(rule.structure)):
                parts[position] = "part of " * spliced + parts[position]
        for repeat in rule.repeats:
            inner = list(filter(None, parts[repeat.start : repeat.end]))
            parts[repeat.start : repeat.end] = [""] * (repeat.end - repeat.start)
            parts[repeat.start] = _repeated(inner, repeat)
        return list(filter(None, parts))

    def _element(self, rule: Rule, position: int) -> str:
        """Describe an element or neighbour: "a prepositional phrase headed by “of”"."""
        tests = [test for test in rule.conditions if test.position == position]
        name = rule.substring[position] if 0 <= position < len(rule.substring) else ANY_ELEMENT
        naming = next((test for test in tests if test.attribute in ("label", "class")), None)
        names = naming.values if naming else (name,) * (name != ANY_ELEMENT)
        is_token = bool(names) and all(map(self._is_tag, names))
        clauses = [self._clause(test, is_token) for test in tests if test is not naming]
        if not names and len(tests) == 1 and tests[0].attribute == "word" and name == ANY_ELEMENT:
            return _quoted(tests[0].values)
        if is_token and len(clauses) == 1 and clauses[0].startswith("that is “"):
            word = clauses[0].removeprefix("that is ")
            return f"the {_without_article(self._categories(names))} {word}"
        return " ".join([self._categories(names) or "an element", _join(clauses, "and")]).rstrip()

    def _is_tag(self, name: str) -> bool:
        return name in self._tags or name.endswith(WILDCARD) or name in TAGS

    def _clause(self, test: Condition, is_token: bool) -> str:
        attribute, negated = attribute_of(test), is_negated(test)
        if attribute in ("label", "class") or (is_token and attribute in ("word", "tag")):
            values = _quoted(test.values) if attribute == "word" else self._categories(test.values)
            return f"other than {values}" if negated else f"that is {values}"
        if attribute in _CATEGORY_CLAUSES:
            return "not " * negated + _CATEGORY_CLAUSES[attribute].format(
                self._categories(test.values)
            )
        lengths = [value or "0" for value in test.values]  # 0 is that of the sentence edge
        values = _either(lengths) if attribute == "length" else _quoted(test.values)
        return "not " * negated + _WORD_CLAUSES[attribute].format(values)

    def _categories(self, names: Sequence[str]) -> str:
        """Name alternative tags or labels: "a noun or a verb". A whole class counts as one."""
        class_of = {
            tag: name for name, tags in self._classes.items() if {*tags} <= {*names} for tag in tags
        }
        return _either(
            list(dict.fromkeys(self._category(class_of.get(name, name)) for name in names))
        )

    def _category(self, name: str) -> str:
        if name == EDGE:
            return "the sentence edge"
        if name.endswith(WILDCARD):
            stem = name.removesuffix(WILDCARD)
            return _with_article(FAMILIES.get(stem, f"{stem}…" if stem else "element"))
        if name not in self._classes:
            return _with_article(NAMES.get(name, name))
        tags = self._classes[name]
        if tags[0] not in NAMES:
            return _with_article(name)
        first, *others = dict.fromkeys(FAMILIES.get(tag[:2], NAMES.get(tag, tag)) for tag in tags)
        if not others:
            return _with_article(first)
        if tags[0][0].isalpha():
            return _with_article(f"{first}-like word")
        # The name of a mark says little of any words in its class.
        words = (NAMES.get(tag, tag) for tag in tags if tag.isalpha())
        return _with_article(f"{first}-like mark" + "".join(f" or {w}" for w in islice(words, 1)))

    def _with_context(self, rule: Rule, text: str) -> str:
        """Add the neighbours to a clause: "after a verb, …" or "…, except before a noun"."""
        needed, excluded = [], []
        for position in sorted({test.position for test in rule.conditions}):
            if 0 <= position < len(rule.substring):
                continue
            test, *others = (test for test in rule.conditions if test.position == position)
            if is_negated(test) and not others:
                positive = rule._replace(conditions=(test._replace(attribute=attribute_of(test)),))
                excluded.append(self._neighbour(positive, position))
            else:
                needed.append(self._neighbour(rule, position))
        context = _join(list(filter(None, needed)), "and")
        if len(context) > _LONG_CONTEXT:
            text = f"{text} {context}"
        elif context:
            # After a comma, "after a verb, a noun and a noun" would read as one list.
            is_list = len(rule.substring) > 1 and not context.endswith("of the sentence")
            text = f"{context}{':' if is_list else ','} {text}"
        return f"{text}, except {' or '.join(excluded)}" if excluded else text

    def _neighbour(self, rule: Rule, position: int) -> str:
        """Say where a neighbour puts the substring, or "" if a nearer one is the sentence edge."""
        is_left = position < 0
        nearest = -1 if is_left else len(rule.substring)
        at_edge = f"at the {'start' if is_left else 'end'} of the sentence"
        if _is_edge(rule, nearest):
            return at_edge * (position == nearest)
        where = _DISTANCES[abs(position - nearest)] + ("after" if is_left else "before")
        test, *others = (test for test in rule.conditions if test.position == position)
        if position == nearest and EDGE in test.values and not (others or is_negated(test)):
            inner = test._replace(values=tuple(value for value in test.values if value != EDGE))
            rule, where = rule._replace(conditions=(inner,)), f"{at_edge} or {where}"
        return f"{where} {self._element(rule, position)}"

    def _definite(self, rule: Rule, position: int) -> str:
        """Refer back to an element that the sentence has named: "the noun"."""
        tests = (t for t in rule.conditions if t.position == position and t.attribute == "label")
        names = next((test.values for test in tests), (rule.substring[position] or WILDCARD,))
        return f"the {_without_article(self._categories(names))}"

    def _outcome(self, rule: Rule, phrase: Structure, start: int, extent: str = "") -> str:
        """Describe a phrase of the rule's structure, whose first element is at position `start`."""
        text, remarks = _with_article(NAMES.get(phrase.label, phrase.label)), []
        for child in phrase.children:
            if isinstance(child, Structure):
                inner = _join(
                    [self._definite(rule, start + n) for n in range(child.width())], "and"
                )
                remarks.append(f"{inner} as {self._outcome(rule, child, start)}")
            elif child.spliced and rule.substring[start] == phrase.label:
                if extent == _EXTENTS[True]:
                    extent = "a larger part of "
                elif not rule.evidence:
                    text = f"a larger {_without_article(text)}"
            elif child.spliced and not _relabels(rule):
                remarks.append(f"{self._definite(rule, start)} merged into it")
            start += child.width()
        if phrase.counts_as:
            text += f" that counts as {self._category(phrase.counts_as)}"
        return f"{extent}{text}, with {_join(remarks, 'and')}" if remarks else extent + text


def _relabels(rule: Rule) -> bool:
    """Tell whether a user's rule only gives one phrase another label."""
    children = rule.structure.children if rule.structure else ()
    return children == (Element(spliced=True),) and not (rule.repeats or rule.evidence)


def _is_edge(rule: Rule, position: int) -> bool:
    tests = (test for test in rule.conditions if test.position == position)
    return any(test.values == (EDGE,) and not is_negated(test) for test in tests)


def _repeated(parts: list[str], repeat: Repeat) -> str:
    """Describe a repeat: ["a noun"] with `{+}` gives "one or more nouns".

    Each part begins with an article, unless it is a quoted word or a repeat itself.
    """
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
    if noun.startswith("“"):
        return f"the word {noun}"
    return f"{'an' if _TAKES_AN.match(noun) else 'a'} {noun}"


def _without_article(text: str) -> str:
    _, _, rest = text.partition(" ")
    return rest


def _quoted(words: Sequence[str]) -> str:
    return _either([f"“{word}”" if word != EDGE else "the sentence edge" for word in words])


def _either(items: list[str]) -> str:
    if len(items) > _MAX_LISTED + 1:
        items = [*items[:_MAX_LISTED], f"{len(items) - _MAX_LISTED} others"]
    return _join(items, "or")


def _join(items: list[str], conjunction: str) -> str:
    if len(items) == 2 and conjunction == "and" and re.search(", | or ", items[0]):
        return f"{items[0]}, and {items[1]}"
    return (
        f"{', '.join(items[:-1])} {conjunction} {items[-1]}" if len(items) > 1 else "".join(items)
    )
