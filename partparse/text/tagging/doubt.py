"""Passing the tagger's doubt on to the brackets.

A grammar gives the chance that a bracket is right if the tags are. So the sentence is parsed again
with the rival of each doubtful tag, and a bracket loses confidence as far as it depends on that
tag. Nothing is fitted to the grammar, so this holds for any, also after an edit.
"""

from collections.abc import Sequence
from itertools import accumulate
from math import exp, log1p

from partparse.parsing.kernel.layout import CERTAIN
from partparse.text.tagging.base import Guess
from partparse.tree import Span, Token

_MOST_RIVALS = 10  # in a sentence, so that time stays linear in its length
# Tags go wrong together, and a bracket that the rival reading lacks may be right all the same, so
# only this share of a tag's doubt counts. It was chosen on held-out English text.
_WEIGHT = 0.6


def doubtful(guesses: Sequence[Guess]) -> list[int]:
    """The positions of the tags that have a rival, the least sure first."""
    positions = (position for position, guess in enumerate(guesses) if guess.rival)
    return sorted(positions, key=lambda position: guesses[position].confidence)


def rival_readings(tokens: list[Token], guesses: Sequence[Guess]) -> list[list[Token]]:
    """The sentence with one tag changed, for each of the most doubtful."""
    return [
        [*tokens[:at], Token(tokens[at].word, str(guesses[at].rival)), *tokens[at + 1 :]]
        for at in doubtful(guesses)[:_MOST_RIVALS]
    ]


def discount(spans: list[Span], guesses: Sequence[Guess], rivals: list[list[Span]]) -> list[Span]:
    """The spans with confidences that allow for wrong tags. `rivals` are the readings' spans."""
    doubts = {at: _WEIGHT * (1 - guesses[at].confidence) for at in doubtful(guesses)}
    readings = [
        (doubts.pop(at), {span[:3]: span.confidence for span in reversed(rival)})
        for at, rival in zip(list(doubts), rivals, strict=False)
    ]
    # The tags that are left were not tried, and count against each bracket that holds or touches
    # them. Sums of logarithms make that one step for a bracket of any length.
    untried = list(accumulate((log1p(-doubts.get(at, 0)) for at in range(len(guesses))), initial=0))

    def discounted(span: Span) -> Span:
        if not span.confidence or span.confidence == 1:  # only a person's rule has 1
            return span
        bracket, given = span[:3], span.confidence
        chance = exp(untried[min(span.end + 1, len(guesses))] - untried[max(span.start - 1, 0)])
        for doubt, others in readings:
            if (other := others.get(bracket) or 0) < given:
                chance *= 1 - doubt * (1 - other / given)
        return span._replace(confidence=round(chance * given * CERTAIN) / CERTAIN)

    return list(map(discounted, spans)) if readings or doubts else spans
