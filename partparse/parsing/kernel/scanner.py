"""Splitting text into tokens, and numbering their distinct spellings.

What a spelling means is left to Python, once for each. So the formats and the word features have
a single definition, and still cost little.
"""

import cython

from partparse.parsing.kernel.arrays import zeros

HASH_START, HASH_FACTOR, HASH_MASK = 2166136261, 16777619, 0xFFFFFFFF  # FNV-1a


class Scanner:
    """Numbers up to `capacity` spellings, from 1."""

    def __init__(self, capacity: int, pool_bytes: int) -> None:
        self.slots = zeros("i", 2 << (capacity - 1).bit_length())
        self.ends = zeros("i", capacity + 1)  # of each spelling in the pool
        self.pool = zeros("B", pool_bytes)
        self.types = zeros("i", 0)
        self.count = 0

    def has_room(self, size: int) -> bool:
        """Whether a text of this size fits, even if every token in it is new."""
        return self.count + size // 2 + 1 < len(self.ends) and self.ends[self.count] + size <= len(
            self.pool
        )

    def scan(self, text: bytes) -> int:
        """Fill `types` from whole lines, as `Chart.load` wants it, and return the positions."""
        if len(self.types) < len(text) + 2:
            self.types = zeros("i", 2 * len(text) + 2)
        self.text = memoryview(text)
        with cython.nogil:
            positions = self._scan()
        return positions

    def spellings(self, known: int) -> list[str]:
        """Those that were met after the first `known`."""
        if known == self.count:
            return []
        return bytes(self.pool[self.ends[known] : self.ends[self.count] - 1]).decode().split(" ")

    def edge_from(self, position: int) -> int:
        """The first sentence edge at or after a position."""
        while self.types[position]:
            position += 1
        return position

    def _scan(self) -> int:
        positions = sentence = 1
        start = self.longest = 0
        code = HASH_START
        for index in range(len(self.text)):
            byte = self.text[index]
            if byte > 32 or not (byte == 32 or 9 <= byte <= 13):
                code = (code ^ byte) * HASH_FACTOR & HASH_MASK
                continue
            if index > start:
                self.types[positions] = self._look_up(start, index, code)
                positions += 1
                code = HASH_START
            start = index + 1
            if byte == 10 and positions > sentence:
                self.longest = max(self.longest, positions - sentence)
                self.types[positions] = 0
                sentence = positions = positions + 1
        return positions

    def _look_up(self, start: int, end: int, code: int) -> int:
        mask = len(self.slots) - 1
        slot = (code ^ code >> 15) & mask
        while self.slots[slot]:
            if self._spells(self.slots[slot], start, end):
                return self.slots[slot]
            slot = (slot + 1) & mask
        used = self.ends[self.count]
        for index in range(end - start):
            self.pool[used + index] = self.text[start + index]
        self.pool[used + end - start] = 32
        self.count += 1
        self.ends[self.count] = used + end - start + 1
        self.slots[slot] = self.count
        return self.count

    def _spells(self, kind: int, start: int, end: int) -> bool:
        first = self.ends[kind - 1]
        if self.ends[kind] - first != end - start + 1:
            return False
        index = 0
        while index < end - start and self.pool[first + index] == self.text[start + index]:
            index += 1
        return index == end - start
