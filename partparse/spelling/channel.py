"""The noisy channel: what it costs to type one word for another."""

import math

import numpy as np
from numpy.typing import NDArray

from partparse.spelling.alignment import Aligner
from partparse.spelling.index import CandidateWords
from partparse.spelling.model import FIRST_LETTER_FACTORS, SOUND_FACTORS, Edit, ErrorModel

_IMPOSSIBLE = 1e6  # a cost
# The first segment ids: no letter, and one or two letters that no edit of the model names.
_EMPTY, _OTHER_LETTER, _OTHER_PAIR = range(3)


class NoisyChannel:
    """An error model compiled to tables. A cost is -log P(typed | word, it is misspelt)."""

    def __init__(self, model: ErrorModel) -> None:
        self.model = model
        self._aligner = _compile(model)
        self._sound_costs = -np.log([model.factors[name] for name in SOUND_FACTORS])
        self._first_letter_costs = -np.log([model.factors[name] for name in FIRST_LETTER_FACTORS])

    def costs(
        self, candidates: CandidateWords, typed: str, factor_weight: float = 1
    ) -> NDArray[np.float64]:
        """Return the cost of typing each candidate as `typed`, with shape (candidates,).

        `factor_weight` weighs the factors for sound and first letter against the edits.
        """
        other_first_letter = np.array(candidates.words, "<U1") != typed[0]
        factor_costs = self._sound_costs.take(candidates.sound_distances, mode="clip")
        factor_costs += self._first_letter_costs.take(other_first_letter)
        edit_costs = self._aligner.costs(candidates.words, typed)
        costs: NDArray[np.float64] = edit_costs + factor_weight * factor_costs
        return costs

    def steps(self, word: str, typed: str) -> list[Edit]:
        """Return the cheapest alignment, as `Aligner.steps` does."""
        return self._aligner.steps(word, typed)


def _compile(model: ErrorModel) -> Aligner:
    sides = {side for edit in model.edits for side in edit}
    letters = sorted({*"".join(sides), *"^$ "})
    pairs = sorted(side for side in sides if len(side) == 2)
    ids = {"": _EMPTY} | {text: n for n, text in enumerate(letters + pairs, _OTHER_PAIR + 1)}
    # A letter's id is also its id as a segment.
    letter_ids = np.full(ord(letters[-1]) + 1, _OTHER_LETTER, np.int32)
    letter_ids[list(map(ord, letters))] = [ids[letter] for letter in letters]
    size = _OTHER_PAIR + 1 + len(letters)
    segment_ids = np.full((size, size), _OTHER_PAIR, np.int32)
    segment_ids[0] = range(size)
    for pair in pairs:
        segment_ids[ids[pair[0]], ids[pair[1]]] = ids[pair]
    default_costs = {name: -math.log(chance) for name, chance in model.defaults.items()}
    edit_costs = _default_edit_costs(ids, default_costs)
    for (meant, typed), chance in model.edits.items():
        edit_costs[ids[meant], ids[typed]] = -math.log(chance)
    return Aligner(
        letter_ids.data,
        segment_ids.data,
        edit_costs.data,
        swap_cost=default_costs["swap"],
        doubling_cost=default_costs["doubling"],
        undoubling_cost=default_costs["undoubling"],
    )


def _default_edit_costs(ids: dict[str, int], costs: dict[str, float]) -> NDArray[np.float32]:
    """Return a table (segments, segments) with the costs of one-letter edits, by their type."""
    size = max(ids.values()) + 1
    table = np.full((size, size), _IMPOSSIBLE, np.float32)
    letters = [n for text, n in ids.items() if len(text) == 1 and text not in "^$ "]
    letters.append(_OTHER_LETTER)
    table[np.ix_(letters, letters)] = costs["substitution"]
    table[_EMPTY, letters] = costs["insertion"]
    table[letters, _EMPTY] = costs["deletion"]
    table[ids[" "], _EMPTY] = costs["space"]
    return table
