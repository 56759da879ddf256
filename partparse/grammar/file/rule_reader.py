"""Reading one rule from its fields. docs/rules.md describes the notation."""

import re
from collections.abc import Iterator

from partparse.grammar.features import CONTEXT, EDGE, MAX_SUBSTRING
from partparse.grammar.file.elements import read_element, read_names, split_repeats
from partparse.grammar.file.notation import (
    ANY,
    ARROW,
    FINALLY,
    MAX_DEPTH,
    NAME,
    NULL,
    TRUSTED,
    NotationError,
    quote,
    unquote,
)
from partparse.grammar.patterns import is_negated
from partparse.grammar.rules import (
    ANY_ELEMENT,
    OPEN,
    ORDERED,
    SURE,
    WILDCARD,
    Condition,
    Element,
    Evidence,
    Rule,
    Structure,
    TagClasses,
    class_by_tag,
    expand_classes,
    phrases_built,
)

_COUNT, _PERCENT = "([0-9]{1,12})", r"([0-9]+(?:\.[0-9]*)?)%"
_EVIDENCE = re.compile(rf"\{{\s*{_COUNT} of {_COUNT},\s*error {_PERCENT}\s*\}}")
_EVIDENCE_WITH_KIND = re.compile(
    rf"\{{\s*(?:({SURE}|{ORDERED}),\s*error|{OPEN},\s*share) {_PERCENT},"
    rf"\s*used {_COUNT},\s*right {_COUNT}\s*\}}"
)
_COUNTS_AS = re.compile(rf"(\??{NAME})=({NAME})")
_ONLY_IN_PATTERNS = "only in a rule without evidence, in a file of extra rules or of version 2 or 3"


class RuleReader:
    """Reads rules. Learned rules repeat their parts, so each distinct part is read only once.

    With `patterns`, a rule without evidence may use the notation of users' patterns: repeats,
    wildcards, `!=`, `_` in the substring, and `DATE=NP`.
    """

    def __init__(self, classes: TagClasses, patterns: bool = False) -> None:
        self.classes, self.patterns = classes, patterns
        self._class_of = class_by_tag(classes)
        # The results of `_read_element` and `_read_outcome`.
        self._elements: dict[tuple[str, int, bool, bool], tuple[str, tuple[Condition, ...]]] = {}
        self._structures: dict[tuple[object, ...], Structure | None] = {}

    def read(self, fields: list[str], line: int) -> Rule:
        """Read a rule from the fields of a line, which must include the arrow."""
        arrow = fields.index(ARROW)
        right_side = fields[arrow + 1 :]
        # Alone, the word is a label.
        if final := len(right_side) > 1 and right_side[-1] == FINALLY:
            right_side.pop()
        if marked := right_side[-1:] == [TRUSTED]:
            right_side.pop()
        evidence = (
            _read_evidence(right_side.pop()) if right_side and right_side[-1][0] == "{" else None
        )
        is_pattern = self.patterns and not evidence
        if final and not is_pattern:
            raise NotationError(f"`{FINALLY}` can stand {_ONLY_IN_PATTERNS}", fields[-1])
        may_negate = is_pattern or (evidence and evidence.kind == SURE)
        left, middle, right = _split_at_bars(fields[:arrow])
        middle, repeats = split_repeats(middle) if is_pattern else (middle, ())
        if not 0 < len(middle) <= MAX_SUBSTRING:
            cause = f"a substring has from 1 to {MAX_SUBSTRING} elements"
            raise NotationError(cause, middle[MAX_SUBSTRING] if middle else fields[arrow])
        substring: list[str] = []
        conditions: tuple[Condition, ...] = ()
        for position, text in enumerate((*left, *middle, *right), -len(left)):
            in_substring = 0 <= position < len(middle)
            key = (text, position, in_substring, is_pattern)
            if key not in self._elements:
                self._elements[key] = self._read_element(*key)
            name, element_conditions = self._elements[key]
            if "!" in text and not may_negate and any(map(is_negated, element_conditions)):
                raise NotationError(
                    "!= can stand only in a sure rule, or in one without evidence", text
                )
            conditions += element_conditions
            if in_substring:
                substring.append(name)
        names = tuple(substring)
        outcome = (names, *right_side)
        if is_pattern or outcome not in self._structures:
            self._structures[outcome] = self._read_outcome(right_side, names, middle)
        rule = Rule(names, conditions, self._structures[outcome], evidence, marked, line)
        if repeats or (not is_pattern and any("=" in field for field in right_side)):
            rule = rule._replace(repeats=repeats)
            _check_structure(rule, is_pattern, right_side[0])
        return rule._replace(final=True) if final else rule

    def _read_element(
        self, text: str, position: int, in_substring: bool, is_pattern: bool
    ) -> tuple[str, tuple[Condition, ...]]:
        """Return an element's name in the substring, and its conditions.

        If NN is in the class NN+, `NN` gives "NN+" and the condition `label=NN`. A neighbour, or an
        element that no one name covers, gives `ANY_ELEMENT`.
        """
        if text[0] == "{":
            where = "only in the substring, between the bars" if is_pattern else _ONLY_IN_PATTERNS
            raise NotationError(f"a repeat such as {text} can stand {where}", text)
        labels, conditions = read_element(text, position)
        names = {self._class_of.get(label, label) for label in labels}
        if in_substring and EDGE in names:
            cause = f"{text} cannot stand in a substring; put it beside one: NP | VP | <edge>"
            raise NotationError(cause, text)
        has_wildcard = is_pattern and any(label.endswith(WILDCARD) for label in labels)
        if in_substring and len(names) == 1 and not has_wildcard:
            name = names.pop()
            narrowed = () if name in labels else (Condition(position, "label", labels),)
            return name, (*narrowed, *conditions)
        if in_substring and not is_pattern:
            raise NotationError(
                f"{text} cannot stand in a substring: each element needs one label, "
                "or tags of one class; write a rule for each, or use --extra-rules",
                text,
            )
        tags = expand_classes(labels, self.classes)
        return ANY_ELEMENT, (
            Condition(position, "label", tags),
            *conditions,
        ) if tags else conditions

    def _read_outcome(
        self, fields: list[str], substring: tuple[str, ...], texts: list[str]
    ) -> Structure | None:
        """Read what follows the arrow; None is `null`. `texts` are the elements as written."""
        if fields == [NULL]:
            return None
        if len(fields) == 1 and fields[0] not in "()":
            return _read_label(fields[0])._replace(children=(Element(),) * len(substring))
        if fields[:1] != ["("]:
            cause = "expected null, a label or a structure such as (PP IN NP) after ->"
            raise NotationError(cause, fields[1] if len(fields) > 1 else None)
        rest, unused = iter(fields[1:]), list(zip(substring, texts, strict=True))[::-1]
        structure = self._read_structure(rest, unused, 1)
        if unused:
            cause = f"the structure leaves out {_as_written(unused[-1][1])} of the substring"
            raise NotationError(cause, fields[-1])
        for extra in rest:
            raise NotationError(f"unexpected {extra} after the structure", extra)
        return structure

    def _read_structure(
        self, fields: Iterator[str], unused: list[tuple[str, str]], depth: int
    ) -> Structure:
        """Read a phrase, from after its opening bracket through its closing one.

        `unused` is a stack of the substring's elements, each as its name and its text. Every leaf
        must name the top one, and pops it.
        """
        label = next(fields, ")")
        if depth > MAX_DEPTH:
            raise NotationError(f"a structure can be at most {MAX_DEPTH} brackets deep", label)
        phrase = _read_label(label)
        children: list[Structure | Element] = []
        for field in fields:
            if field == ")":
                if not children:
                    raise NotationError(f"the phrase {quote(phrase.label)} has no children", label)
                return phrase._replace(children=tuple(children))
            if field == "(":
                children.append(self._read_structure(fields, unused, depth + 1))
            elif field[0] == "{":
                raise NotationError("a structure names each element once, without repeats", field)
            elif unused and self._is_name_of(field, *unused[-1]):
                unused.pop()
                children.append(Element(spliced=field[0] == "*"))
            elif self._skips_element(field, fields, unused):
                cause = (
                    f"the structure leaves out {_as_written(unused[-1][1])} before {field}; "
                    "it must name each element of the substring, in order"
                )
                raise NotationError(cause, field)
            else:
                expected = _as_written(unused[-1][1]) if unused else "nothing more"
                cause = f"the structure has {field} where the substring has {expected}"
                raise NotationError(cause, field)
        raise NotationError("the structure lacks a closing bracket")

    def _skips_element(
        self, field: str, rest: Iterator[str], unused: list[tuple[str, str]]
    ) -> bool:
        """Return whether a leaf names a later element, and no other leaf names the next one."""
        return any(self._is_name_of(field, *later) for later in unused) and (
            _as_written(unused[-1][1]) not in {other.removeprefix("*") for other in rest}
        )

    def _is_name_of(self, field: str, name: str, element: str) -> bool:
        """Return whether a leaf `field` names the element that has this name and text."""
        text = field.removeprefix("*") or field
        if name != ANY_ELEMENT:
            written = read_names(text) if "/" in text else (unquote(text),)
            return {self._class_of.get(label, label) for label in written} == {name}
        labels, _ = read_element(element, 0)
        known = {*labels, *expand_classes(labels, self.classes)}
        return text == ANY or set() < set(read_names(text)) <= known


def _as_written(element: str) -> str:
    return element.partition("[")[0] or ANY


def _split_at_bars(fields: list[str]) -> tuple[list[str], list[str], list[str]]:
    """Return the fields of the left neighbours, the substring and the right neighbours."""
    bars = [index for index, field in enumerate(fields) if field == "|"]
    if not bars:
        return [], fields, []
    if len(bars) != 2:
        raise NotationError(
            "expected two bars, as in: left | substring | right -> structure; "
            "alternatives are written NN/NNS",
            fields[bars[-1]],
        )
    first_bar, second_bar = bars
    left, right = fields[:first_bar], fields[second_bar + 1 :]
    if len(left) > CONTEXT or len(right) > CONTEXT:
        cause = f"a rule can see at most {CONTEXT} neighbours on each side"
        raise NotationError(cause, left[0] if len(left) > CONTEXT else right[CONTEXT])
    return left, fields[first_bar + 1 : second_bar], right


def _check_structure(rule: Rule, is_pattern: bool, field: str) -> None:
    phrases = list(phrases_built(rule))
    if not is_pattern and any(phrase.counts_as for phrase in phrases):
        raise NotationError(f"a label can count as another {_ONLY_IN_PATTERNS}", field)
    if len(phrases) > 1 and any(r.end - r.start > 1 and r.most != 1 for r in rule.repeats):
        cause = (
            "a rule with a repeated group builds one flat phrase; give inner ones their own rule"
        )
        raise NotationError(cause, field)


def _read_label(text: str) -> Structure:
    """Read `NP`, `?NP` or `DATE=NP` as a phrase that has no children yet."""
    match = _COUNTS_AS.fullmatch(text)
    name, counts_as = (match[1], unquote(match[2])) if match else (text, "")
    # Not `removeprefix`, which would turn a `LocatedField` into a plain string.
    label = "" if name in ("(", ")", "?") else unquote(name[1:] if name[0] == "?" else name)
    if not label or re.search(r"[\s\0]", label, re.ASCII):
        raise NotationError(f"expected a label without spaces, got {text}", text)
    return Structure(label, (), underspecified=text[0] == "?", counts_as=counts_as)


def _read_evidence(text: str) -> Evidence:
    if (match := _EVIDENCE.fullmatch(text)) and float(match[3]) <= 100:
        return Evidence(right=int(match[1]), seen=int(match[2]), error=float(match[3]))
    if (match := _EVIDENCE_WITH_KIND.fullmatch(text)) and float(match[2]) <= 100:
        kind, rate, used, right = match.groups()
        error = float(rate) if kind else round(100 - float(rate), 6)
        return Evidence(right=int(right), seen=int(used), error=error, kind=kind or OPEN)
    raise NotationError(
        f"cannot read {text}; evidence looks like {{sure, error 3.5%, used 100, right 97}}, "
        "{open, share 40%, used 100, right 90} or {97 of 100, error 3.5%}",
        text,
    )
