"""The public function `terms`."""

from collections.abc import Iterable
from typing import Any

from partparse.errors import PartparseError, check_percent
from partparse.extraction.chunk_makers import MentionRowMaker
from partparse.extraction.term_counts import Term, TermCounter, TypicalTerm
from partparse.grammar.model import Grammar
from partparse.parsing.loading import ExtraRules, Rules
from partparse.text.parser import text_batches
from partparse.text.pipeline import load_pipeline


def terms(
    texts: Iterable[str | None],
    *,
    by: Iterable[Any] | None = None,
    top: int | None = None,
    rules: Rules | Grammar = "english",
    extra_rules: ExtraRules = None,
    theta: float | None = None,
) -> list[Term] | list[TypicalTerm]:
    """Count what some texts are about. The rows are named tuples, the most frequent term first.

    texts: a list or column of texts. A missing value, such as NaN, is an empty text.
    by: a group for each text, such as its stars. Then the rows are what is typical of each group.
    top: keep only so many terms, of each group.
    rules, extra_rules: the grammar, as for `TextParser`.
    theta: as for `Tree.chunks`.
    """
    if top is not None and (not isinstance(top, int) or top < 1):
        raise PartparseError(f"top is a number from 1, not {top!r}")
    groups = None
    if by is not None:
        texts = texts if hasattr(texts, "__len__") else list(texts)
        groups = [None if str(group) in ("nan", "<NA>") else group for group in by]
        if isinstance(by, str) or len(groups) != sum(1 for _ in texts):
            raise PartparseError(
                "`by` needs a value for each text, such as a column of their table"
            )
    maker = MentionRowMaker(None if theta is None else check_percent(theta, "θ"), None)
    pipeline, counter = load_pipeline(rules, extra_rules=extra_rules), TermCounter()
    for _, batches in text_batches(pipeline.tagger.tokenizer, texts):
        for batch in batches:
            rows = maker.batch_rows(pipeline, batch)
            if groups is not None:
                rows = [(file, record, *rest, groups[record - 1]) for file, record, *rest in rows]
            counter.add(rows)
    if groups is None:
        return list(map(Term._make, counter.commonest(top)))
    return counter.typical(top)
