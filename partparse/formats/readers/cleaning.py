"""Building a clean tree: one `TOP`, plain labels, no phrase without words."""

import re
from collections.abc import Iterable

from partparse.formats.input import limits
from partparse.formats.options import ReadOptions
from partparse.formats.readers.base import Reader, RecordError
from partparse.formats.readers.events import HEAD, Event, Malformed
from partparse.support.memo import Memo
from partparse.tree import ROOT, Token, Tree

# What treebanks put around a whole sentence. At the top of a tree, each becomes `TOP`.
ROOT_LABELS = frozenset({"", ROOT, "ROOT", "VROOT", "S1"})
PENN_SEPARATORS = "-=;"  # as in NP-SBJ, NP=2 and NP;Q2


class TreeCleaner:
    """Builds trees from events, with the labels cut or dropped as the options ask.

    `separators` are the characters that begin a function tag, unless the options name others.
    """

    def __init__(self, options: ReadOptions, separators: str = PENN_SEPARATORS) -> None:
        self._options = options
        self._separators = separators if options.separator is None else options.separator
        self._labels = Memo(self._clean_label)

    def build(self, events: Iterable[Event]) -> Tree:
        """Return the tree under `TOP` that a balanced stream of events describes."""
        labels = self._labels
        top = Tree(ROOT)
        children = top.children
        # For each open bracket: its phrase (`None` if it is dropped), the list of its siblings,
        # their number when it opened, and the index of the head among them.
        unclosed: list[tuple[Tree | None, list[Tree | Token], int, int | None]] = []
        head = None  # the index of the head in `children`, once it is known
        token_count = open_head_marks = 0
        for event in events:
            if type(event) is Token:
                children.append(event)
                token_count += 1
            elif event is None:
                phrase, siblings, start, outer_head = unclosed.pop()
                if phrase is HEAD:
                    open_head_marks -= 1
                    if outer_head is None and len(children) > start:
                        outer_head = start if head is None else head
                elif phrase is None:  # if a dropped phrase was a head, its head takes over
                    if unclosed:
                        enclosing, _, _, _ = unclosed[-1]
                        outer_head = head if enclosing is HEAD else outer_head
                elif children:
                    phrase.head_child = head
                    siblings.append(phrase)
                children, head = siblings, outer_head
            elif isinstance(event, Tree):
                label = labels[event.label]
                if event is HEAD:
                    phrase, open_head_marks = HEAD, open_head_marks + 1
                elif label is None or (label in ROOT_LABELS and children is top.children):
                    phrase = None
                elif not label:
                    raise RecordError("a bracket inside this tree has no label")
                else:
                    phrase = Tree(label, (), event.confidence, event.rule, event.underspecified)
                unclosed.append((phrase, children, len(children), head))
                head = None
                if phrase is not None and phrase is not HEAD:
                    children = phrase.children
                if len(unclosed) - open_head_marks > limits.MAX_DEPTH:
                    raise RecordError(limits.TOO_DEEP)
            elif isinstance(event, Malformed):
                raise RecordError(event.cause)
        if token_count > limits.MAX_TOKENS:
            raise RecordError(limits.TOO_MANY_TOKENS)
        return top

    def _clean_label(self, label: str) -> str | None:
        """Return the label to use, "NP" for "NP-SBJ-1", or `None` if the phrase is dropped."""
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


class CleaningReader(Reader):
    """A reader that builds its trees with a `TreeCleaner`."""

    _separators = PENN_SEPARATORS  # what begins a function tag in this format

    def __init__(self, options: ReadOptions, preview: str) -> None:
        super().__init__(options, preview)
        self._cleaner = TreeCleaner(options, self._separators)
