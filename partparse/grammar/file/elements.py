"""Reading the elements of a rule: their names, their conditions, and how often they occur."""

import re

from partparse.grammar.features import ATTRIBUTES, MAX_SUBSTRING, WORD_ATTRIBUTES, word_key
from partparse.grammar.file.notation import ANY, NAME, REPEATS, Field, NotationError, unquote
from partparse.grammar.rules import Condition, Repeat

_NAMES = f"{NAME}(?:/{NAME})*"
_FIND_NAMES, _ARE_NAMES = re.compile(NAME).findall, re.compile(_NAMES).fullmatch
_CONDITION = re.compile(rf"\s*(\w+)\s*(!?)=\s*({_NAMES})(?=\s|$)")
_ELEMENT = re.compile(rf"({_NAMES})?(?:\[(.*)\])?")
_COUNTS = re.compile(r"\{([0-9]{1,4})(,?)([0-9]{0,4})\}")


def read_names(text: str) -> tuple[str, ...]:
    """The alternatives in `NN/NNS`; none if the text is no such list."""
    return tuple(map(unquote, _FIND_NAMES(text))) if _ARE_NAMES(text) else ()


def read_element(text: str, position: int) -> tuple[tuple[str, ...], tuple[Condition, ...]]:
    """Its labels, or none for any, and its conditions."""
    match = _ELEMENT.fullmatch(text)
    if not match:
        if text in ("?", "*"):
            raise NotationError(f"a repeat stands in braces: {{{text}}}", text)
        if text == "[":
            raise NotationError("cannot read this [; it or a quote in it is never closed", text)
        raise NotationError(
            f"cannot read {text}; an element looks like NP, NN/NNS or IN[word=of], and a name "
            "with special characters needs double quotes",
            text,
        )
    labels = () if match[1] in (None, ANY) else read_names(match[1])
    return labels, _read_conditions(text, *match.span(2), position) if match[2] else ()


def _read_conditions(text: str, start: int, end: int, position: int) -> tuple[Condition, ...]:
    conditions = []
    while match := _CONDITION.match(text, start, end):
        attribute, start = match[1], match.end()
        if attribute not in ATTRIBUTES:
            cause = f"unknown attribute {attribute}; choose from {', '.join(ATTRIBUTES)}"
            raise NotationError(cause, _part(text, match.start(1)))
        values = read_names(match[3])
        keys = tuple(map(word_key, values)) if attribute in WORD_ATTRIBUTES else values
        conditions.append(Condition(position, attribute + match[2], keys))
    if rest := text[start:end].strip():
        cause = f"cannot read the condition {rest}; expected word=of/in"
        raise NotationError(cause, _part(text, text.index(rest, start)))
    return tuple(conditions)


def _part(text: str, start: int) -> str:
    return text.part(start) if isinstance(text, Field) else text


def split_repeats(fields: list[str]) -> tuple[list[str], tuple[Repeat, ...]]:
    """The elements of a substring, apart from the round brackets and braces around them."""
    elements: list[str] = []
    repeats: list[Repeat] = []
    sizes: list[int] = []  # of each element, with its counted repeats written out
    unclosed: list[tuple[int, str]] = []
    operand: int | None = None  # where what a repeat would apply to starts
    for field in fields:
        if field == "(":
            unclosed.append((len(elements), field))
            operand = None
        elif field == ")":
            if not unclosed or unclosed[-1][0] == len(elements):
                raise NotationError("this ) closes no group of elements", field)
            operand = unclosed.pop()[0]
        elif field[0] == "{":
            least, most = _read_counts(field)
            if operand is None:
                raise NotationError(f"{field} must follow an element or a group", field)
            repeats.append(Repeat(operand, len(elements), least, most))
            sizes[operand:] = [size * (most or least or 1) for size in sizes[operand:]]
            operand = None
        else:
            operand = len(elements)
            elements.append(field)
            sizes.append(1)
        if repeats and max(sum(sizes), len(repeats)) > MAX_SUBSTRING:
            cause = f"written out, a substring has from 1 to {MAX_SUBSTRING} elements; try {{+}}"
            raise NotationError(cause, field)
    if unclosed:
        raise NotationError("this ( is never closed", unclosed[-1][1])
    return elements, tuple(repeats)


def _read_counts(field: str) -> tuple[int, int | None]:
    text = "".join(field.split())
    if text in REPEATS:
        return REPEATS[text]
    if match := _COUNTS.fullmatch(text):
        least = int(match[1])
        most = int(match[3]) if match[3] else None if match[2] else least
        if most is None or most >= max(least, 1):
            return least, most
    cause = f"cannot read {field}; a repeat is {{?}}, {{*}}, {{+}}, {{2}}, {{2,}} or {{2,4}}"
    raise NotationError(cause, field)
