"""Splitting a script without spaces into words, with a conditional random field over characters.

Stored taggers depend on every detail of the units and their features.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, pairwise
from typing import Any

from partparse.text.characters import simplify_categories
from partparse.text.tokens.conventions import UNSPACED
from partparse.text.tokens.weights import CrfWeights, train_crf

# A unit is the first, an inner or the last one of a word, or a word by itself.
_FIRST, _INNER, _LAST, _SINGLE = _LABELS = range(4)
# A unit is never split. It is an address, a number, a word of a script with spaces, a run of one
# mark, or any other character with all that combines with it.
_UNITS = re.compile(
    r"(?:https?://|www\.)[!#-'*-;=?-~]*[A-Za-z0-9/=#]"
    r"|(?a:\w[\w.+-]{0,63}@[\w-]{1,63}(?:\.[\w-]{1,63})+)"
    r"|\d+(?:[.:]\d+|,\d{3}(?!\d))*"
    rf"|(?:(?!{UNSPACED})[^\W\d_]\u0300*)+"
    r"|[?!]+|\.+|…+|—+|-+|[🇦-🇿]{2}|.(?:\u0300|\u200d\W?)*",
    re.S,
)
_SCRIPTS = re.compile(
    rf"(?P<hiragana>[ぁ-ゟ])|(?P<katakana>[ァ-ヺー])|(?P<numeral>[〇一二三四五六七八九十百千万萬亿億两兩])"
    rf"|(?P<digit>\d)|(?P<unspaced>(?=\w){UNSPACED})|(?P<letter>\w)|(?P<mark>.)",
    re.S,
)
_MAX_WORD = 12  # units; longer words are not looked up
_MAX_LENGTH_FEATURE = 5
_MAX_TRAINING_UNITS = 400_000  # more would take minutes, for little gain
_FOLDS = 10
_IMPOSSIBLE = -(1 << 60)


class Segmenter:
    """Splits strings without white space, in linear time.

    `model` is from `learn_segmenter`, and `usual_tags` has the tag of each word of the treebank.
    """

    def __init__(self, model: Mapping[str, Any], usual_tags: Mapping[str, str]) -> None:
        self._weights, self._features = CrfWeights(**model), _UnitFeatures(usual_tags)

    def split(self, text: str) -> list[str]:
        units = _units(text)
        if len(units) < 2:
            return units
        weights_of, zeros = self._weights.features.get, [0] * len(_LABELS)
        scores = [
            list(map(sum, zip(zeros, *filter(None, map(weights_of, features)), strict=True)))
            for features in self._features(units)
        ]
        for row, unit in zip(scores, units, strict=True):
            if self._features.stands_alone(unit):
                row[:_SINGLE] = [_IMPOSSIBLE] * _SINGLE
        words: list[str] = []
        start = 0
        for end, label in enumerate(_best_labels(scores, self._weights.transitions), 1):
            if label in (_LAST, _SINGLE):
                words.append("".join(units[start:end]))
                start = end
        return words


def learn_segmenter(
    segments: Sequence[Sequence[str]], usual_tags: Mapping[str, str]
) -> dict[str, Any]:
    """Train on the words of each string that was typed without white space."""
    return train_crf(_examples(segments, usual_tags), len(_LABELS), l1=0.1, l2=0.3)._asdict()


def _examples(
    segments: Sequence[Sequence[str]], usual_tags: Mapping[str, str]
) -> Iterator[tuple[list[list[str]], list[int]]]:
    """Yield features and labels. Each fold knows only the others' words, as new text would."""
    total = Counter(word.lower() for segment in segments for word in segment)
    step = 1 + sum(len(word) * count for word, count in total.items()) // _MAX_TRAINING_UNITS
    for number in range(_FOLDS):
        fold = segments[number * len(segments) // _FOLDS : (number + 1) * len(segments) // _FOLDS]
        elsewhere = total - Counter(word.lower() for segment in fold for word in segment)
        features = _UnitFeatures({w: tag for w, tag in usual_tags.items() if w in elsewhere})
        for words in fold[::step]:
            units = _units("".join(words))
            edges = set(accumulate(map(len, words), initial=0))
            is_edge = [offset in edges for offset in accumulate(map(len, units), initial=0)]
            labels = [
                (_SINGLE if ends else _FIRST) if begins else (_LAST if ends else _INNER)
                for begins, ends in pairwise(is_edge)
            ]
            yield list(features(units)), labels


def _units(text: str) -> list[str]:
    return [text[unit.start() : unit.end()] for unit in _UNITS.finditer(simplify_categories(text))]


class _UnitFeatures:
    """Describes each unit by its neighbours, their scripts, and the known words around it."""

    def __init__(self, usual_tags: Mapping[str, str]) -> None:
        self._tags = usual_tags
        self._prefixes = {word[:end] for word in usual_tags for end in range(1, len(word) + 1)}
        # Where a unit stands in the known words, and in words of which tag, tells about new ones.
        places: dict[str, Counter[int]] = {}
        tags: dict[str, Counter[str]] = {}
        for word, tag in sorted(usual_tags.items()):
            if len(units := _units(word)) > 1:
                for index, unit in enumerate(units):
                    place = _LAST if index == len(units) - 1 else _INNER if index else _FIRST
                    places.setdefault(unit, Counter())[place] += 1
                    tags.setdefault(unit, Counter())[tag] += 1
        self._places = {unit: _usual_place(counts) for unit, counts in places.items()}
        self._inner_tags = {unit: counts.most_common(1)[0][0] for unit, counts in tags.items()}

    def stands_alone(self, unit: str) -> bool:
        """Return whether this is a mark or an emoji that no known word has within it."""
        return not unit[0].isalnum() and unit not in self._places

    def __call__(self, units: list[str]) -> Iterator[list[str]]:
        padded = ["", "", *(unit.lower() for unit in units), "", ""]
        scripts = [_script(unit) for unit in padded]
        keys = [
            script if script in ("digit", "letter") else unit
            for unit, script in zip(padded, scripts, strict=True)
        ]
        places = [self._places.get(unit, "") for unit in padded]
        inner = [self._inner_tags.get(unit, "") for unit in padded]
        alone = [self._tags.get(unit, "") for unit in padded]
        starting, ending, crossing = self._known_words(padded)
        for at in range(2, len(padded) - 2):
            far_left, left, unit, right, far_right = keys[at - 2 : at + 3]
            yield [
                f"u {unit}",
                f"<u {left}",
                f">u {right}",
                f"<<b {far_left} {left}",
                f"<b {left} {unit}",
                f">b {unit} {right}",
                f">>b {right} {far_right}",
                f"s {scripts[at - 1]} {scripts[at]} {scripts[at + 1]}",
                f"= {left == unit} {unit == right}",
                f"w {starting[at]} {ending[at]} {crossing[at]}",
                f"<w {ending[at - 1]} {starting[at]} {crossing[at - 1]}",
                f">w {ending[at]} {starting[at + 1]} {crossing[at + 1]}",
                f"p {places[at]} {bool(alone[at])}",
                f"<p {places[at - 1]} {places[at]}",
                f">p {places[at]} {places[at + 1]}",
                f"<i {inner[at - 1]} {inner[at]}",
                f">i {inner[at]} {inner[at + 1]}",
                f"<t {alone[at - 1]} {alone[at]}",
                f">t {alone[at]} {alone[at + 1]}",
            ]

    def _known_words(self, units: list[str]) -> tuple[list[int], list[int], list[int]]:
        """Return the length of the longest word that starts at, ends at and crosses each unit."""
        starting, ending, crossing = ([0] * len(units) for _ in range(3))
        for first, word in enumerate(units[2:-2], 2):
            for last in range(first + 1, min(first + _MAX_WORD, len(units) - 2)):
                word += units[last]
                if word not in self._prefixes:
                    break
                if word in self._tags:
                    starting[first] = length = min(last - first + 1, _MAX_LENGTH_FEATURE)
                    ending[last] = max(ending[last], length)
                    for inner in range(first + 1, last):
                        crossing[inner] = max(crossing[inner], length)
        return starting, ending, crossing


def _usual_place(counts: Counter[int]) -> str:
    """Return the places that a unit often has in words, with `+` if it is in several words."""
    often = "".join(str(place) for place in _LABELS if 3 * counts[place] >= counts.total())
    return often + "+" * (counts.total() > 2)


def _script(unit: str) -> str:
    match = _SCRIPTS.match(unit)
    return match.lastgroup or "" if match else ""


def _best_labels(scores: list[list[int]], transitions: list[list[int]]) -> list[int]:
    """Run the Viterbi algorithm over `scores[unit][label]`, among the labellings that are words."""
    after_word, within_word = (_LAST, _SINGLE), (_FIRST, _INNER)
    predecessors = [after_word, within_word, within_word, after_word]
    best = [scores[0][_FIRST], _IMPOSSIBLE, _IMPOSSIBLE, scores[0][_SINGLE]]
    choices: list[list[int]] = []
    for row in scores[1:]:
        previous, best, chosen = best, [], []
        for label, (one, other) in enumerate(predecessors):
            by_one = previous[one] + transitions[one][label]
            by_other = previous[other] + transitions[other][label]
            best.append(row[label] + (by_one if by_one >= by_other else by_other))
            chosen.append(one if by_one >= by_other else other)
        choices.append(chosen)
    labels = [max(after_word, key=best.__getitem__)]
    for chosen in reversed(choices):
        labels.append(chosen[labels[-1]])
    return labels[::-1]
