"""Reading word lists, frequency lists, running text, treebanks and pairs of spellings."""

import logging
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice, pairwise
from typing import NamedTuple

from partparse.errors import InputError, printable
from partparse.formats import Block, ReadOptions, Source
from partparse.formats.input.decoding import decode_blocks
from partparse.formats.input.paths import Stream, list_paths, open_streams
from partparse.formats.options import DEFAULTS
from partparse.formats.reading import nothing_found
from partparse.spelling.words import fold, is_word, prose_words

SpellingPair = tuple[str, str]  # a misspelling and its correction

_log = logging.getLogger(__name__)
_SAMPLE = 200  # lines from which the type of a file is guessed
# A plain space groups thousands only in a cell of its own: `route 66 100` is a query and its count.
_GROUPED = r"\d{1,3}(?:[,\xa0\u202f]\d{3})+|(?<=[\t;])\d{1,3}(?: \d{3})+"
_NUMBER = rf"{_GROUPED}|\d{{1,18}}(?:\.\d*)?(?:[eE][-+]?\d\d?)?"
_COUNT_LAST = re.compile(rf'"?(?P<text>.*?[^\s"])"?[\s,;]+"?(?P<count>{_NUMBER})"?[,;]*')
_COUNT_FIRST = re.compile(rf"(?P<count>{_NUMBER})[\s,;]+(?P<text>.+)")
_TAGGED = re.compile(r"\S+[/_][^a-z\s/_]+")


class WordCounts(NamedTuple):
    """The counts of words as they are written, and of pairs of adjacent folded words."""

    words: dict[str, float]
    neighbours: dict[tuple[str, str], float]


def read_lines(paths: Iterable[str], encoding: str | None) -> Iterator[tuple[str, int, str]]:
    """Yield the file, number and trimmed text of each line, as soon as it has arrived."""
    for stream in open_streams(paths):
        for number, line in _lines(decode_blocks(stream, ReadOptions(encoding=encoding))):
            yield stream.name, number, line


def read_pairs(paths: Sequence[str], encoding: str | None = None) -> list[SpellingPair]:
    """Read lines of a misspelling, a tab and its correction. Further corrections may follow."""
    pairs = []
    for name, number, line in read_lines(paths, encoding):
        cells = [cell.strip(' "') for cell in re.split(r"[\t,;]|->", line)]
        cells = list(filter(None, cells))
        if len(cells) == 1 and len(line.split()) == 2:
            cells = line.split()
        if not cells or line.startswith("#"):
            continue
        corrections = [cell for cell in cells[1:] if not re.fullmatch(_NUMBER, cell)]
        if not corrections:
            cause = "expected a misspelling, a tab and its correction"
            raise InputError(cause, name, number, printable(line))
        pairs += [(cells[0], correction) for correction in corrections]
    if not pairs:
        raise nothing_found("pairs", list_paths(paths))
    return pairs


def warn_if_swapped(pairs: Sequence[SpellingPair], is_known: Callable[[str], bool]) -> None:
    """Warn if the first column looks like the correct one."""
    if _mostly([is_known(fold(typed)) and not is_known(fold(right)) for typed, right in pairs]):
        _log.warning("the columns seem to be swapped: put the misspelling before its correction")


def count_words(
    paths: Sequence[str], options: ReadOptions = DEFAULTS, required: bool = True
) -> WordCounts:
    """Count the words of files that may each hold a list, a frequency list, text or a treebank.

    If they are `required`, it is an error to find none.
    """
    counts = WordCounts({}, {})
    for stream in open_streams(paths):
        for fields, count in _rows(stream, options):
            _add(counts, fields, count)
    if required and not counts.words:
        raise nothing_found("words", list_paths(paths))
    return counts


def _add(counts: WordCounts, fields: list[str], count: float) -> None:
    # A field without words leaves "", so that the words around it do not count as neighbours.
    words = [word for field in fields for word in prose_words(field) or [""]]
    for word in filter(None, words):
        counts.words[word] = counts.words.get(word, 0) + count
    for pair in filter(all, pairwise(map(fold, words))):
        counts.neighbours[pair] = counts.neighbours.get(pair, 0) + count


def _lines(blocks: Iterator[Block]) -> Iterator[tuple[int, str]]:
    for data, first in blocks:
        yield from enumerate((line.strip() for line in data[:-1].decode().split("\n")), first)


def _rows(stream: Stream, options: ReadOptions) -> Iterator[tuple[list[str], float]]:
    """Return the space-separated fields of each line or sentence, each row with its count."""
    blocks = decode_blocks(stream, options._replace(skip_bad=False))
    head = list(islice(blocks, 2))
    blocks = chain(head, blocks)
    sample = list(islice((line for _, line in _lines(iter(head)) if _has_data(line)), _SAMPLE))
    for pattern in _COUNT_LAST, _COUNT_FIRST:
        if _mostly([len(line) < 200 and bool(pattern.fullmatch(line)) for line in sample]):
            return _counted_rows(stream.name, blocks, pattern)
    decoded = Stream(stream.name, (block.data for block in blocks))
    source = Source(decoded, options._replace(encoding="utf-8"))
    if _is_annotated(source.format, sample):
        return (([token.word for token in tokens], 1) for tokens in source.sentences())
    return ((line.split(), 1) for _, line in _lines(source.blocks()) if _has_data(line))


def _has_data(line: str) -> bool:
    return bool(line) and not line.startswith("# ")


def _mostly(checks: list[bool]) -> bool:
    """Whether there are checks, and at least two thirds of them hold."""
    return 3 * sum(checks) >= 2 * len(checks) > 0


def _is_annotated(format: str, sample: list[str]) -> bool:
    """Whether the lines really have tags or trees. Detection names a format for plain text too."""
    if format in ("tagged", "underscore"):
        return _mostly([bool(_TAGGED.fullmatch(f)) for line in sample for f in line.split()[:20]])
    if format == "columns":
        return _mostly([not line.split()[-1].islower() for line in sample])
    if format in ("brackets", "lemmas"):
        return bool(re.search(r"\([^\s()]*\s*\(", " ".join(sample)))
    return True


def _counted_rows(
    name: str, blocks: Iterator[Block], pattern: re.Pattern[str]
) -> Iterator[tuple[list[str], float]]:
    """Yield the fields and count of each line of a frequency list."""
    started = False
    for number, line in _lines(blocks):
        if match := pattern.fullmatch(line[:1000]):
            started = True
            if count := float(re.sub(r"[,\s]", "", match["count"])):
                yield match["text"].split(), count
        elif is_word(line):
            yield [line], 1
        elif started and _has_data(line) and line.strip(",;"):  # a heading may come first
            cause = "expected a word and its count, as on the other lines"
            raise InputError(cause, name, number, printable(line))
