"""Lowering the confidence of brackets that depend on uncertain tags.

A grammar gives the probability that a bracket is right if the tags are. So the sentence is parsed
again with the runner-up of each uncertain tag, and a bracket loses confidence as far as it depends
on that tag. Nothing is fitted to the grammar, so this holds for any, also after an edit.
"""

from collections.abc import Sequence
from itertools import accumulate
from math import exp, log1p

from partparse.parsing.kernel.layout import CERTAIN
from partparse.text.tagging.base import Guess
from partparse.tree import Span, Token

_MAX_ALTERNATIVES = 10  # in a sentence, so that time stays linear in its length
# Tags go wrong together, and a bracket that another tagging lacks may be right all the same, so
# only this share of a tag's error rate counts. It was chosen on held-out English text.
_WEIGHT = 0.6


def _uncertain_positions(guesses: Sequence[Guess]) -> list[int]:
    """Return the positions of the tags that have a runner-up, the least confident first."""
    positions = (position for position, guess in enumerate(guesses) if guess.runner_up)
    return sorted(positions, key=lambda position: guesses[position].confidence)


def alternative_taggings(tokens: list[Token], guesses: Sequence[Guess]) -> list[list[Token]]:
    """Return a copy of the sentence for each of its least confident tags, with the runner-up."""
    return [
        [
            *tokens[:position],
            Token(tokens[position].word, str(guesses[position].runner_up)),
            *tokens[position + 1 :],
        ]
        for position in _uncertain_positions(guesses)[:_MAX_ALTERNATIVES]
    ]


def discount_confidences(
    spans: list[Span], guesses: Sequence[Guess], alternatives: list[list[Span]]
) -> list[Span]:
    """Return the spans with confidences that allow for wrong tags.

    `alternatives` has the spans of each sentence from `alternative_taggings`. A bracket of
    0.9 that vanishes when a tag of 0.6 is changed gets 0.9 * (1 - _WEIGHT * 0.4) = 0.684.
    """
    error_rates = {
        position: _WEIGHT * (1 - guesses[position].confidence)
        for position in _uncertain_positions(guesses)
    }
    tried = []
    for position, alternative in zip(list(error_rates), alternatives, strict=False):
        confidences = {_bracket(span): span.confidence for span in reversed(alternative)}
        tried.append((error_rates.pop(position), confidences))
    # The tags that are left were not tried, and count against each bracket that holds or touches
    # them. Sums of logarithms make that one step for a bracket of any length.
    logs = (log1p(-error_rates.get(position, 0)) for position in range(len(guesses)))
    untried = list(accumulate(logs, initial=0))

    def discounted(span: Span) -> Span:
        if not span.confidence or span.confidence == 1:  # only a user's rule has 1
            return span
        bracket, confidence = _bracket(span), span.confidence
        factor = exp(untried[min(span.end + 1, len(guesses))] - untried[max(span.start - 1, 0)])
        for error_rate, confidences in tried:
            if (other := confidences.get(bracket) or 0) < confidence:
                factor *= 1 - error_rate * (1 - other / confidence)
        return span._replace(confidence=round(factor * confidence * CERTAIN) / CERTAIN)

    return list(map(discounted, spans)) if tried or error_rates else spans


def _bracket(span: Span) -> tuple[str, int, int]:
    return span.label, span.start, span.end
