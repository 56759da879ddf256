"""Running the kernel on a batch of tokens, and reading the result from its chart."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from partparse.parsing.kernel import layout
from partparse.parsing.kernel.arrays import View
from partparse.parsing.kernel.chart import Chart
from partparse.parsing.kernel.guide import GuideScorer
from partparse.parsing.kernel.layout import CERTAIN
from partparse.parsing.kernel.matcher import Matcher
from partparse.parsing.kernel.tables import Tables
from partparse.parsing.kernel.verifier import Verifier
from partparse.parsing.token_encoder import TokenEncoder
from partparse.tree import ROOT, Parse, Span, Token, Tree

if TYPE_CHECKING:
    from partparse.parsing.final.editor import ChartEditor


class PredictedTags(NamedTuple):
    """For each position of a batch: the guide's tag, its second choice, and its confidence.

    Tags are indexes into the guide's `tags`, and a confidence is out of `CERTAIN`.
    """

    best: list[int]
    second: list[int]
    confidences: list[int]


class Engine:
    """The kernel's objects and working memory, for one thread.

    `run` parses a batch into the chart, and the other methods read the chart until the next run.
    The module `inputs` makes batches from tokens, tagged text and raw text.
    """

    def __init__(self, tables: Tables) -> None:
        self.tables, self.chart, self.encoder = tables, Chart(), TokenEncoder(tables)
        self._matcher, self._verifier = Matcher(tables, self.chart), Verifier(tables, self.chart)
        self._extra_lines = tables.extra_lines()
        self.editor: ChartEditor | None = None  # for final rules, if there are any
        if tables.outline and tables.outline.get("final"):
            from partparse.parsing.final import editor

            self.editor = editor.ChartEditor(tables, self.chart)

    def run(self, types: View, rows: View, tagging: bool = False) -> None:
        """Parse a batch. With `tagging`, the guide gives the tokens their tags.

        `types` has shape (positions,): the type of each token, with a 0 around each sentence.
        "a b a" and "b" are [0, 1, 2, 1, 0, 2, 0]. `rows[n]` is what `TokenEncoder` made of type n.
        """
        self._matcher.parse(types, len(types), rows, tagging=tagging)
        if self.tables.weights is not None:
            self._verifier.verify()
        self._matcher.reveal()
        if self.editor:
            self.editor.run()

    @property
    def guide(self) -> GuideScorer:
        return self._matcher.guide

    @property
    def forbidden(self) -> list[tuple[int, int]]:
        """The start and end of each noun phrase that a final rule removed."""
        return self.editor.forbidden if self.editor else []

    def predicted_tags(self) -> PredictedTags:
        """The tags of a run with `tagging`."""
        guesses = memoryview(self.guide.guesses)[: self.chart.positions]
        cells, width = guesses.cast("B").cast("i"), layout.GUESS_COLUMNS
        columns = layout.GUESS_TAG, layout.GUESS_RIVAL, layout.GUESS_CONFIDENCE
        return PredictedTags(*(cells[column::width].tolist() for column in columns))

    def trees(
        self, sentences: Iterable[Sequence[Token]], min_confidence: int, tagging: bool
    ) -> list[Parse]:
        """The tree of each sentence in the chart, given its tokens."""
        spans, heads, tags = self._spans()[::-1], self.heads()[::-1], []
        if tagging and self.tables.guide:
            tags = [self.tables.guide.tags[tag] for tag in self.predicted_tags().best]
        parses, origin = [], 1
        for tokens in sentences:
            if tagging:
                tokens = [Token(word, tags[at]) for at, (word, _) in enumerate(tokens, origin)]
            parses.append(build_tree(tokens, origin, spans, heads, min_confidence / CERTAIN))
            if self.forbidden:
                inside = (span for span in self.forbidden if 0 <= span[0] - origin < len(tokens))
                parses[-1].forbidden = [(start - origin, end - origin) for start, end in inside]
            origin += len(tokens) + bool(tokens)
        return parses

    def heads(self) -> list[int]:
        """The position of the head token of each of the chart's brackets."""
        heads, chart = memoryview(self.chart.heads), self.chart
        return [heads[node] for node in memoryview(chart.brackets)[: chart.bracket_count]]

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
    tokens: Sequence[Token], origin: int, spans: list[Span], heads: list[int], min_confidence: float
) -> Parse:
    """Build the tree of a sentence whose first token is at position `origin`.

    `spans` and the positions of their `heads` are stacks, with the first bracket to open on top.
    This sentence's are popped. Those below `min_confidence` are dissolved.
    """
    parse = Parse(ROOT)
    phrases: list[Tree] = [parse]
    ends, open_heads = [0], [-1]
    for position, token in enumerate(tokens, origin):
        while spans and spans[-1].start == position:
            span, head = spans.pop(), heads.pop()
            label, start, end, confidence, rule, underspecified = span
            if (confidence or 0.0) < min_confidence:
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
