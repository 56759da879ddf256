"""Building a clean tree: one `TOP`, plain labels, no phrase without words."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import Generic, TypeVar

from partparse.formats.input import limits
from partparse.formats.options import ReadOptions
from partparse.formats.readers.base import RecordError
from partparse.formats.readers.empty_elements import Event, Flaw
from partparse.tree import ROOT, Token, Tree

WRAPPERS = frozenset({"", ROOT, "ROOT", "VROOT", "S1"})
PENN_SEPARATORS = "-=;"
# Among events, this opens like a phrase around the child that is a head.
HEAD = Tree("head")

_MEMO_ENTRIES = 200_000
_Value = TypeVar("_Value")


class Memo(dict[str, _Value], Generic[_Value]):
    """A function's results, at the speed of a dictionary and in bounded memory."""

    def __init__(self, function: Callable[[str], _Value]) -> None:
        self._function = function

    def __missing__(self, key: str) -> _Value:
        if len(self) >= _MEMO_ENTRIES:
            self.clear()
        value = self._function(key)
        if len(key) < 200:
            self[key] = value
        return value


def with_heads(events: Iterable[Tree | Token | None]) -> Iterator[Tree | Token | None]:
    """The events of `Tree.walk`, with `HEAD` around each child that is marked as one."""
    # For each open phrase, the children to pass before its head, and whether it is one itself.
    waits: list[int] = [-1]
    are_heads: list[bool] = []
    for event in events:
        if event is None:
            waits.pop()
            yield from (None, None) if are_heads.pop() else (None,)
            continue
        is_head = waits[-1] == 0
        waits[-1] -= 1
        if isinstance(event, Tree):
            waits.append(-1 if event.head_child is None else event.head_child)
            are_heads.append(is_head)
            yield from (HEAD, event) if is_head else (event,)
        else:
            yield from (HEAD, event, None) if is_head else (event,)


class Cleaner:
    """Applies the options on labels. `separators` begin a function tag in this format."""

    def __init__(self, options: ReadOptions, separators: str = PENN_SEPARATORS) -> None:
        self._options = options
        self._separators = separators if options.separator is None else options.separator
        self._labels = Memo(self._clean_label)

    def build(self, events: Iterable[Event]) -> Tree:
        """The tree that balanced events spell."""
        labels = self._labels
        top = Tree(ROOT)
        children = top.children
        # Each open phrase, its siblings, their number as it opened, and the head among them.
        unclosed: list[tuple[Tree | None, list[Tree | Token], int, int | None]] = []
        head = None
        tokens = marks = 0
        for event in events:
            if type(event) is Token:
                children.append(event)
                tokens += 1
            elif event is None:
                phrase, siblings, start, outer = unclosed.pop()
                if phrase is HEAD:
                    marks -= 1
                    if outer is None and len(children) > start:
                        outer = start if head is None else head
                elif phrase is None:  # a head that gives way to its children leaves its own head
                    outer = head if unclosed and unclosed[-1][0] is HEAD else outer
                elif children:
                    phrase.head_child = head
                    siblings.append(phrase)
                children, head = siblings, outer
            elif isinstance(event, Tree):
                label = labels[event.label]
                if event is HEAD:
                    phrase, marks = HEAD, marks + 1
                elif label is None or (label in WRAPPERS and children is top.children):
                    phrase = None
                elif not label:
                    raise RecordError("a bracket inside this tree has no label")
                else:
                    phrase = Tree(label, (), event.confidence, event.rule, event.underspecified)
                unclosed.append((phrase, children, len(children), head))
                head = None
                if phrase is not None and phrase is not HEAD:
                    children = phrase.children
                if len(unclosed) - marks > limits.MAX_DEPTH:
                    raise RecordError(limits.TOO_DEEP)
            elif isinstance(event, Flaw):
                raise RecordError(event.cause, event.position)
        if tokens > limits.MAX_TOKENS:
            raise RecordError(limits.TOO_MANY_TOKENS)
        return top

    def _clean_label(self, label: str) -> str | None:
        """The label to use, or `None` for a phrase that gives way to its children."""
        bare = label
        if self._separators and not (label.startswith("-") and label.endswith("-")):
            cuts = [label.find(separator, 1) for separator in self._separators]
            bare = label[: min((cut for cut in cuts if cut > 0), default=None)]
        if self._options.keep_function_tags and self._separators:
            # An index points at a trace and `;Q2` at a quotation: neither is a function.
            label = re.sub(r"(?<=.)([-=]\d+(?=[-=;]|$)|;.*)", "", label)
        else:
            label = bare
        dropped = self._options.drop_labels
        return None if bare in dropped or label in dropped else label
