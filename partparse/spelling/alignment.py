"""The dynamic programs that no library has: learned edit costs, local alignment and Editex."""

from array import array
from typing import Any

from partparse.parsing.kernel.arrays import View, zeros
from partparse.spelling.words import LONGEST

ROOM = LONGEST + 3  # with the marks at both ends, and a cell before them
START, END = ord("^"), ord("$")
FAR = 1e30

# Zobel and Dart's groups of letters that can sound alike, as a bit for each group.
_GROUPS = ("aeiouy", "bp", "ckq", "dt", "lr", "mn", "gj", "fpv", "sxz", "csz")
SOUNDS = memoryview(
    array("i", (sum(1 << i for i, g in enumerate(_GROUPS) if chr(x) in g) for x in range(128)))
)


class Aligner:
    """The cheapest way to type a word, by edits that turn up to two letters into up to two.

    `codes` numbers the letters from 1, and `codes[0]` stands for those past its end. `pieces`
    numbers two codes in a row, or 0 and one code, and `table` has the cost from piece to piece.
    `general` has the costs of swapping, doubling and undoubling any letters.
    """

    def __init__(self, codes: View, pieces: View, table: View, general: list[float]) -> None:
        self.codes, self.pieces, self.table = codes, pieces, table
        self.swapping, self.doubling, self.undoubling = general
        self.meant, self.typed = zeros("i", ROOM, 4), zeros("i", ROOM, 4)
        self.best: Any = zeros("f", ROOM, ROOM)

    def costs(self, words: list[str], typed: str) -> list[float]:
        """The cost of typing each of the words as `typed`."""
        columns = self._load(typed, self.typed)
        return [self._fill(self._load(word, self.meant), columns) for word in words]

    def steps(self, word: str, typed: str) -> list[tuple[str, str]]:
        """The cheapest alignment, as pieces of `^word$` and of `^typed$`."""
        i, j = self._load(word, self.meant), self._load(typed, self.typed)
        self._fill(i, j)
        word, typed = f"^{word}$", f"^{typed}$"
        steps = []
        while i or j:
            least, up, left = FAR, 0, 0
            for a in range(min(i, 2) + 1):
                for b in range(min(j, 2) + 1):
                    cost = self.best[i - a, j - b] + self._step(i, j, a, b)
                    if (a * b or a + b == 1) and cost < least:
                        least, up, left = cost, a, b
            steps.append((word[i - up : i], typed[j - left : j]))
            i, j = i - up, j - left
        steps.reverse()
        return steps

    def _load(self, word: str, cells: View) -> int:
        """Row i gets the pieces of 0, 1 and 2 letters that end at letter i, and then the letter."""
        size = len(word) + 2
        if size >= ROOM:
            raise ValueError("the word is too long to align")
        last = 0
        for i in range(1, size + 1):
            letter = START if i == 1 else END if i == size else ord(word[i - 2])
            code = self.codes[letter] if letter < len(self.codes) else self.codes[0]
            cells[i, 1] = self.pieces[0, code]
            cells[i, 2] = self.pieces[last, code]
            cells[i, 3] = letter
            last = code
        return size

    def _fill(self, rows: int, columns: int) -> float:
        # The first marks match, so nothing else in row 0 and column 0 can be reached.
        for j in range(1, columns + 1):
            self.best[0, j] = FAR
        for i in range(1, rows + 1):
            self.best[i, 0] = FAR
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
        """The cost of typing the `a` letters up to i as the `b` letters up to j."""
        cost = self.table[self.meant[i, a], self.typed[j, b]]
        x, y = self.meant[i, 3], self.typed[j, 3]
        if a == 2 and b == 2:
            if x == self.typed[j - 1, 3] and y == self.meant[i - 1, 3]:
                return min(cost, self.swapping)
        elif x == y:
            if a == 1 and b == 1:
                return 0
            if a == 1 and b == 2 and y == self.typed[j - 1, 3]:
                return min(cost, self.doubling)
            if a == 2 and b == 1 and x == self.meant[i - 1, 3]:
                return min(cost, self.undoubling)
        return cost


def local_alignment(first: str, second: str) -> int:
    """Smith and Waterman's score: +1 for a match, -1 for a mismatch or gap, on the best stretch."""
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
    """An edit distance with cost 2 for unlike letters, 1 for like ones and 0 for a repeat."""
    first, second = " " + first, " " + second
    row = zeros("i", len(second))
    for j in range(1, len(second)):
        row[j] = row[j - 1] + _dropping(ord(second[j - 1]), ord(second[j]))
    for i in range(1, len(first)):
        drop = _dropping(ord(first[i - 1]), ord(first[i]))
        corner, row[0] = row[0], row[0] + drop
        for j in range(1, len(second)):
            replaced = corner + _replacing(ord(first[i]), ord(second[j]))
            added = row[j - 1] + _dropping(ord(second[j - 1]), ord(second[j]))
            corner, row[j] = row[j], min(replaced, added, row[j] + drop)
    return row[len(second) - 1]


def _replacing(x: int, y: int) -> int:
    if x == y:
        return 0
    return 1 if x < 128 and y < 128 and SOUNDS[x] & SOUNDS[y] else 2


def _dropping(before: int, letter: int) -> int:
    return 1 if before != letter and before in (104, 119) else _replacing(before, letter)  # h, w
