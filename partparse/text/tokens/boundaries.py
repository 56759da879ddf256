"""Finding where the sentences of a tokenised text end.

Letter case is evidence only in a sentence that has shown both cases. In capitals, in lower case and
in headlines, the words must decide.
"""

import cython

from partparse.parsing.kernel.arrays import View, zeros
from partparse.text.tokens.cues import (
    AFTER_BREAK,
    AFTER_NEWLINE,
    AFTER_SPACE,
    AMBIGUOUS,
    AMPERSAND,
    CLOSER,
    CLOSING_BRACKET,
    CONTINUER,
    DOT,
    ENDS_IN_ALNUM,
    ENDS_IN_DOT,
    HAS_CAPITAL,
    HAS_LETTER,
    LOWER_CASE,
    MISCASED,
    MISSING_SPACE,
    NEVER_FINAL,
    NUMBER,
    RELEASES_DOT,
    SHORT_TITLE,
    SMILEY,
    SPEECH_VERB,
    STARTER,
    STRONG_STARTER,
    TERMINATOR,
    TITLE_CASE,
    UNIT,
    UNKNOWN,
)

LONGEST_SENTENCE = 1_000  # tokens; text without full stops is split here
MAX_TOKENS = LONGEST_SENTENCE  # a C integer when compiled, which other modules cannot import

# The columns of a token's row, here and in `TokenCache`, which explains them.
TYPE, ALTERNATE, START, END, CUES, COLUMNS = range(6)
MAX_TRAILING = 8  # tokens after a terminator: quotes, brackets, the number of a footnote
LOOKAHEAD = 4  # tokens that a decision may look at


class BoundaryFinder:
    """Splits one text at a time into sentences: call `load`, then `split`. Not thread-safe.

    The input is `tokens`, of shape (tokens, COLUMNS), which the parameters named `token` index. The
    output is `types`, `starts` and `ends`, each of shape (positions,) and laid out as in `Batch`: a
    0 stands before and after each sentence.
    """

    def __init__(self) -> None:
        self._reserve(0)

    def _reserve(self, tokens: int) -> None:
        self.tokens = zeros("i", tokens + LOOKAHEAD, COLUMNS)
        size = 3 * tokens + 2  # each token might release a full stop and end a sentence
        self.types, self.cues = zeros("i", size), zeros("i", size)
        self.starts, self.ends = zeros("i", size), zeros("i", size)

    def load(self, lines: bytes, segments: View, cells: View, segment_ends: View) -> None:
        """Fill `tokens` from a UTF-8 text that has one extra line end.

        `segments` has the scanner's number for each segment of the text. `cells` and `segment_ends`
        are those of the `TokenCache`.
        """
        count = self._load(lines, segments, cells, segment_ends)
        if count + LOOKAHEAD > len(self.tokens):
            self._reserve(2 * count)
            self._load(lines, segments, cells, segment_ends)

    def split(self, dot_type: int, final: bool) -> int:
        """Find the sentences, and return how many positions the finished ones take.

        `dot_type` is the type of a full stop. Unless the text is `final`, its last sentence may
        stay open. `open_start` becomes the character offset of that sentence, or -1 if there is
        none.
        """
        self.dot_type = dot_type
        with cython.nogil:
            self._split(final)
        return self.sentence_start

    def _load(self, text: bytes, segments: View, cells: View, segment_ends: View) -> int:
        """Count the tokens, and store those for which there is room."""
        count = offset = segment_index = 0
        gap, in_segment = AFTER_SPACE, False
        for index in range(len(text) - 1):
            byte = text[index]
            if byte == 32 or 9 <= byte <= 13:  # white space
                if byte == 10:  # a second line end makes a blank line
                    gap |= AFTER_BREAK if gap & AFTER_NEWLINE else AFTER_NEWLINE
                gap, in_segment = gap | AFTER_SPACE, False
            elif not in_segment:
                in_segment = True
                # The scanner puts a 0 after the last segment of each line.
                segment_index += 1 if segments[segment_index + 1] else 2
                cell = segment_ends[segments[segment_index] - 1]
                while cell < segment_ends[segments[segment_index]]:
                    if cells[cell + TYPE]:
                        self._store(count, cells, cell, offset, gap)
                        count, gap = count + 1, 0
                    else:
                        gap |= AFTER_BREAK | AFTER_SPACE
                    cell += COLUMNS
            if byte & 0xC0 != 0x80:  # not a continuation byte of UTF-8
                offset += 1
        self.count, self.last_gap = count, gap
        for index in range(count, min(count + LOOKAHEAD, len(self.tokens))):
            self.tokens[index, CUES] = 0
        return count

    def _store(self, token: int, cells: View, cell: int, offset: int, gap: int) -> None:
        """Copy a row from the cache. `gap` has the cues of the white space before the token."""
        if token < len(self.tokens):
            self.tokens[token, TYPE] = cells[cell + TYPE]
            self.tokens[token, ALTERNATE] = cells[cell + ALTERNATE]
            self.tokens[token, START] = cells[cell + START] + offset
            self.tokens[token, END] = cells[cell + END] + offset
            self.tokens[token, CUES] = cells[cell + CUES] | gap

    def _split(self, final: bool) -> None:
        self.sentence_start = self.position = 1  # positions in the output
        self.sentence_cues = 0  # the union over the sentence so far
        self.undotted_type = 0  # of the latest token without its full stop, if it would release it
        token = 0
        whole_lines = final or self.last_gap & (AFTER_NEWLINE | AFTER_BREAK) != 0
        while token < self.count - (0 if whole_lines else LOOKAHEAD):
            if self.position > self.sentence_start and self._ends_before(token):
                self._end_sentence()
            token += self._add_token(token)
        if self.position > self.sentence_start and (
            final
            or (whole_lines and (self.last_gap & AFTER_BREAK or self._terminator_distance() >= 0))
        ):
            # Do not wait for the next line: its writer may be waiting for this answer.
            self._end_sentence()
        if self.position > self.sentence_start:
            self.open_start = self.starts[self.sentence_start]
        else:
            self.open_start = self.tokens[token, START] if token < self.count else -1

    def _add_token(self, token: int) -> int:
        """Add a token to the sentence. Return 2 if it took the next full stop with it, else 1."""
        token_type, alternate = self.tokens[token, TYPE], self.tokens[token, ALTERNATE]
        cues, taken = self.tokens[token, CUES], 1
        if cues & (AMBIGUOUS | MISCASED | UNKNOWN | UNIT | SHORT_TITLE) and self._takes_dot(token):
            token_type, alternate = alternate, token_type
            cues, taken = cues & ~ENDS_IN_ALNUM | ENDS_IN_DOT, 2
        self.undotted_type = alternate if cues & RELEASES_DOT and cues & ENDS_IN_DOT else 0
        end = self.tokens[token + taken - 1, END]
        self._append(token_type, self.tokens[token, START], end, cues)
        self.sentence_cues |= cues
        return taken

    def _append(self, token_type: int, start: int, end: int, cues: int) -> None:
        self.types[self.position], self.cues[self.position] = token_type, cues
        self.starts[self.position], self.ends[self.position] = start, end
        self.position += 1

    def _end_sentence(self) -> None:
        if self.undotted_type:
            end = self.ends[self.position - 1]
            self.types[self.position - 1] = self.undotted_type
            self.ends[self.position - 1] = end - 1
            self._append(self.dot_type, end - 1, end, 0)
        self._append(0, 0, 0, 0)
        self.sentence_start, self.sentence_cues = self.position, 0

    def _cues_ahead(self, token: int) -> int:
        """Return the cues of a later token, or 0 after a break, where another record may begin."""
        return 0 if self.tokens[token, CUES] & AFTER_BREAK else self.tokens[token, CUES]

    def _takes_dot(self, token: int) -> bool:
        """Decide whether a word and the full stop after it are one abbreviation."""
        cues, following = self.tokens[token, CUES], self._cues_ahead(token + 2)
        sentence_cues = self.sentence_cues | cues
        if cues & MISCASED and not (sentence_cues & LOWER_CASE and sentence_cues & HAS_CAPITAL):
            is_unit = self.cues[self.position - 1] & NUMBER and not following & NUMBER
            if not is_unit:  # as in `5 ms.`
                return True
        if following & AFTER_NEWLINE:
            return False
        if cues & UNIT and self.cues[self.position - 1] & NUMBER:
            return following & (HAS_LETTER | STARTER) == HAS_LETTER
        if cues & SHORT_TITLE and self._is_in_run(cues, following, self._cues_ahead(token + 4)):
            return True
        if not cues & (AMBIGUOUS | MISCASED | UNKNOWN):
            return False
        if following & NUMBER:
            return cues & (AMBIGUOUS | MISCASED) != 0 and not self.cues[self.position - 1] & NUMBER
        return (
            sentence_cues & HAS_CAPITAL != 0
            and following & (LOWER_CASE | STRONG_STARTER) == LOWER_CASE
        )

    def _is_in_run(self, cues: int, following: int, third: int) -> bool:
        """Decide whether a short word is one of a run of abbreviations, as in `Mut. Ins. Co.`"""
        if following & AMPERSAND:
            return True
        if following & (STARTER | NEVER_FINAL) or not following & (TITLE_CASE | NUMBER):
            return False
        before = self.cues[self.position - 1]
        if before & AMPERSAND:
            before = self.cues[self.position - 2]
        follows_one = before & (ENDS_IN_DOT | TITLE_CASE | NEVER_FINAL) == ENDS_IN_DOT | TITLE_CASE
        if follows_one and (before & SHORT_TITLE or following & NUMBER):
            return True
        if following & SHORT_TITLE and third & ENDS_IN_DOT and third & TITLE_CASE:
            return not third & NEVER_FINAL  # `Dr.` begins a sentence, and `Co.` ends a run
        return cues & UNKNOWN != 0 and following & (SHORT_TITLE | ENDS_IN_DOT) != 0

    def _ends_before(self, token: int) -> bool:
        """Decide whether the sentence so far ends before this token."""
        cues, last = self.tokens[token, CUES], self.cues[self.position - 1]
        length = self.position - self.sentence_start
        if cues & AFTER_BREAK or length >= MAX_TOKENS:
            return True
        if not cues & AFTER_SPACE:
            return cues & MISSING_SPACE != 0 and self.sentence_cues & HAS_LETTER != 0
        distance = self._terminator_distance()
        if distance >= 0 and cues & AFTER_NEWLINE:
            return True
        if cues & (CLOSER | CONTINUER | TERMINATOR | SMILEY):
            return False
        if distance == 0 and length == 2 and self.cues[self.sentence_start] & NUMBER:
            return not last & DOT  # `2.` is the number of a list item
        if distance >= 0:
            return distance == 0 or not self._continues(token, distance)
        if last & (ENDS_IN_DOT | DOT):
            if length == 1 or last & NEVER_FINAL:
                return False
            return self._is_starter(token) or (
                cues & STRONG_STARTER != 0 and not self._case_is_informative(token)
            )
        if last & SMILEY or (cues & AFTER_NEWLINE and last & ENDS_IN_ALNUM):  # as after a heading
            return self._is_starter(token)
        return False

    def _case_is_informative(self, token: int) -> bool:
        """Return whether the sentence mixes cases, so that this token's case is evidence."""
        if self.tokens[token, CUES] & LOWER_CASE:
            return self.sentence_cues & HAS_CAPITAL != 0
        return (self.sentence_cues | self._cues_ahead(token + 1)) & LOWER_CASE != 0

    def _is_starter(self, token: int) -> bool:
        """Return whether this is a word like `The`. At the start of a line, `I` does not count."""
        cues = self.tokens[token, CUES]
        if cues & AFTER_NEWLINE and self.tokens[token, END] - self.tokens[token, START] == 1:
            return False
        return cues & STARTER != 0 and cues & TITLE_CASE != 0 and self._case_is_informative(token)

    def _continues(self, token: int, distance: int) -> bool:
        """Decide whether a sentence goes on after a terminator, as in `"Why?" he asked`.

        `distance` tokens, such as closing quotes, lie between the terminator and this token.
        """
        cues, last = self.tokens[token, CUES], self.cues[self.position - 1]
        if cues & LOWER_CASE and self._case_is_informative(token) and not last & SMILEY:
            return True
        if self.cues[self.position - 1 - distance] & DOT or last & SMILEY:
            return False
        if last & CLOSING_BRACKET:
            return not self._case_is_informative(token) and not cues & STRONG_STARTER
        return (cues | self._cues_ahead(token + 1)) & SPEECH_VERB != 0

    def _terminator_distance(self) -> int:
        """Return how many tokens trail the sentence's terminator, or -1 if it has none.

        That is 0 after `Go.`, 1 after `"Go."`, and -1 after `"Go." he`.
        """
        last = self.position - 1
        if self.cues[last] & self.cues[last - 1] & DOT or self.cues[last] & CONTINUER:
            return -1  # two dots are part of a spaced ellipsis
        for distance in range(min(MAX_TRAILING, self.position - self.sentence_start)):
            cues = self.cues[last - distance]
            if cues & TERMINATOR:
                return distance
            if cues & HAS_LETTER or cues & (AFTER_SPACE | CLOSER | SMILEY) == AFTER_SPACE:
                break
        return -1
