"""Running final rules on a chart, so that every reader of the chart sees their result.

A final rule makes two passes over a sentence. The first sees the parse as it is printed at the
grammar's own θ. The second can also match the guesses which that θ dissolves, as other rules can.
Neither depends on the θ in use, so that θ still only dissolves.
"""

from collections.abc import Iterable, Iterator, Sequence

from partparse.grammar.features import ATTRIBUTES
from partparse.grammar.patterns import attribute_of, conditions_at, is_exact
from partparse.grammar.rules import Rule
from partparse.parsing.compiling.user_rules import empty_grammar, final_rules
from partparse.parsing.final.matching import FinalMatch, FinalMatcher, Row
from partparse.parsing.final.revision import Edit, Revision
from partparse.parsing.final.sentence import FinishedNode, FinishedSentence
from partparse.parsing.kernel import layout
from partparse.parsing.kernel.chart import Chart
from partparse.parsing.kernel.tables import Tables
from partparse.parsing.loading import counts_as


class _FinalRule:
    """A rule with what is needed to run it. `numbers` maps a string to its symbol."""

    def __init__(self, rule: Rule, first_step: int, numbers: dict[str, int]) -> None:
        self.rule, self.first_step, self.matcher = rule, first_step, FinalMatcher(rule)
        optional = {at for r in rule.repeats if not r.least for at in range(r.start, r.end)}
        # A sentence can match only if it has one symbol of each of these sets.
        self.needs = [
            {numbers[value] for value in test.values}
            for position in set(range(len(rule.substring))) - optional
            for test in conditions_at(rule, position)
            if is_exact(test) and attribute_of(test) != "length"
        ]


class ChartEditor:
    """Applies the final rules of `tables`.

    `edits` are those of the last batch, in their order. `forbidden` has the start and end in the
    chart of each noun phrase that a null rule removed, so that it does not come back as a chunk.
    """

    def __init__(self, tables: Tables, chart: Chart) -> None:
        assert tables.outline
        self._chart, self._symbols = chart, [None, *tables.symbols]
        self._numbers = {name: number for number, name in enumerate(tables.symbols, 1)}
        self._rules = [_FinalRule(rule, step, self._numbers) for rule, step in final_rules(tables)]
        self._heads, self._counts_as = empty_grammar(tables.outline).heads, counts_as(tables)
        # A classic grammar's own θ dissolves nothing.
        theta = 100 if tables.method == "classic" else tables.theta
        self._min_confidence = layout.CERTAIN - round(100 * theta)
        self.edits: list[Edit] = []
        self.forbidden: list[tuple[int, int]] = []

    def run(self) -> None:
        """Edit each sentence of the chart."""
        self.edits, self.forbidden, brackets = [], [], list[int]()
        for origin, end, numbers in self._sentences():
            brackets += self._edit(origin, end, numbers)
        if self.edits:
            self._chart.set_brackets(brackets)

    def _sentences(self) -> Iterator[tuple[int, int, list[int]]]:
        """Yield the first and last position of each sentence, and its brackets."""
        chart = self._chart
        types, links = memoryview(chart.types)[: chart.positions].tolist(), memoryview(chart.links)
        numbers = memoryview(chart.brackets)[: chart.bracket_count].tolist()
        origin, first = 1, 0
        while origin < len(types):
            end, last = types.index(0, origin), first
            while last < len(numbers) and links[numbers[last], layout.START] < end:
                last += 1
            yield origin, end, numbers[first:last]
            origin, first = end + 1, last

    def _edit(self, origin: int, end: int, numbers: list[int]) -> list[int]:
        """Give each rule its turn on a sentence, and return the brackets that it has then."""
        values = memoryview(self._chart.values)
        present = set(values[origin:end].cast("B").cast("H"))
        present.update(values[number, layout.LABEL] for number in numbers)
        sentence, earlier = None, len(self.edits)
        for final in self._rules:
            if any(map(present.isdisjoint, final.needs)):
                continue
            sentence = sentence or FinishedSentence(
                self._chart, self._symbols, origin, end, numbers
            )
            for edit in self._turn(sentence, final):
                self.edits.append(edit)
                present.update(self._numbers[built.node.label or ""] for built in edit.built)
        if not sentence or len(self.edits) == earlier:
            return numbers
        self._store(sentence, edits := self.edits[earlier:])
        removed = (node for edit in edits if not edit.rule.structure for node in edit.removed)
        gone = self._noun_phrases(removed) - self._noun_phrases(sentence.brackets)
        self.forbidden += [(origin + start, origin + end) for start, end in sorted(gone)]
        return [node.number for node in sentence.brackets]

    def _noun_phrases(self, nodes: Iterable[FinishedNode]) -> set[tuple[int, int]]:
        return {
            (node.start, node.end)
            for node in nodes
            if "NP" in (node.label, self._counts_as.get(node.label or ""))
        }

    def _turn(self, sentence: FinishedSentence, final: _FinalRule) -> list[Edit]:
        sentence.arrange(self._min_confidence)
        edits = self._pass(sentence, final, sentence.children.values(), on_guesses=False)
        if not any(map(self._is_guess, sentence.brackets)):
            return edits
        sentence.arrange(0)
        rows: Iterable[Row] = sentence.children.values()
        if final.rule.structure:
            # What the rule has joined, it must not join again in another way.
            joined = {built.node for edit in edits for built in edit.built if built.children[1:]}
            rows = (
                sentence.with_parts(row, self._min_confidence)
                for parent, row in sentence.children.items()
                if not (parent and (self._is_guess(parent) or parent in joined))
            )
        return edits + self._pass(sentence, final, rows, on_guesses=True)

    def _pass(
        self, sentence: FinishedSentence, final: _FinalRule, rows: Iterable[Row], on_guesses: bool
    ) -> list[Edit]:
        revision = Revision(
            sentence, final.rule, final.first_step, self._min_confidence, self._find_head
        )
        for row in rows:
            if not final.rule.structure:
                for match, bracket in final.matcher.forbidden(sentence, row):
                    if not on_guesses or self._is_guess(bracket) or self._has_guess(match):
                        revision.remove(match, bracket)
            elif not on_guesses or any(map(self._is_guess, row)):
                for match in final.matcher.matches(sentence, row):
                    if not on_guesses or self._has_guess(match):
                        revision.build(match)
        return revision.apply()

    def _has_guess(self, match: FinalMatch) -> bool:
        return any(map(self._is_guess, (*match.left, *match.elements, *match.right)))

    def _is_guess(self, node: FinishedNode) -> bool:
        return node.confidence < self._min_confidence

    def _find_head(self, label: str, children: Sequence[FinishedNode]) -> FinishedNode:
        if label not in self._heads.rules:
            label = self._counts_as.get(label, label)
        names = [child.label or "" for child in children]
        return children[self._heads.head(label, [self._counts_as.get(n, n) for n in names])]

    def _store(self, sentence: FinishedSentence, edits: list[Edit]) -> None:
        """Give the new brackets their nodes in the chart, and link the finished tree again.

        PARENT stays as it is, since it tells how the parse came about.
        """
        chart, origin = self._chart, sentence.origin
        built = [bracket for edit in edits for bracket in edit.built]
        first = chart.add_nodes(len(built))
        links, values = memoryview(chart.links), memoryview(chart.values)
        sentence.arrange(0)
        for node in reversed(sentence.brackets):  # a guess may lie between a bracket and its head
            node.head = next(part for part in sentence.children[node] if node.head < part.end).head
        for number, (node, step, _) in enumerate(built, first):
            node.number, links[number, layout.STEP] = number, step
            links[number, layout.START] = origin + node.start
            links[number, layout.END] = origin + node.end
            chart.heads[number], chart.confidence[number] = origin + node.head, node.confidence
            for column, attribute in enumerate(ATTRIBUTES):
                value = sentence.value(node, attribute)
                values[number, column] = layout.UNKNOWN if value is None else self._numbers[value]
        for parent, row in sentence.children.items():
            for child in row:
                links[child.number, layout.OWNER] = parent.number if parent else 0
            if parent:
                links[parent.number, layout.FIRST] = row[0].number
                links[parent.number, layout.LAST] = row[-1].number
