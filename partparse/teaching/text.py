"""The text to label: read in any form, sifted, and kept in a file until the teacher is ready."""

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
from partparse.learning.copies import Originals
from partparse.teaching.pieces import Pieces
from partparse.teaching.teacher import Sentence, Words
from partparse.text.plain import look_at
from partparse.text.records import RecordLayout
from partparse.text.streaming import RawFiles
from partparse.text.tagging.loading import load_tagger
from partparse.text.tokens.conventions import learn_conventions
from partparse.text.tokens.tokenizer import Tokenizer
from partparse.tree import ROOT, Token, Tree

_log = logging.getLogger(__name__)
_REPEATED, _KNOWN, _LONG = "repeated", "in the treebank", "too long for the encoder"


class TextFiles(NamedTuple):
    """Unless they are said to be `raw`, each file shows whether it is plain or tagged."""

    paths: Sequence[str]
    options: ReadOptions
    raw: bool = False
    tokenized: bool = False
    layout: RecordLayout | None = None
    tagger: str | None = None  # whose way of cutting tokens is to be used

    def sentences(self, treebank: Words) -> Iterator[Sentence]:
        """Raw text is cut into tokens as the treebank is."""
        raw_files = cache(lambda: self._raw_files(treebank))
        for stream in open_streams(self.paths):
            is_plain, stream = (True, stream) if self.raw else look_at(stream, self.options)
            if not is_plain:
                yield from Source(stream, self.options).sentences()
                continue
            for batch in raw_files().batches(stream):
                yield from ([Token(form, "") for form in own.forms] for own in batch.excerpts())

    def _raw_files(self, treebank: Words) -> RawFiles:
        if self.tagger:
            tokenizer = load_tagger(self.tagger).tokenizer
        else:
            known = {word_key(word) for word in set().union(*treebank)}
            tokenizer = Tokenizer(learn_conventions(treebank), known)
        return RawFiles(tokenizer, self.options, self.tokenized, layout=self.layout)


class Sieve:
    """Lets each sentence through once, if the treebank lacks it and the encoder can read it."""

    def __init__(self, treebank: Words, pieces: Pieces) -> None:
        self._gold, self._pieces = Originals(), pieces
        for words in treebank:
            self._gold.add(Tree(ROOT, [Token(word, "") for word in words]))
        self._seen: set[bytes] = set()
        self.left_out: Counter[str] = Counter()

    def passes(self, tokens: Sentence) -> bool:
        if reason := self._objection(tokens):
            self.left_out[reason] += 1
            if reason == _LONG and self.left_out[reason] == 1:
                start = printable(" ".join(word for word, _ in tokens[:8]))[:60]
                _log.warning("skipping sentences that are %s, such as: %s ...", _LONG, start)
        return not reason

    def _objection(self, tokens: Sentence) -> str | None:
        words = " ".join(word for word, _ in tokens)
        digest = hashlib.blake2b(words.encode(), digest_size=8).digest()
        if digest in self._seen:
            return _REPEATED
        self._seen.add(digest)
        if self._gold.has(Tree(ROOT, tokens)):
            return _KNOWN
        return None if self._pieces.fit(tokens) else _LONG


class Text:
    """Sentences in a file, since there may be any number of them, and a pipe is read only once."""

    def __init__(self, path: Path, sentences: Iterable[Sentence], sieve: Sieve) -> None:
        self._path, self._left_out, self.count = path, sieve.left_out, 0
        self._tags: Counter[str] = Counter()
        digest = hashlib.sha256()
        with open(path, "wb") as file:
            for tokens in filter(sieve.passes, filter(None, sentences)):
                line = f"{json.dumps(tokens, ensure_ascii=False)}\n".encode()
                file.write(line)
                digest.update(line)
                self._tags.update(tag for _, tag in tokens)
                self.count += 1
        if not self.count:
            raise PartparseError(f"the text has no sentence to label: {self}")
        self.fingerprint, self.tokens = digest.hexdigest(), self._tags.total()
        self.untagged = self._tags[""] / self.tokens

    def check_tags(self, known: Container[str]) -> None:
        """`learn` would refuse such trees, an hour from now."""
        given = Counter({tag: count for tag, count in self._tags.items() if tag})
        strange = Counter({tag: n for tag, n in given.items() if symbol_key(tag) not in known})
        if strange.total() > given.total() / 2:
            some = printable(" ".join(tag for tag, _ in strange.most_common(5)))
            raise PartparseError(
                f"most tags of the text are not those of the treebank ({some}); "
                "give it without tags, with --raw or --tokenized"
            )

    def __iter__(self) -> Iterator[Sentence]:
        with open(self._path, "rb") as file:
            for line in file:
                yield [Token(*pair) for pair in json.loads(line)]

    def __str__(self) -> str:
        without = ", ".join(f"{count:,} {reason}" for reason, count in self._left_out.items())
        size = f"{self.count:,} sentences ({self._tags.total():,} tokens)"
        return f"{size}; without {without}" if without else size
