"""Splitting text into tokens, and numbering their distinct spellings.

What a spelling means is left to Python, once for each. So the formats and the word features have
a single definition, and still cost little.
"""

import cython

from partparse.parsing.kernel.arrays import zeros

HASH_START, HASH_FACTOR, HASH_MASK = 2166136261, 16777619, 0xFFFFFFFF  # FNV-1a


class Scanner:
    """Gives each of up to `capacity` spellings a number from 1, its word type."""

    def __init__(self, capacity: int, pool_bytes: int) -> None:
        self.slots = zeros("i", 2 << (capacity - 1).bit_length())  # a hash table of word types
        self.ends = zeros("i", capacity + 1)  # [word type] -> where its spelling ends in `pool`
        self.pool = zeros("B", pool_bytes)  # the spellings, each followed by a space
        self.types = zeros("i", 0)
        self.count = 0

    def has_room(self, size: int) -> bool:
        """Tell whether a text of `size` bytes fits, even if every token in it is new."""
        spellings, pool_bytes = self.count + size // 2 + 1, self.ends[self.count] + size
        return spellings < len(self.ends) and pool_bytes <= len(self.pool)

    def scan(self, text: bytes) -> int:
        """Fill `types` from whole lines of text, and return the number of positions.

        The lines "a b" and "a" give `[0, 1, 2, 0, 1, 0]`. `longest` is set to the most tokens in a
        line.
        """
        if len(self.types) < len(text) + 2:
            self.types = zeros("i", 2 * len(text) + 2)
        self.text = memoryview(text)
        with cython.nogil:
            positions = self._scan()
        return positions

    def spellings(self, known: int) -> list[str]:
        """Return the spellings of the word types after the first `known`."""
        if known == self.count:
            return []
        return bytes(self.pool[self.ends[known] : self.ends[self.count] - 1]).decode().split(" ")

    def edge_from(self, position: int) -> int:
        """Return the first sentence edge at or after a position."""
        while self.types[position]:
            position += 1
        return position

    def _scan(self) -> int:
        positions = sentence_start = 1
        start = self.longest = 0
        hash_code = HASH_START
        for index in range(len(self.text)):
            byte = self.text[index]
            if byte > 32 or not (byte == 32 or 9 <= byte <= 13):  # not ASCII white space
                hash_code = (hash_code ^ byte) * HASH_FACTOR & HASH_MASK
                continue
            if index > start:
                self.types[positions] = self._look_up(start, index, hash_code)
                positions += 1
                hash_code = HASH_START
            start = index + 1
            if byte == 10 and positions > sentence_start:  # the end of a line with tokens
                self.longest = max(self.longest, positions - sentence_start)
                self.types[positions] = 0
                sentence_start = positions = positions + 1
        return positions

    def _look_up(self, start: int, end: int, hash_code: int) -> int:
        """Return the word type of `text[start:end]`, and add it if it is new."""
        mask = len(self.slots) - 1
        slot = (hash_code ^ hash_code >> 15) & mask
        while self.slots[slot]:
            if self._is_spelled(self.slots[slot], start, end):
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

    def _is_spelled(self, word_type: int, start: int, end: int) -> bool:
        first = self.ends[word_type - 1]
        if self.ends[word_type] - first != end - start + 1:
            return False
        index = 0
        while index < end - start and self.pool[first + index] == self.text[start + index]:
            index += 1
        return index == end - start
