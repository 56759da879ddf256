"""GreynirCorpus, whose leaves hold their lemma in a bracket: `(no_et_nf_kk Hundur (lemma hundur))`.

A leaf may have several words, and a round bracket that is a word has a backslash before it.
"""

import re
from collections.abc import Iterator

from partparse.formats.readers.base import NumberedLines, PauseTest, RawRecord
from partparse.formats.readers.penn import PennReader
from partparse.tree import Token, Tree, escape

_NOTE = re.compile(r"\((lemma|exp_seg|exp_abbrev)(\s[^()]*)?\)")
_ESCAPED_BRACKET = re.compile(r"\\([()])")


class GreynirReader(PennReader):
    def records(self, lines: NumberedLines, pauses_after: PauseTest) -> Iterator[RawRecord]:
        unescaped = ((n, _ESCAPED_BRACKET.sub(lambda m: escape(m[1]), line)) for n, line in lines)
        return super().records(unescaped, pauses_after)

    def trees(self, record: RawRecord) -> list[Tree]:
        # Spaces take the place of the notes, so that an error keeps its offset.
        text = _NOTE.sub(lambda note: " " * len(note[0]), record.text)
        return super().trees(record._replace(text=text))

    def _leaf(self, tag: str, words: list[str]) -> Token:
        return self._token(" ".join(words), tag)
