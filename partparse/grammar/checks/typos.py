"""Typing mistakes that leave a rule readable, but not with the meaning that its writer had."""

import re
from collections.abc import Collection, Iterator
from itertools import pairwise

from partparse.grammar.features import WORD_ATTRIBUTES
from partparse.grammar.file.notation import ARROW, FINALLY, NULL, QUOTED, quote, split_fields
from partparse.grammar.model import Grammar
from partparse.grammar.patterns import attribute_of
from partparse.grammar.rules import WILDCARD, Condition, Rule, labels_built

_STRING = re.compile(QUOTED)
_OPENING_QUOTES = "'`“„«\N{LEFT SINGLE QUOTATION MARK}"
_CLOSING_QUOTES = "'`”“»\N{RIGHT SINGLE QUOTATION MARK}"
_LIST = re.compile(r"[^\W\d][^,;]*(?:[,;][^\W\d][^,;]*)+[,;]?")
_REGULAR_EXPRESSION = re.compile(r".*\w(?:\.[*+?]|[*?])\w*|\.[*+]\w+|\^\w+\$?|.*\\[dwb].*")
_TWO_PENN_TOKENS = re.compile(r"(\w+?)(n't|'(?:s|m|d|re|ve|ll))|(\$)(\d[\d.,]*)|(\d[\d.,]*)(%)")
_NULL_WORDS = {"null", "none", "nil", "nothing", "0", "∅"}
# After a noun or a phrase, `[word=of]` is more likely to mean the next word than the same one.
_FUNCTION_WORD = re.compile(
    r"an?|about|after|and|as|at|be|before|between|but|by|for|from|in|is|not|of|on|or|than|that|the"
    r"|to|up|was|which|who|with|'s|\W+"
)
_FUNCTION_TAGS = {"IN", "TO", "CC", "DT", "RP", "ADP", "CCONJ", "DET", "PP"}


def typing_mistakes(
    rule: Rule, text: str, grammar: Grammar, labels: Collection[str]
) -> Iterator[str]:
    """Yield a warning for each likely slip in `text`, the line of `rule`.

    `grammar` has the tags and classes, and `labels` are those that learned rules build.
    """
    fields = split_fields(text)
    pattern = fields[: fields.index(ARROW)]
    strings = {string.lower() for string in _STRING.findall(text)}
    for test in rule.conditions:
        # A value in double quotes is meant as it stands.
        plain = [value for value in test.values if f'"{value.lower()}"' not in strings]
        if attribute_of(test).endswith("word"):
            yield from filter(None, (_several_tokens(value, grammar) for value in test.values))
        yield from filter(None, (_value_mistake(test, value, grammar) for value in plain))
    yield from _spacing_mistakes(pattern, _STRING.sub("_", text).partition("#")[0])
    if "|" not in pattern and not any(field.startswith("{") for field in fields):
        yield from _class_for_repeat(pattern, grammar)
    if pattern[0].lower().rstrip(":") == FINALLY:
        yield f"`{FINALLY}` stands at the end of a rule, after what it builds"
    if len(pattern) == 1 and pattern[0] in labels and fields[-1] in {*grammar.tags} - {*labels}:
        yield f"the elements come first, and then what they form: {fields[-1]} -> {pattern[0]}"
    for label in labels_built(rule):
        if label not in labels and f'"{label.lower()}"' not in strings:
            yield from _label_mistakes(label, labels)


def _value_mistake(test: Condition, value: str, grammar: Grammar) -> str:
    attribute, written = attribute_of(test), f"{test.attribute}={quote(value)}"
    if value in grammar.tags:
        return ""
    if len(value) > 2 and value[0] in _OPENING_QUOTES and value[-1] in _CLOSING_QUOTES:
        meant = f"{test.attribute}={quote(value[1:-1])}"
        if any(map(str.isalnum, value)) and value != "'n'":
            return (
                f'{written} looks for the quotes too; write {meant}, or use plain "double quotes"'
            )
    if _LIST.fullmatch(value):
        meant = "/".join(filter(None, re.split("[,;]", value)))
        return (
            f"{written} is one value; alternatives are parted by a slash: {test.attribute}={meant}"
        )
    if re.fullmatch(r"\w+[,;]", value):
        return f"the {value[-1]} becomes part of {quote(value)}; a space alone is the separator"
    if attribute not in WORD_ATTRIBUTES:
        return ""
    if _REGULAR_EXPRESSION.fullmatch(value):
        return (
            f"{written} is taken letter by letter, since {WILDCARD} works only on tags and labels; "
            "list the words, as in word=march/marches, or test suffix or shape"
        )
    if attribute == "suffix" and re.fullmatch(r"-[^\W\d]{2,}", value):
        return f"{written} looks for the hyphen too; write {test.attribute}={value[1:][-3:]}"
    return ""


def _several_tokens(value: str, grammar: Grammar) -> str:
    """Warn of a word that text never has as one token. `POS` shows that the tokens are Penn's."""
    pair = _TWO_PENN_TOKENS.fullmatch(value)
    parts = list(filter(None, pair.groups())) if pair else value.split()
    if len(parts) < 2 or "POS" not in grammar.tags:
        return ""
    elements = " ".join(f"[word={quote(part)}]" for part in parts)
    return f"{quote(value)} is {'two' if len(parts) == 2 else len(parts)} tokens; write {elements}"


def _spacing_mistakes(pattern: list[str], code: str) -> Iterator[str]:
    """`code` is the line without its strings and comment."""
    if alternatives := re.search(r"[^\s|(]+(?:\|[^\s|)]+){2}", code):
        yield (
            "the bars part the substring from its neighbours; alternatives are written "
            + alternatives[0].replace("|", "/")
        )
    if re.search(r"\}\[", code):
        yield "conditions come before the repeat, as in JJ[suffix=ful]{+}"
    for name, conditions in pairwise(pattern):
        test = re.fullmatch(r"\[\s*(\w+)\s*!?=\s*(\S*).*\]", conditions)
        if not (test and re.fullmatch(r"[^\[\]|(){}]*\w[^\[\]|(){}]*", name)) or name == "_":
            continue
        is_next_word = all(map(_FUNCTION_WORD.fullmatch, test[2].lower().split("/")))
        if test[1] not in ("label", "class") and (not is_next_word or name in _FUNCTION_TAGS):
            yield (
                f"the space makes {name} and {conditions} two elements; write {name}{conditions} "
                f"for one, or {name} _{conditions} for two"
            )
    for opening, name, closing, after in zip(
        pattern, pattern[1:], pattern[2:], [*pattern[3:], ""], strict=False
    ):
        if (opening, closing) == ("(", ")") and not after.startswith("{"):
            yield f"round brackets only group; an optional element is written {name}{{?}}"


def _class_for_repeat(pattern: list[str], grammar: Grammar) -> Iterator[str]:
    classes = [name for name in pattern if name in grammar.classes and name.endswith("+")]
    if classes and (stem := classes[0][:-1]) in grammar.classes[classes[0]]:
        tags = grammar.classes[classes[0]]
        yield (
            f"{classes[0]} is one tag of the class {'/'.join(tags[:4])}{'/…' * (len(tags) > 4)}, "
            f"and not a repeat; write {stem}{{+}} for one or more, or keep the class and put the "
            "substring between bars"
        )


def _label_mistakes(label: str, labels: Collection[str]) -> Iterator[str]:
    if label.lower().rstrip(".,;:") in _NULL_WORDS:
        yield f"this builds a phrase labelled {quote(label)}; to build none, write {NULL}"
    elif stray := re.fullmatch(r"(\w.*?)([.,;:!]+)", label):
        yield f"the {stray[2]} becomes part of the label; a rule ends with its line: -> {stray[1]}"
    elif negated := re.fullmatch(r"[!^~](\w+)", label):
        yield f"{label} is a new label; to remove the {negated[1]}, write -> {NULL} {FINALLY}"
    elif (pair := re.fullmatch(r"(\w+):(\w+)", label)) and pair[2] in labels:
        yield f"the : becomes part of the label; to count as {pair[2]}, write {pair[1]}={pair[2]}"
    elif quoted := re.fullmatch(rf"[{_OPENING_QUOTES}<](\w.*)[{_CLOSING_QUOTES}>]", label):
        yield f"the marks around {quoted[1]} become part of the label; write -> {quoted[1]}"
