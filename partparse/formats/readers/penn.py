"""Penn-style brackets, `(NP (DT the) (NN cat))`, and the relatives that add lemmas."""

import logging
import re
import unicodedata
from array import array
from collections.abc import Iterator
from itertools import accumulate, islice

from partparse.formats.options import ReadOptions
from partparse.formats.readers.base import (
    SPACE,
    NumberedLines,
    PauseTest,
    RawRecord,
    RecordError,
    quote,
    split_fields,
)
from partparse.formats.readers.cleaning import ROOT_LABELS, CleaningReader
from partparse.formats.readers.empty_elements import (
    NOTE_LABELS,
    is_empty_element,
    remove_empties_and_notes,
)
from partparse.formats.readers.events import Event, Malformed
from partparse.formats.readers.leaf_markup import (
    attribute_value,
    expand_entities,
    has_attributes,
    word_attribute,
)
from partparse.formats.readers.tag_functions import TagFunctionCutter
from partparse.formats.readers.tree_splitter import TreeSplitter, tree_lines
from partparse.support.memo import Memo
from partparse.tree import ROOT, Token, Tree

_log = logging.getLogger(__name__)
# A whole leaf, an opening bracket with its label, a closing bracket, or a word on its own.
_PIECE = re.compile(r"\([^()]*\)|\(\s*[^\s()]*|\)|[^\s()]+", re.ASCII)
_ONLY_ROOTS = re.compile(rf"(\(({'|'.join(sorted(ROOT_LABELS))}))+\)+")
_DEPTH_CHANGE = {Tree: 1, Token: 0, Malformed: 0, type(None): -1}

EXTRA_BRACKET_ERROR = "this ')' closes nothing"


def bracket_balance(text: str) -> int:
    """Count the brackets that a text opens, less those that it closes."""
    return text.count("(") - text.count(")")


def word_leaves(text: str) -> list[list[str]]:
    """List the fields after the tag in each leaf that has letters and is no note or empty element.

    "(NP (NNS cats cat) (. .))" gives [["cats", "cat"]].
    """
    return [
        fields
        for tag, *fields in split_leaves(text)
        if tag not in NOTE_LABELS
        and not has_attributes(fields[0])
        and not is_empty_element(Token(fields[0], tag), historical=True)
        and any(map(str.isalpha, fields[0]))
    ]


def split_leaves(text: str) -> list[list[str]]:
    """List the fields of each innermost bracket that has a tag and at least one more field."""
    leaves = map(split_fields, re.findall(r"\(([^()]*)\)", text))
    return [leaf for leaf in leaves if len(leaf) > 1]


class PennReader(CleaningReader):
    """Reads trees whose leaves are `(TAG word)`."""

    def __init__(self, options: ReadOptions, preview: str) -> None:
        super().__init__(options, preview)
        self._events: Memo[Event] = Memo(self._event)
        self._functions = TagFunctionCutter(options, preview, self.changes, "## " in preview)
        self._word_attribute = word_attribute(preview)
        self._is_in_markup = bool(re.match(r"\s*<[?!]?[A-Za-z-]", preview))

    def records(self, lines: NumberedLines, pauses_after: PauseTest) -> Iterator[RawRecord]:
        self._mention_lemmas()
        return TreeSplitter(bracket_balance, pauses_after).split(tree_lines(lines))

    def trees(self, record: RawRecord) -> list[Tree]:
        text = record.text
        if len(text) < 100 and _is_failed_parse(text):
            return [Tree(ROOT)]
        # Pieces repeat, so with a memo these two passes run no Python code for most of them.
        events = list(map(self._events.__getitem__, _PIECE.findall(text)))
        depths = array("i", accumulate(map(_DEPTH_CHANGE.__getitem__, map(type, events))))
        if min(depths) < 0:
            raise RecordError(EXTRA_BRACKET_ERROR, _offset_of_piece(text, depths.index(-1)))
        trees, start = [], 0
        while start < len(events):
            end = depths.index(0, start) + 1
            try:
                trees.append(self._cleaner.build(remove_empties_and_notes(events[start:end])))
            except RecordError as error:
                culprits = (i for i in range(start, end) if _is_malformed(events[i], str(error)))
                raise RecordError(
                    str(error), _offset_of_piece(text, next(culprits, start))
                ) from None
            start = end
        return trees

    def describe_empty(self, record: RawRecord) -> str:
        if re.search(r"\(META\s+\(", record.text) and word_leaves(record.text):
            return "a tree that is all under META, which holds notes and not sentences"
        return super().describe_empty(record)

    def _event(self, piece: str) -> Event:
        if piece == ")":
            return None
        if piece[0] != "(":
            return Malformed(
                f"{quote(piece)} is outside any leaf; expected (TAG word) or a # comment"
            )
        if piece[-1] != ")":
            return Tree(_without_features(piece[1:].lstrip(SPACE)))
        tag, *words = split_fields(piece[1:-1]) or [""]
        tag = _without_features(tag)
        if tag in NOTE_LABELS:  # a note may hold any text
            return Token("_".join(words) or "{}", tag)
        if words:
            if self._is_in_markup and "&" in piece:
                tag, *words = map(expand_entities, [tag, *words])
            tag = self._functions.cut(tag)
            if self._word_attribute and has_attributes(words[0]):
                return self._leaf_of_attributes(tag, " ".join(words), self._word_attribute)
            return self._leaf(tag, words)
        if tag and all(unicodedata.category(character)[0] in "PS" for character in tag):
            return Token(tag, tag)
        if not tag:
            return Malformed(
                "empty brackets; a round bracket that is a word is written -LRB- or -RRB-"
            )
        return Malformed(f"the leaf {quote(piece)} needs both a tag and a word")

    def _leaf(self, tag: str, words: list[str]) -> Token | Malformed:
        if len(words) == 1:
            return Token(words[0], tag)
        return Malformed(
            f"the leaf {quote(f'({tag} ' + ' '.join(words) + ')')} has {len(words)} words; join "
            "them with '_', or use --from lemmas if leaves are (TAG word lemma)"
        )

    def _leaf_of_attributes(self, tag: str, attributes: str, name: str) -> Token | Malformed:
        if not (word := attribute_value(attributes, name)):
            return Malformed(f"the leaf {quote(attributes)} has no {{{name}=word}}")
        return self._token(word, "-NONE-" if word == "*NONE*" else tag)

    def _mention_lemmas(self) -> None:
        # A hyphen may belong to the word, so this format is never assumed.
        leaves = word_leaves(self.preview[:2000])
        has_doubled_mark = re.search(r"\([.,] ([.,;:?!])-\1\)", self.preview)
        if has_doubled_mark or (len(leaves) >= 10 and all("-" in leaf[0] for leaf in leaves)):
            _log.warning("leaves look like (TAG word-lemma); --from icepahc removes the lemmas")


class LemmaReader(PennReader):
    """Reads trees whose leaves are `(TAG word lemma)`."""

    def _leaf(self, tag: str, words: list[str]) -> Token | Malformed:
        if len(words) > 2:
            return Malformed(f"the leaf of {quote(' '.join(words))} is not (TAG word lemma)")
        return Token(words[0], tag)

    def _mention_lemmas(self) -> None:
        if self.options.format is None:
            _log.info("reading leaves as (TAG word lemma), and leaving out the lemmas")


class IcepahcReader(PennReader):
    """Reads leaves as `(TAG word-lemma)`, taking word and lemma to have equally many hyphens."""

    def _leaf(self, tag: str, words: list[str]) -> Token | Malformed:
        if len(words) == 1 and not is_empty_element(Token(words[0], tag), historical=True):
            parts = words[0].split("-")
            words = ["-".join(parts[: (len(parts) + 1) // 2]) or words[0]]
        return super()._leaf(tag, words)

    def _mention_lemmas(self) -> None:
        """The user chose this format, and needs no notice."""


def _without_features(label: str) -> str:
    """Remove the lemma and morphology that SPMRL treebanks add to a tag: `NC##lem=chat|g=m##`."""
    cut = label.find("##", 1, -2)
    return label[:cut] if cut > 0 and label.endswith("##") else label


def _is_failed_parse(text: str) -> bool:
    """Tell whether the text is what parsers print when they fail: `(())`, `()` or `(TOP)`."""
    return bool(_ONLY_ROOTS.fullmatch("".join(text.split()))) and not bracket_balance(text)


def _is_malformed(event: Event, cause: str) -> bool:
    return isinstance(event, Malformed) and event.cause == cause


def _offset_of_piece(text: str, index: int) -> int:
    return next(islice(_PIECE.finditer(text), index, None)).start()
