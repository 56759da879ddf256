"""Reading the elements of a rule: their names, their conditions, and how often they occur."""

import re

from partparse.grammar.features import ATTRIBUTES, MAX_SUBSTRING, WORD_ATTRIBUTES, word_key
from partparse.grammar.file.notation import ANY, NAME, REPEATS, LocatedField, NotationError, unquote
from partparse.grammar.rules import Condition, Repeat

_NAMES = f"{NAME}(?:/{NAME})*"
_FIND_NAMES, _ARE_NAMES = re.compile(NAME).findall, re.compile(_NAMES).fullmatch
_CONDITION = re.compile(rf"\s*(\w+)\s*(!?)=\s*({_NAMES})(?=\s|$)")
_ELEMENT = re.compile(rf"(?P<names>{_NAMES})?(?:\[(?P<conditions>.*)\])?")
_SYNONYMS = {"pos": "tag", "upos": "tag", "len": "length"} | dict.fromkeys(
    ("words", "text", "form", "head", "lower"), "word"
)
_COUNTS = re.compile(r"\{([0-9]{1,4})(,?)([0-9]{0,4})\}")


def read_names(text: str) -> tuple[str, ...]:
    """Split `NN/NNS` into ("NN", "NNS"). Return () if the text is no such list."""
    return tuple(map(unquote, _FIND_NAMES(text))) if _ARE_NAMES(text) else ()


def read_element(text: str, position: int) -> tuple[tuple[str, ...], tuple[Condition, ...]]:
    """Return an element's labels, or () if it can have any, and its conditions.

    `IN/TO[word=to]` at position 0 gives ("IN", "TO") and one `Condition(0, "word", ("to",))`.
    """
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
    labels = () if match["names"] in (None, ANY) else read_names(match["names"])
    start, end = match.span("conditions")
    return labels, _read_conditions(text, start, end, position) if start < end else ()


def _read_conditions(text: str, start: int, end: int, position: int) -> tuple[Condition, ...]:
    conditions = []
    while match := _CONDITION.match(text, start, end):
        attribute, negation, names = match.groups()
        start = match.end()
        if attribute not in ATTRIBUTES:
            meant = _SYNONYMS.get(attribute.lower(), attribute.lower())
            hint = f"did you mean {meant}? Or " if meant in ATTRIBUTES else ""
            cause = f"unknown attribute {attribute}; {hint}choose from {', '.join(ATTRIBUTES)}"
            raise NotationError(cause, _field_from(text, match.start(1)))
        values = read_names(names)
        keys = tuple(map(word_key, values)) if attribute in WORD_ATTRIBUTES else values
        conditions.append(Condition(position, attribute + negation, keys))
    if rest := text[start:end].strip():
        cause = f"cannot read the condition {rest}; expected word=of/in"
        raise NotationError(cause, _field_from(text, text.index(rest, start)))
    return tuple(conditions)


def _field_from(text: str, start: int) -> str:
    return text.part(start) if isinstance(text, LocatedField) else text


def split_repeats(fields: list[str]) -> tuple[list[str], tuple[Repeat, ...]]:
    """Separate the elements of a substring from its repeats.

    The fields of `NP (CC NP){+}` give ["NP", "CC", "NP"] and one `Repeat(1, 3, 1, None)`.
    """
    elements: list[str] = []
    repeats: list[Repeat] = []
    copies: list[int] = []  # how often each element occurs when the repeats are written out
    unclosed: list[tuple[int, str]] = []  # for each open "(", its first element and its field
    operand: int | None = None  # the start of the element or group that a repeat would apply to
    for field in fields:
        if field == "(":
            unclosed.append((len(elements), field))
            operand = None
        elif field == ")":
            operand, _ = unclosed.pop() if unclosed else (None, "")
            if operand in (None, len(elements)):
                raise NotationError("this ) closes no group of elements", field)
        elif field[0] == "{":
            least, most = _read_counts(field)
            if operand is None:
                raise NotationError(f"{field} must follow an element or a group", field)
            repeat = Repeat(operand, len(elements), least, most)
            repeats.append(repeat)
            copies[operand:] = [count * repeat.copies for count in copies[operand:]]
            operand = None
        else:
            operand = len(elements)
            elements.append(field)
            copies.append(1)
        if repeats and max(sum(copies), len(repeats)) > MAX_SUBSTRING:
            cause = f"written out, a substring has from 1 to {MAX_SUBSTRING} elements; try {{+}}"
            raise NotationError(cause, field)
    if unclosed:
        _, bracket = unclosed[-1]
        raise NotationError("this ( is never closed", bracket)
    return elements, tuple(repeats)


def _read_counts(field: str) -> tuple[int, int | None]:
    text = "".join(field.split())
    if text in REPEATS:
        return REPEATS[text]
    if match := _COUNTS.fullmatch(text):
        lower, comma, upper = match.groups()
        least = int(lower)
        most = int(upper) if upper else None if comma else least
        if most is None or most >= max(least, 1):
            return least, most
    cause = f"cannot read {field}; a repeat is {{?}}, {{*}}, {{+}}, {{2}}, {{2,}} or {{2,4}}"
    raise NotationError(cause, field)
