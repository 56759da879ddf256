"""Laying out the tokens of a text, and finding where its sentences end.

Letter case is evidence only in a sentence that has shown both cases. In capitals, in lower case and
in headlines, the words must decide.
"""

import cython

from partparse.parsing.kernel.arrays import View, zeros
from partparse.text.tokens.cues import (
    BEGINS,
    BRACKET,
    CAPITAL,
    CLOSER,
    CONTINUER,
    DOT,
    DOUBTFUL,
    FREES,
    GLUED,
    LEADS,
    LETTER,
    LOWER,
    NEW,
    NEWLINE,
    NUMBER,
    OPEN_END,
    OPENER,
    RECASED,
    SMILEY,
    SPACE,
    SPEECH,
    STARTER,
    STOP,
    TITLE,
    TRAILS,
)

LONGEST_SENTENCE = 1_000  # tokens; text without full stops is cut here

TYPE, OTHER, START, END, CUES, COLUMNS = range(6)  # of a token, as in `Spellings`
LONGEST = LONGEST_SENTENCE
TAIL = 8  # tokens that can cling to a full stop: quotes, brackets, the number of a note
AHEAD = 3  # tokens that a decision may look at


class Boundaries:
    """Working memory for one thread. `types`, `starts` and `ends` hold the result."""

    def __init__(self) -> None:
        self._reserve(0)

    def _reserve(self, tokens: int) -> None:
        self.tokens = zeros("i", tokens + AHEAD, COLUMNS)
        size = 3 * tokens + 2  # each might give up a stop, and end a sentence
        self.types, self.cues = zeros("i", size), zeros("i", size)
        self.starts, self.ends = zeros("i", size), zeros("i", size)

    def lay_out(self, lines: bytes, chunks: View, cells: View, chunk_ends: View) -> None:
        """Take a text that ends with an extra line end, and what `Spellings` made of it."""
        count = self._expand(lines, chunks, cells, chunk_ends)
        if count + AHEAD > len(self.tokens):
            self._reserve(2 * count)
            self._expand(lines, chunks, cells, chunk_ends)

    def split(self, full_stop: int, final: bool) -> int:
        """Return the positions of the finished sentences. An open one begins at offset `rest`."""
        self.full_stop = full_stop
        with cython.nogil:
            self._split(final)
        return self.first

    def _expand(self, text: bytes, chunks: View, cells: View, chunk_ends: View) -> int:
        """Count the tokens, and store those for which there is room."""
        count = offset = place = 0
        gap, inside = SPACE, False
        for index in range(len(text) - 1):
            byte = text[index]
            if byte == 32 or 9 <= byte <= 13:
                if byte == 10:
                    gap |= BEGINS if gap & NEWLINE else NEWLINE
                gap, inside = gap | SPACE, False
            elif not inside:
                inside = True
                place += 1 if chunks[place + 1] else 2
                cell = chunk_ends[chunks[place] - 1]
                while cell < chunk_ends[chunks[place]]:
                    if cells[cell + TYPE]:
                        self._store(count, cells, cell, offset, gap)
                        count, gap = count + 1, 0
                    else:
                        gap |= BEGINS | SPACE
                    cell += COLUMNS
            if byte & 0xC0 != 0x80:  # a character begins
                offset += 1
        self.count, self.last_gap = count, gap
        for index in range(count, min(count + AHEAD, len(self.tokens))):
            self.tokens[index, CUES] = 0
        return count

    def _store(self, token: int, cells: View, cell: int, offset: int, gap: int) -> None:
        if token < len(self.tokens):
            self.tokens[token, TYPE] = cells[cell + TYPE]
            self.tokens[token, OTHER] = cells[cell + OTHER]
            self.tokens[token, START] = cells[cell + START] + offset
            self.tokens[token, END] = cells[cell + END] + offset
            self.tokens[token, CUES] = cells[cell + CUES] | gap

    def _split(self, final: bool) -> None:
        self.first = self.position = 1
        self.seen = self.stem = token = 0
        whole_lines = final or self.last_gap & (NEWLINE | BEGINS) != 0
        while token < self.count - (0 if whole_lines else AHEAD):
            if self.position > self.first and self._ends_before(token):
                self._close()
            token += self._take(token)
        if self.position > self.first and (
            final or (whole_lines and (self.last_gap & BEGINS or self._stop() >= 0))
        ):
            self._close()  # at once: the writer of the next line may be waiting for this answer
        if self.position > self.first:
            self.rest = self.starts[self.first]
        else:
            self.rest = self.tokens[token, START] if token < self.count else -1

    def _take(self, token: int) -> int:
        """Add a token to the sentence, perhaps with the stop after it. Return how many it took."""
        kind, other = self.tokens[token, TYPE], self.tokens[token, OTHER]
        cues, taken = self.tokens[token, CUES], 1
        if cues & (DOUBTFUL | RECASED | NEW) and self._is_abbreviated(token):
            kind, other, cues, taken = other, kind, cues & ~OPEN_END | TRAILS, 2
        self.stem = other if cues & FREES and cues & TRAILS else 0
        self._put(kind, self.tokens[token, START], self.tokens[token + taken - 1, END], cues)
        self.seen |= cues
        return taken

    def _put(self, kind: int, start: int, end: int, cues: int) -> None:
        self.types[self.position], self.cues[self.position] = kind, cues
        self.starts[self.position], self.ends[self.position] = start, end
        self.position += 1

    def _close(self) -> None:
        if self.stem:
            end = self.ends[self.position - 1]
            self.types[self.position - 1], self.ends[self.position - 1] = self.stem, end - 1
            self._put(self.full_stop, end - 1, end, 0)
        self._put(0, 0, 0, 0)
        self.first, self.seen = self.position, 0

    def _ahead(self, token: int) -> int:
        """The cues of a later token. One beyond a break says nothing: it may be another record."""
        return 0 if self.tokens[token, CUES] & BEGINS else self.tokens[token, CUES]

    def _is_abbreviated(self, token: int) -> bool:
        cues, following = self.tokens[token, CUES], self._ahead(token + 2)
        seen = self.seen | cues
        if cues & RECASED and not (seen & LOWER and seen & CAPITAL):
            is_unit = self.cues[self.position - 1] & NUMBER and not following & NUMBER
            if not is_unit:
                return True
        if following & NEWLINE:
            return False
        if following & NUMBER:
            return cues & (DOUBTFUL | RECASED) != 0 and not self.cues[self.position - 1] & NUMBER
        return seen & CAPITAL != 0 and following & (LOWER | OPENER) == LOWER

    def _ends_before(self, token: int) -> bool:
        cues, last = self.tokens[token, CUES], self.cues[self.position - 1]
        if cues & BEGINS or self.position - self.first >= LONGEST:
            return True
        if not cues & SPACE:
            return cues & GLUED != 0 and self.seen & LETTER != 0
        distance = self._stop()
        if distance >= 0 and cues & NEWLINE:
            return True
        if cues & (CLOSER | CONTINUER | STOP | SMILEY):
            return False
        if distance == 0 and self.position - self.first == 2 and self.cues[self.first] & NUMBER:
            return not last & DOT  # `2.` numbers what follows
        if distance >= 0:
            return distance == 0 or not self._goes_on(token, distance)
        if last & (TRAILS | DOT):
            if self.position - self.first == 1 or last & LEADS:
                return False
            return self._starts(token) or (cues & OPENER != 0 and not self._shows_case(token))
        return (last & SMILEY or (cues & NEWLINE and last & OPEN_END)) != 0 and self._starts(token)

    def _shows_case(self, token: int) -> bool:
        """Whether the token could have been written otherwise in this sentence."""
        if self.tokens[token, CUES] & LOWER:
            return self.seen & CAPITAL != 0
        return (self.seen | self._ahead(token + 1)) & LOWER != 0

    def _starts(self, token: int) -> bool:
        """Whether this is a word like `The`. `I` has its capital anywhere."""
        cues = self.tokens[token, CUES]
        if cues & NEWLINE and self.tokens[token, END] - self.tokens[token, START] == 1:
            return False
        return cues & STARTER != 0 and cues & TITLE != 0 and self._shows_case(token)

    def _goes_on(self, token: int, distance: int) -> bool:
        """After a stop and what clings to it, as in `"Why?" he asked`."""
        cues, last = self.tokens[token, CUES], self.cues[self.position - 1]
        if cues & LOWER and self._shows_case(token) and not last & SMILEY:
            return True
        if self.cues[self.position - 1 - distance] & DOT or last & SMILEY:
            return False
        if last & BRACKET:
            return not self._shows_case(token) and not cues & OPENER
        return (cues | self._ahead(token + 1)) & SPEECH != 0

    def _stop(self) -> int:
        """How many tokens follow the mark that ends the sentence so far, or -1 if none does."""
        last = self.position - 1
        if self.cues[last] & self.cues[last - 1] & DOT or self.cues[last] & CONTINUER:
            return -1  # two dots are part of a spaced ellipsis
        for distance in range(min(TAIL, self.position - self.first)):
            cues = self.cues[last - distance]
            if cues & STOP:
                return distance
            if cues & LETTER or cues & (SPACE | CLOSER | SMILEY) == SPACE:
                break
        return -1
