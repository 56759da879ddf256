"""Passing the tagger's doubt on to the brackets.

A grammar gives the chance that a bracket is right if the tags are. So the sentence is parsed again
with the rival of each doubtful tag, and a bracket loses as much confidence as it owes to that tag.
Nothing is fitted, so this holds for any grammar, also after an edit.
"""

from collections.abc import Sequence

from partparse.parsing.layout import CERTAIN
from partparse.text.tagger import Guess
from partparse.tree import Span, Token

_MOST_RIVALS = 10  # in a sentence, so that time stays linear in its length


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
    positions = doubtful(guesses)
    if not positions:
        return spans
    readings = [
        (1 - guesses[at].confidence, {span[:3]: span.confidence for span in reversed(rival)})
        for at, rival in zip(positions, rivals, strict=False)
    ]
    # A doubtful tag that was not tried counts against every bracket that holds or touches it.
    untried = [1.0] * (len(guesses) + 1)
    for at in positions[len(rivals) :]:
        untried[at] = guesses[at].confidence
    discounted = []
    for span in spans:
        if span.confidence and span.confidence < 1:  # only a person's rule has 1
            given = chance = span.confidence
            for doubt, others in readings:
                chance *= 1 - doubt * max(1 - (others.get(span[:3]) or 0) / given, 0)
            if len(positions) > len(rivals):
                for sure in untried[max(span.start - 1, 0) : span.end + 1]:
                    chance *= sure
            span = span._replace(confidence=round(chance * CERTAIN) / CERTAIN)
        discounted.append(span)
    return discounted
