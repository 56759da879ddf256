"""What a rule's part in a parse is: whether it decides or only allows, and what it finishes."""

from partparse.explaining.history import Firing
from partparse.explaining.penn_names import TAGS
from partparse.grammar.features import EDGE
from partparse.grammar.model import Grammar
from partparse.grammar.rules import (
    MAX_SURE_ERROR,
    OPEN,
    SURE,
    Condition,
    Rule,
    expand_classes,
    groups_of,
    spliced_elements,
    split_into_alternatives,
)

_UNIVERSAL_TAGS = {"NOUN", "VERB", "ADP"}
# No finished phrase begins or ends with one of these.
_CONNECTORS = {"CC", "CONJP", "CCONJ", ",", ":", "HYPH"}
_PAIRED_MARKS = (("-LRB-", "-RRB-"), ("-LSB-", "-RSB-"), ("``", "''"))


class RuleRoles:
    """Judges the rules of a grammar."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self._with_alternatives = {
            rule.location
            for _, group in groups_of(grammar.rules)
            for choice in split_into_alternatives(group, grammar.guide is not None)
            for rule in choice
            if len(choice) > 1
        }
        self._growing = {  # the labels that some learned rule splices
            name
            for rule in grammar.rules
            for name, spliced in zip(rule.substring, spliced_elements(rule.structure), strict=False)
            if spliced and rule.evidence
        }
        tags = set(grammar.tags)
        self._knows_tags = 2 * len(tags & TAGS.keys()) >= len(tags) or tags >= _UNIVERSAL_TAGS

    def decides(self, rule: Rule) -> bool:
        """Tell whether a rule is the reason for its brackets, or else only allows them."""
        if rule.trusted or not rule.structure or rule.kind == SURE:
            return True
        if not self.grammar.guide:
            return rule.kind != OPEN
        is_alone = rule.location not in self._with_alternatives
        return rule.kind != OPEN and is_alone and rule.error <= MAX_SURE_ERROR

    def as_applied(self, firing: Firing) -> Rule:
        """Return the rule of a firing, cut down to what is worth saying of that use.

        Conditions that were not the reason are left out. In an open rule, and in an older file with
        a guide, each list and class gives way to the value that was found.
        """
        rule, window = firing.rule, firing.window
        tests = rule.conditions if self.decides(rule) else ()
        if not rule.trusted and (rule.kind == OPEN or (self.grammar.guide and not rule.kind)):
            found = [window.value(test.position, test.attribute) or EDGE for test in tests]
            tags = [
                Condition(position, "label", (node.label,))
                for position, node in enumerate(window.elements)
                if rule.substring[position] in self.grammar.classes
            ]
            named = {(test.position, "label") for test in tags}
            narrowed = (t._replace(values=(v,)) for t, v in zip(tests, found, strict=True))
            tests = (*tags, *(test for test in narrowed if test[:2] not in named))
        return rule._replace(conditions=tests)

    def builds_part(self, rule: Rule) -> bool | None:
        """Tell whether a rule builds only part of a phrase, such as "and dogs".

        The rule file does not say, so this goes by the rule's first and last element. It is None
        for a tag set that is not known here.
        """
        if not (rule.evidence and rule.structure and rule.structure.label in self._growing):
            return False
        if len(rule.substring) == 1:
            return False
        if not self._knows_tags:
            return None
        first, last = (self._name(rule, at) for at in (0, len(rule.substring) - 1))
        begins_a_phrase = not any(spliced_elements(rule.structure))
        if rule.structure.label == "PRN":  # a parenthetical does hold the marks around it
            return begins_a_phrase and len(rule.substring) == 2
        is_unpaired = any((first == left) != (last == right) for left, right in _PAIRED_MARKS)
        return (is_unpaired and begins_a_phrase) or not _CONNECTORS.isdisjoint((first, last))

    def _name(self, rule: Rule, position: int) -> str:
        """Return the commonest tag or label that an element can have."""
        tests = (t for t in rule.conditions if (t.position, t.attribute) == (position, "label"))
        names = next((test.values for test in tests), rule.substring[position : position + 1])
        return expand_classes(names, self.grammar.classes)[0]
