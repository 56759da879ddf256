"""The noisy channel: what it costs to type one word for another."""

import math

import numpy as np
from numpy.typing import NDArray

from partparse.spelling.alignment import Aligner
from partparse.spelling.index import Candidates
from partparse.spelling.model import FIRST, SOUNDS, Edit, ErrorModel

_NEVER = 1e6
# The first pieces: nothing, a letter that no edit names, and two letters that none names.
_NOTHING, _OTHER, _OTHERS = range(3)


class Channel:
    """A model as tables. A cost is minus the log of a chance, given that the word is misspelt."""

    def __init__(self, model: ErrorModel) -> None:
        self.model = model
        self._aligner = _compile(model)
        self._sounds = -np.log([model.factors[name] for name in SOUNDS])
        self._first = -np.log([model.factors[name] for name in FIRST])

    def costs(self, found: Candidates, typed: str, emphasis: float = 1) -> NDArray[np.float64]:
        """For each candidate. `emphasis` weighs the sound and first letter against the edits."""
        first = np.array(found.words, "<U1") != typed[0]
        factors = self._sounds.take(found.sounds_off, mode="clip") + self._first.take(first)
        costs: NDArray[np.float64] = self._aligner.costs(found.words, typed) + emphasis * factors
        return costs

    def steps(self, word: str, typed: str) -> list[Edit]:
        return self._aligner.steps(word, typed)


def _compile(model: ErrorModel) -> Aligner:
    sides = {side for edit in model.edits for side in edit}
    letters = sorted({*"^$ ".join(sides), *"^$ "})
    named = letters + sorted(side for side in sides if len(side) == 2)
    numbers = {"": _NOTHING} | {piece: number for number, piece in enumerate(named, _OTHERS + 1)}
    # A letter's code is also its number as a piece.
    codes = np.full(ord(letters[-1]) + 1, _OTHER, np.int32)
    codes[list(map(ord, letters))] = [numbers[letter] for letter in letters]
    size = _OTHERS + 1 + len(letters)
    pieces = np.full((size, size), _OTHERS, np.int32)
    pieces[0] = range(size)
    for pair in named[len(letters) :]:
        pieces[numbers[pair[0]], numbers[pair[1]]] = numbers[pair]
    general = {kind: -math.log(chance) for kind, chance in model.general.items()}
    table = _general_table(numbers, general)
    for (meant, typed), chance in model.edits.items():
        table[numbers[meant], numbers[typed]] = -math.log(chance)
    wide = [general["swap"], general["doubling"], general["undoubling"]]
    return Aligner(codes.data, pieces.data, table.data, wide)


def _general_table(numbers: dict[str, int], general: dict[str, float]) -> NDArray[np.float32]:
    table = np.full((len(numbers) + 2,) * 2, _NEVER, np.float32)
    letters = [n for piece, n in numbers.items() if len(piece) == 1 and piece not in "^$ "]
    letters.append(_OTHER)
    table[np.ix_(letters, letters)] = general["substitution"]
    table[_NOTHING, letters] = general["insertion"]
    table[letters, _NOTHING] = general["deletion"]
    table[numbers[" "], _NOTHING] = general["space"]
    return table
