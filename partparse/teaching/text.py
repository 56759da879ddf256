"""The text to label: read in any form, filtered, and kept in a file until the teacher is ready."""

import hashlib
import json
import logging
from collections import Counter
from collections.abc import Container, Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from partparse.errors import PartparseError, printable
from partparse.formats import ReadOptions, Source
from partparse.formats.input.paths import open_streams
from partparse.grammar.features import symbol_key, word_key
from partparse.learning.copies import CopyIndex
from partparse.teaching.subwords import SubwordTokenizer
from partparse.teaching.teacher import Tokens, TreebankWords
from partparse.text.plain import sniff_plain_text
from partparse.text.records import RecordLayout
from partparse.text.streaming import RawFiles
from partparse.text.tagging.loading import load_tagger
from partparse.text.tokens.abbreviations import read_abbreviations
from partparse.text.tokens.learning import learn_tokenization
from partparse.text.tokens.tokenizer import Tokenizer
from partparse.tree import ROOT, Token, Tree

_log = logging.getLogger(__name__)
_REPEATED, _IN_TREEBANK, _TOO_LONG = "repeated", "in the treebank", "too long for the encoder"


class TextFiles(NamedTuple):
    """The files of `--text`, and how to read them."""

    paths: Sequence[str]
    options: ReadOptions
    raw: bool = False  # all are plain text; otherwise each file shows whether it is plain or tagged
    tokenized: bool = False  # plain text has its tokens between spaces
    layout: RecordLayout | None = None  # of the records, if the text is in a table
    tagger: str | None = None  # whose tokenizer is to be used
    abbreviations: str | None = None  # the path of the user's own

    def sentences(self, treebank: TreebankWords, trees: Sequence[Tree] = ()) -> Iterator[Tokens]:
        """Yield the sentences of all files. Plain text is tokenized as the `treebank` is.

        Its `trees`, if they are at hand, also teach its contractions and its text as typed.
        """
        raw_files = cache(lambda: self._raw_files(treebank, trees))
        for stream in open_streams(self.paths):
            is_plain, stream = (
                (True, stream) if self.raw else sniff_plain_text(stream, self.options)
            )
            if not is_plain:
                yield from Source(stream, self.options).sentences()
                continue
            for batch in raw_files().batches(stream):
                for excerpt in batch.excerpts():
                    yield [Token(form, "") for form in excerpt.forms]

    def _raw_files(self, treebank: TreebankWords, trees: Sequence[Tree]) -> RawFiles:
        added = read_abbreviations(self.abbreviations or ())
        if self.tagger:
            tokenizer = load_tagger(self.tagger).with_abbreviations(added).tokenizer
        else:
            known = {word_key(word) for word in set().union(*treebank)}
            trees = trees or [Tree(ROOT, [Token(word, "X") for word in row]) for row in treebank]
            tokenizer = Tokenizer(learn_tokenization(trees), known, added)
        return RawFiles(tokenizer, self.options, self.tokenized, layout=self.layout)


class SentenceFilter:
    """Accepts each sentence once, if the treebank has no copy of it and it fits the encoder."""

    def __init__(self, treebank: TreebankWords, subwords: SubwordTokenizer) -> None:
        self._gold, self._subwords = CopyIndex(), subwords
        for words in treebank:
            self._gold.add(Tree(ROOT, [Token(word, "") for word in words]))
        self._seen: set[bytes] = set()
        self.left_out: Counter[str] = Counter()  # by reason

    def accepts(self, tokens: Tokens) -> bool:
        if reason := self._reason_to_skip(tokens):
            self.left_out[reason] += 1
            if reason == _TOO_LONG and self.left_out[reason] == 1:
                start = printable(" ".join(word for word, _ in tokens[:8]))[:60]
                _log.warning("skipping sentences that are %s, such as: %s ...", _TOO_LONG, start)
        return not reason

    def _reason_to_skip(self, tokens: Tokens) -> str | None:
        words = " ".join(word for word, _ in tokens)
        digest = hashlib.blake2b(words.encode(), digest_size=8).digest()
        if digest in self._seen:
            return _REPEATED
        self._seen.add(digest)
        if self._gold.has(Tree(ROOT, tokens)):
            return _IN_TREEBANK
        return None if self._subwords.fits(tokens) else _TOO_LONG


class SpooledText:
    """The accepted sentences, copied to a file of JSON lines at `path`.

    There may be too many for memory, and they may come from a pipe, which is read only once.
    """

    def __init__(
        self, path: Path, sentences: Iterable[Tokens], sentence_filter: SentenceFilter
    ) -> None:
        self._path, self._left_out, self.count = path, sentence_filter.left_out, 0
        self._tag_counts: Counter[str] = Counter()
        digest = hashlib.sha256()
        with open(path, "wb") as file:
            for tokens in filter(sentence_filter.accepts, filter(None, sentences)):
                line = f"{json.dumps(tokens, ensure_ascii=False)}\n".encode()
                file.write(line)
                digest.update(line)
                self._tag_counts.update(tag for _, tag in tokens)
                self.count += 1
        if not self.count:
            raise PartparseError(f"the text has no sentence to label: {self}")
        self.fingerprint, self.tokens = digest.hexdigest(), self._tag_counts.total()
        self.untagged_share = self._tag_counts[""] / self.tokens

    def check_tags(self, known: Container[str]) -> None:
        """Refuse a text whose tags are mostly not `known`, as `learn` would refuse its trees."""
        counts = Counter({tag: count for tag, count in self._tag_counts.items() if tag})
        unknown = Counter({tag: n for tag, n in counts.items() if symbol_key(tag) not in known})
        if unknown.total() > counts.total() / 2:
            examples = printable(" ".join(tag for tag, _ in unknown.most_common(5)))
            raise PartparseError(
                f"most tags of the text are not those of the treebank ({examples}); "
                "give it without tags, with --raw or --tokenized"
            )

    def __iter__(self) -> Iterator[Tokens]:
        with open(self._path, "rb") as file:
            for line in file:
                yield [Token(*pair) for pair in json.loads(line)]

    def __str__(self) -> str:
        without = ", ".join(f"{count:,} {reason}" for reason, count in self._left_out.items())
        size = f"{self.count:,} sentences ({self._tag_counts.total():,} tokens)"
        return f"{size}; without {without}" if without else size
