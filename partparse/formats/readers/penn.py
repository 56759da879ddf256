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
    Lines,
    Pause,
    RawRecord,
    Reader,
    RecordError,
    quote,
    split_fields,
)
from partparse.formats.readers.cleaning import WRAPPERS, Cleaner, Memo
from partparse.formats.readers.empty_elements import (
    NOTE_LABELS,
    Event,
    Flaw,
    is_empty,
    remove_nonwords,
)
from partparse.formats.readers.tree_splitter import TreeSplitter, tree_lines
from partparse.tree import ROOT, Token, Tree

_log = logging.getLogger(__name__)
# A whole leaf, an opening bracket with its label, a closing bracket, or a word on its own.
_PIECE = re.compile(r"\([^()]*\)|\(\s*[^\s()]*|\)|[^\s()]+", re.ASCII)
_ONLY_WRAPPERS = re.compile(rf"(\(({'|'.join(sorted(WRAPPERS))}))+\)+")
_STEP = {Tree: 1, Token: 0, Flaw: 0, type(None): -1}

EXTRA_BRACKET = "this ')' closes nothing"


def balance(text: str) -> int:
    """The brackets that a text opens, less those that it closes."""
    return text.count("(") - text.count(")")


def word_leaves(text: str) -> list[list[str]]:
    """The fields after the tag in each leaf that has letters and is no note or empty element."""
    leaves = (split_fields(leaf) for leaf in re.findall(r"\(([^()]*)\)", text))
    return [
        leaf[1:]
        for leaf in leaves
        if len(leaf) > 1
        and leaf[0] not in NOTE_LABELS
        and not is_empty(Token(leaf[1], leaf[0]), historical=True)
        and any(map(str.isalpha, leaf[1]))
    ]


class PennReader(Reader):
    """Leaves are `(TAG word)`."""

    def __init__(self, options: ReadOptions, head: str) -> None:
        super().__init__(options, head)
        self._cleaner = Cleaner(options)
        self._events: Memo[Event] = Memo(self._event)

    def records(self, lines: Lines, pauses_after: Pause) -> Iterator[RawRecord]:
        self._mention_lemmas()
        return TreeSplitter(balance, pauses_after).split(tree_lines(lines))

    def trees(self, record: RawRecord) -> list[Tree]:
        text = record.text
        if len(text) < 100 and _is_failed_parse(text):
            return [Tree(ROOT)]
        events = list(map(self._events.__getitem__, _PIECE.findall(text)))
        depths = array("i", accumulate(map(_STEP.__getitem__, map(type, events))))
        if min(depths) < 0:
            raise RecordError(EXTRA_BRACKET, _position(text, depths.index(-1)))
        trees, start = [], 0
        while start < len(events):
            end = depths.index(0, start) + 1
            try:
                trees.append(self._cleaner.build(remove_nonwords(events[start:end])))
            except RecordError as error:
                flaws = (i for i in range(start, end) if _is_flaw(events[i], str(error)))
                raise RecordError(str(error), _position(text, next(flaws, start))) from None
            start = end
        return trees

    def _event(self, piece: str) -> Event:
        if piece == ")":
            return None
        if piece[0] != "(":
            return Flaw(f"{quote(piece)} is outside any leaf; expected (TAG word) or a # comment")
        if piece[-1] != ")":
            return Tree(_without_features(piece[1:].lstrip(SPACE)))
        tag, *words = split_fields(piece[1:-1]) or [""]
        tag = _without_features(tag)
        if tag in NOTE_LABELS:  # a note may hold any text
            return Token("_".join(words) or "{}", tag)
        if words:
            return self._leaf(tag, words)
        if tag and all(unicodedata.category(character)[0] in "PS" for character in tag):
            return Token(tag, tag)
        if not tag:
            return Flaw("empty brackets; a round bracket that is a word is written -LRB- or -RRB-")
        return Flaw(f"the leaf {quote(piece)} needs both a tag and a word")

    def _leaf(self, tag: str, words: list[str]) -> Token | Flaw:
        if len(words) == 1:
            return Token(words[0], tag)
        return Flaw(
            f"the leaf {quote(f'({tag} ' + ' '.join(words) + ')')} has {len(words)} words; join "
            "them with '_', or use --from lemmas if leaves are (TAG word lemma)"
        )

    def _mention_lemmas(self) -> None:
        # A hyphen may belong to the word, so this format is never assumed.
        leaves = word_leaves(self.head[:2000])
        if len(leaves) >= 10 and all("-" in leaf[0] for leaf in leaves):
            _log.warning("leaves look like (TAG word-lemma); --from icepahc removes the lemmas")


class LemmaReader(PennReader):
    """Leaves are `(TAG word lemma)`."""

    def _leaf(self, tag: str, words: list[str]) -> Token | Flaw:
        if len(words) > 2:
            return Flaw(f"the leaf of {quote(' '.join(words))} is not (TAG word lemma)")
        return Token(words[0], tag)

    def _mention_lemmas(self) -> None:
        if self.options.format is None:
            _log.info("reading leaves as (TAG word lemma), and leaving out the lemmas")


class IcepahcReader(PennReader):
    """Leaves are `(TAG word-lemma)`. Word and lemma are taken to have equally many hyphens."""

    def _leaf(self, tag: str, words: list[str]) -> Token | Flaw:
        if len(words) == 1 and not is_empty(Token(words[0], tag), historical=True):
            parts = words[0].split("-")
            words = ["-".join(parts[: (len(parts) + 1) // 2]) or words[0]]
        return super()._leaf(tag, words)

    def _mention_lemmas(self) -> None:
        """The user chose this format, and needs no notice."""


def _without_features(label: str) -> str:
    """The SPMRL treebanks add a lemma and morphology to a tag: `NC##lem=chat|g=m##`."""
    cut = label.find("##", 1, -2)
    return label[:cut] if cut > 0 and label.endswith("##") else label


def _is_failed_parse(text: str) -> bool:
    return bool(_ONLY_WRAPPERS.fullmatch("".join(text.split()))) and not balance(text)


def _is_flaw(event: Event, cause: str) -> bool:
    return isinstance(event, Flaw) and event.cause == cause


def _position(text: str, index: int) -> int:
    return next(islice(_PIECE.finditer(text), index, None)).start()
