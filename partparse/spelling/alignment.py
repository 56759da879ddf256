"""The dynamic programs that no library has: learned edit costs, local alignment and Editex."""

from array import array
from typing import Any

from partparse.parsing.kernel.arrays import View, zeros
from partparse.spelling.words import MAX_WORD_LENGTH

MAX_ROWS = MAX_WORD_LENGTH + 3  # a word, the marks at both ends, and row 0 before them
START, END = ord("^"), ord("$")
UNREACHABLE = 1e30
# Row i of an encoded word has, in column n from 0 to 2, the id of the n letters that end at i.
LETTER = 3  # the column after those, with the code point of letter i
LETTER_H, LETTER_W = ord("h"), ord("w")

# Zobel and Dart's groups of letters that can sound alike. Each ASCII code has a bit for each group.
_GROUPS = ("aeiouy", "bp", "ckq", "dt", "lr", "mn", "gj", "fpv", "sxz", "csz")
SOUND_GROUPS = memoryview(
    array("i", (sum(1 << i for i, g in enumerate(_GROUPS) if chr(x) in g) for x in range(128)))
)


class Aligner:
    """Finds the cheapest edits from a word to what was typed for it.

    An edit replaces one segment, of up to two letters, with another. The arrays are:

    - `letter_ids` (code points,): each letter's id, from 1. Entry 0 serves higher code points.
    - `segment_ids` (letter ids, letter ids): the id of two letters in a row; in row 0, of one.
    - `edit_costs` (segments, segments): the cost of typing one segment as another.

    The three other costs apply to any letters, unless `edit_costs` has a lower one.
    """

    def __init__(
        self,
        letter_ids: View,
        segment_ids: View,
        edit_costs: View,
        swap_cost: float,
        doubling_cost: float,
        undoubling_cost: float,
    ) -> None:
        self.letter_ids, self.segment_ids, self.edit_costs = letter_ids, segment_ids, edit_costs
        self.swap_cost = swap_cost
        self.doubling_cost, self.undoubling_cost = doubling_cost, undoubling_cost
        self.meant, self.typed = zeros("i", MAX_ROWS, LETTER + 1), zeros("i", MAX_ROWS, LETTER + 1)
        self.best: Any = zeros("f", MAX_ROWS, MAX_ROWS)

    def costs(self, words: list[str], typed: str) -> list[float]:
        """Return the cost of typing each of the words as `typed`."""
        columns = self._encode(typed, self.typed)
        return [self._fill(self._encode(word, self.meant), columns) for word in words]

    def steps(self, word: str, typed: str) -> list[tuple[str, str]]:
        """Return the cheapest alignment of `^word$` with `^typed$`, as pairs of segments.

        "the" typed as "teh" gives [("^", "^"), ("t", "t"), ("he", "eh"), ("$", "$")].
        """
        i, j = self._encode(word, self.meant), self._encode(typed, self.typed)
        self._fill(i, j)
        word, typed = f"^{word}$", f"^{typed}$"
        steps = []
        while i or j:
            least, up, left = UNREACHABLE, 0, 0
            for a in range(min(i, 2) + 1):
                for b in range(min(j, 2) + 1):
                    cost = self.best[i - a, j - b] + self._step(i, j, a, b)
                    if (a * b or a + b == 1) and cost < least:
                        least, up, left = cost, a, b
            steps.append((word[i - up : i], typed[j - left : j]))
            i, j = i - up, j - left
        steps.reverse()
        return steps

    def _encode(self, word: str, encoded: View) -> int:
        """Write `^word$` into `encoded`, from row 1, and return its length."""
        size = len(word) + 2
        if size >= MAX_ROWS:
            raise ValueError("the word is too long to align")
        previous_id = 0
        for i in range(1, size + 1):
            letter = START if i == 1 else END if i == size else ord(word[i - 2])
            letter_id = self.letter_ids[letter if letter < len(self.letter_ids) else 0]
            encoded[i, 1] = self.segment_ids[0, letter_id]
            encoded[i, 2] = self.segment_ids[previous_id, letter_id]
            encoded[i, LETTER] = letter
            previous_id = letter_id
        return size

    def _fill(self, rows: int, columns: int) -> float:
        """Set `best[i, j]` to the least cost of typing i letters as j, and return the last."""
        # The two `^` always match, so nothing else in row 0 and column 0 can be reached.
        for j in range(1, columns + 1):
            self.best[0, j] = UNREACHABLE
        for i in range(1, rows + 1):
            self.best[i, 0] = UNREACHABLE
            for j in range(1, columns + 1):
                least = self.best[i - 1, j - 1] + self._step(i, j, 1, 1)
                least = min(least, self.best[i - 1, j] + self._step(i, j, 1, 0))
                least = min(least, self.best[i, j - 1] + self._step(i, j, 0, 1))
                if i > 1:
                    least = min(least, self.best[i - 2, j - 1] + self._step(i, j, 2, 1))
                if j > 1:
                    least = min(least, self.best[i - 1, j - 2] + self._step(i, j, 1, 2))
                if i > 1 and j > 1:
                    least = min(least, self.best[i - 2, j - 2] + self._step(i, j, 2, 2))
                self.best[i, j] = least
        cost: float = self.best[rows, columns]
        return cost

    def _step(self, i: int, j: int, a: int, b: int) -> float:
        """Return the cost of typing the `a` letters that end at i as the `b` that end at j."""
        cost = self.edit_costs[self.meant[i, a], self.typed[j, b]]
        x, y = self.meant[i, LETTER], self.typed[j, LETTER]
        if a == 2 and b == 2:
            if x == self.typed[j - 1, LETTER] and y == self.meant[i - 1, LETTER]:
                return min(cost, self.swap_cost)
        elif x == y:
            if a == 1 and b == 1:
                return 0
            if a == 1 and b == 2 and y == self.typed[j - 1, LETTER]:
                return min(cost, self.doubling_cost)
            if a == 2 and b == 1 and x == self.meant[i - 1, LETTER]:
                return min(cost, self.undoubling_cost)
        return cost


def local_alignment(first: str, second: str) -> int:
    """Return the Smith-Waterman score, with +1 for a match and -1 for a mismatch or gap."""
    row = zeros("i", len(second) + 1)
    best = 0
    for x in first:
        corner = 0
        for j in range(1, len(second) + 1):
            score = max(0, corner + (1 if x == second[j - 1] else -1), row[j] - 1, row[j - 1] - 1)
            corner, row[j] = row[j], score
            best = max(best, score)
    return best


def editex(first: str, second: str) -> int:
    """Return an edit distance in which unlike letters cost 2, like ones 1 and a repeat 0."""
    first, second = " " + first, " " + second
    row = zeros("i", len(second))
    for j in range(1, len(second)):
        row[j] = row[j - 1] + _deletion_cost(ord(second[j - 1]), ord(second[j]))
    for i in range(1, len(first)):
        drop = _deletion_cost(ord(first[i - 1]), ord(first[i]))
        corner, row[0] = row[0], row[0] + drop
        for j in range(1, len(second)):
            replaced = corner + _substitution_cost(ord(first[i]), ord(second[j]))
            added = row[j - 1] + _deletion_cost(ord(second[j - 1]), ord(second[j]))
            corner, row[j] = row[j], min(replaced, added, row[j] + drop)
    return row[len(second) - 1]


def _substitution_cost(x: int, y: int) -> int:
    if x == y:
        return 0
    return 1 if x < 128 and y < 128 and SOUND_GROUPS[x] & SOUND_GROUPS[y] else 2


def _deletion_cost(before: int, letter: int) -> int:
    if before != letter and before in (LETTER_H, LETTER_W):  # these two are often silent
        return 1
    return _substitution_cost(before, letter)
