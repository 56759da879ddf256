"""Scoring a teacher against gold trees."""

from collections.abc import Sequence
from itertools import chain

from partparse.scoring.sweep import Sweep
from partparse.teaching.teacher import Teacher
from partparse.tree import Parse, Token, Tree

_THETA = 50  # the teacher writes the spans that are more likely than not


def evaluate_teacher(teacher: Teacher, trees: Sequence[Tree]) -> dict[str, str]:
    """Return two lines of scores, by their heading: with the gold tags, and from words alone."""
    tagged = [tree.tokens() for tree in trees]
    with_tags = teacher.parse(tagged)
    from_words = teacher.parse([[Token(word, "") for word, _ in tokens] for tokens in tagged])
    predicted = (token for parse in from_words for token in parse.tokens())
    correct = [a == b for a, b in zip(predicted, chain(*tagged), strict=True)]
    accuracy = 100 * sum(correct) / len(correct)
    return {
        "with tags": _bracket_scores(trees, with_tags),
        "from words": f"{_bracket_scores(trees, from_words)}; tags {accuracy:.1f}",
    }


def _bracket_scores(trees: Sequence[Tree], parses: Sequence[Parse]) -> str:
    curve = Sweep(zip(trees, parses, strict=True))
    written, precise = curve.at(_THETA), curve.at_precision(95)
    recall_at_95 = precise.recall if precise else 0
    return (
        f"precision {written.precision:.1f}, recall {written.recall:.1f}; "
        f"best F1 {curve.best_f1().f1:.1f}, recall at 95% {recall_at_95:.1f}"
    )
