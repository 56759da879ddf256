"""The kernel's stages put together: scan, match, verify, and print or build trees."""

from array import array
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from partparse.errors import PartparseError
from partparse.formats.input import limits
from partparse.parsing.kernel import layout
from partparse.parsing.kernel.arrays import View, copied, zeros
from partparse.parsing.kernel.chart import Chart
from partparse.parsing.kernel.guide import GuideScorer
from partparse.parsing.kernel.layout import CERTAIN, ROW_COLUMNS
from partparse.parsing.kernel.matcher import Matcher
from partparse.parsing.kernel.printer import Printer
from partparse.parsing.kernel.scanner import Scanner
from partparse.parsing.kernel.tables import Tables
from partparse.parsing.kernel.verifier import Verifier
from partparse.parsing.token_encoder import TokenEncoder
from partparse.tree import ROOT, Parse, Span, Token, Tree

Splitter = Callable[[str], Token]

# Spellings are forgotten when there are this many, so memory does not grow with the input.
_SPELLINGS = 1 << 17
_SPELLING_BYTES = 1 << 22
_BATCH_POSITIONS = 1000  # so few that their chart stays in the processor's cache


class Engine:
    """Working memory and kernel objects for one thread."""

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self.chart = Chart()
        self._matcher, self._verifier = Matcher(tables, self.chart), Verifier(tables, self.chart)
        self._lexicon, self._extra_lines = TokenEncoder(tables), tables.extra_lines()
        self._split: Splitter | None = None
        self._forms: Sequence[str] | None = None

    def parse_text(self, text: bytes, split: Splitter, least: int) -> bytes:
        """Whole lines of tagged text as lines of brackets with at least this confidence."""
        if split is not self._split or not self._scanner.has_room(len(text)):
            self._forget(len(text))
        self._split = None  # until each new spelling has been understood
        known = self._scanner.count
        positions = self._scanner.scan(text)
        if self._scanner.longest > limits.MAX_TOKENS:
            raise PartparseError(limits.TOO_MANY_TOKENS)
        tokens = list(map(split, self._scanner.spellings(known)))
        self._put_rows(self._rows, known, tokens)
        self._printer.add([f" {token}".encode() for token in tokens])
        self._split = split
        types, start, lines = memoryview(self._scanner.types), 0, []
        while start < positions - 1:
            end = self._scanner.edge_from(min(start + _BATCH_POSITIONS, positions - 1))
            self._run(types[start:], end - start + 1, self._rows)
            lines.append(self._printer.brackets(least, False))
            start = end
        return b"".join(lines)

    def parse_sentences(
        self, sentences: Sequence[list[Token]], least: int, tagging: bool = False
    ) -> list[Parse]:
        """The sentences as trees. The chart holds their nodes until the next call.

        With `tagging` their tags are empty, and the guide gives them.
        """
        types = array("i", [0])
        rows: dict[Token, int] = {}
        for tokens in filter(None, sentences):
            types.extend([rows.setdefault(token, len(rows) + 1) for token in tokens])
            types.append(0)
        self._run(memoryview(types), len(types), self._lexicon.rows(list(rows)), tagging)
        return self.trees(sentences, least, tagging)

    def run_words(self, types: View, forms: Sequence[str]) -> None:
        """Tag and parse a batch into the chart. Type n is `forms[n - 1]`.

        What is computed for a form is kept for as long as the same list comes, which may grow.
        """
        if forms is not self._forms:
            self._forms, self._form_count = forms, 0
            self._form_rows = zeros("H", len(forms) + 1, ROW_COLUMNS)
            self._form_printer = Printer(self.tables.symbols, self.chart)
        if new := forms[self._form_count :]:
            known, self._forms = self._form_count, None  # until all is in place
            if len(self._form_rows) <= known + len(new):
                self._form_rows = copied(self._form_rows, "H", 2 * (known + len(new)), ROW_COLUMNS)
            self._put_rows(self._form_rows, known, [(form, "") for form in new])
            self._form_printer.add([str(Token(form, ""))[1:].encode() for form in new])
            self._forms, self._form_count = forms, known + len(new)
        self._run(types, len(types), self._form_rows, tagging=True)

    def word_brackets(self, least: int) -> bytes:
        """What `run_words` left, as lines of brackets."""
        return self._form_printer.brackets(least, True)

    @property
    def guide(self) -> GuideScorer:
        return self._matcher.guide

    def guesses(self) -> list[Any]:
        """After tagging, for each position: its tag, the next best, and the confidence."""
        return memoryview(self.guide.guesses)[: self.chart.positions].tolist()

    def trees(self, sentences: Iterable[Sequence[Token]], least: int, tagging: bool) -> list[Parse]:
        """The chart's sentences, which have these tokens."""
        spans, heads, tags = self._spans()[::-1], self.heads()[::-1], []
        if tagging and self.tables.guide:
            tags = [self.tables.guide.tags[guess[layout.GUESS_TAG]] for guess in self.guesses()]
        parses, origin = [], 1
        for tokens in sentences:
            if tagging:
                tokens = [Token(word, tags[at]) for at, (word, _) in enumerate(tokens, origin)]
            parses.append(build_tree(tokens, origin, spans, heads, least / CERTAIN))
            origin += len(tokens) + bool(tokens)
        return parses

    def heads(self) -> list[int]:
        """The position of the head token of each of the chart's brackets."""
        heads, chart = memoryview(self.chart.heads), self.chart
        return [heads[node] for node in memoryview(chart.brackets)[: chart.bracket_count]]

    def _forget(self, size: int) -> None:
        self._scanner = Scanner(_SPELLINGS + size // 2, _SPELLING_BYTES + size)
        self._printer = Printer(self.tables.symbols, self.chart)
        self._rows = zeros("H", _SPELLINGS + size // 2 + 2, ROW_COLUMNS)

    def _put_rows(self, table: View, known: int, tokens: Sequence[tuple[str, str]]) -> None:
        rows, size = self._lexicon.rows(tokens), ROW_COLUMNS * table.itemsize
        table.cast("B")[(known + 1) * size :][: len(tokens) * size] = rows.cast("B")[size:]

    def _run(self, types: View, positions: int, rows: View, tagging: bool = False) -> None:
        self._matcher.parse(types, positions, rows, tagging=tagging)
        if self.tables.weights is not None:
            self._verifier.verify()
        self._matcher.reveal()

    def _spans(self) -> list[Span]:
        chart, steps, symbols = self.chart, self.tables.steps, self.tables.symbols
        links, confidence = memoryview(chart.links), memoryview(chart.confidence)
        return [
            Span(
                symbols[steps[step := links[node, layout.STEP], layout.STEP_LABEL] - 1],
                links[node, layout.START],
                links[node, layout.END],
                confidence[node] / CERTAIN,
                self._extra_lines.get(step) or steps[step, layout.STEP_LINE],
                bool(steps[step, layout.STEP_UNDERSPECIFIED]),
            )
            for node in memoryview(chart.brackets)[: chart.bracket_count]
        ]


def build_tree(
    tokens: Sequence[Token], origin: int, spans: list[Span], heads: list[int], least: float
) -> Parse:
    """Take a sentence's spans and their heads off the ends of the lists; dissolve doubtful ones."""
    parse = Parse(ROOT)
    phrases: list[Tree] = [parse]
    ends, open_heads = [0], [-1]
    for position, token in enumerate(tokens, origin):
        while spans and spans[-1].start == position:
            span, head = spans.pop(), heads.pop()
            label, start, end, confidence, rule, underspecified = span
            if (confidence or 0.0) < least:
                parse.dissolved.append(span._replace(start=start - origin, end=end - origin))
                phrases[-1].underspecified = True
                continue
            phrase = Tree(label, (), confidence, rule, underspecified)
            if start <= open_heads[-1] < end:
                phrases[-1].head_child = len(phrases[-1].children)
            phrases[-1].children.append(phrase)
            phrases.append(phrase)
            ends.append(end)
            open_heads.append(head)
        if position == open_heads[-1]:
            phrases[-1].head_child = len(phrases[-1].children)
        phrases[-1].children.append(token)
        while ends[-1] == position + 1:
            del phrases[-1], ends[-1], open_heads[-1]
    return parse
