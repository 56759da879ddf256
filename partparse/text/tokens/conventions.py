"""How a treebank cuts text into tokens, worked out from its tokens alone."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

from partparse.text.tagging.features import ADDRESS, spelling

# Thai, Lao, Tibetan, Burmese, Khmer, kana and Han.
UNSPACED = (
    "[\u0e00-\u0fff\u1000-\u109f\u1780-\u17ff\u3005\u3041-\u30ff\u3400-\u9fff\uf900-\ufaff"
    "\uff66-\uff9f\U00020000-\U000323af]"
)
_PARTICLES = ("은", "는", "을", "를")  # tokens only where Korean is cut into morphemes
_FUSED = ("can not", "gon na", "wan na", "got ta", "lem me", "gim me")
# Spellings of one mark. An unknown one gives way to the first that the treebank has.
_OPENING = (("``", "“", '"', "„", "«"), ("`", "‘", "'", "‚", "‹"))
_OTHERS = (
    ("''", "”", '"', "»"),
    ("'", "’", "›"),
    ("--", "—"),
    ("...", "…"),
    *(("-LSB-", "["), ("-RSB-", "]"), ("-LCB-", "{"), ("-RCB-", "}")),
)
_INNER_MARK = r"(\w+)(\W)(?=(\w+))"
_MARKED = r"(?!.*-[lr][rsc]b-)(?=.*\W)..+"
_CLITIC = r"\w?'\p{L}{1,3}|-\p{L}[\p{L}-]+"
_STARTERS = 200  # the rarer ones are too often names as well
_SURE = 5  # sightings of an abbreviation that looks like a word, such as `cat.`


class Conventions(NamedTuple):
    """All but `starters` and the spellings hold words as `key` gives them."""

    spaced: bool  # whether white space shows where tokens end
    abbreviations: list[str]  # without the last full stop; one with a capital needs it
    doubtful_abbreviations: list[str]  # also ordinary words, as in `No. 5`
    initials: bool  # whether `J.` is one token
    whole: list[str]  # tokens with a mark in or on them: `x-ray`, `°c`, `l'`
    word_joiners: list[str]  # marks that leave a word in one piece, as `-` in the old Penn style
    digit_joiners: list[str]
    prefixes: list[str]  # `non-`, where other hyphens split
    suffixes: list[str]
    clitics: list[str]
    fused: list[str]  # written as one word, and here with a space where they split
    starters: list[str]  # words whose capital shows that a sentence begins
    opening_spellings: dict[str, str]  # of quotes that begin a quotation
    spellings: dict[str, str]
    straight_apostrophes: bool


def key(word: str) -> str:
    return spelling(word).lower().replace("\\/", "/")


@cache
def _pattern(source: str) -> Any:
    """Only learning needs Unicode's categories, and `regex` is slow to import."""
    import regex

    return regex.compile(source)


def learn_conventions(sentences: Sequence[Sequence[str]]) -> Conventions:
    words = Counter(word for sentence in sentences for word in sentence)
    keys = {word: key(word) for word in words}
    tokens = _count((keys[word], count) for word, count in words.items())
    del tokens[ADDRESS]  # it stands for many tokens, and is no evidence about any
    rows = [[keys[word] for word in sentence] for sentence in sentences]
    pairs = Counter(pair for row in rows for pair in pairwise(row))
    joints = _Joints(tokens, rows)
    # The same characters as several tokens are the evidence against keeping them together.
    apart = _count(("".join(run), n) for run, n in (*pairs.items(), *joints.split.items()))
    is_marked = _pattern(_MARKED).fullmatch
    marked = [word for word in sorted(tokens) if is_marked(word) and tokens[word] > apart[word]]
    stopped = [word[:-1] for word in sorted(tokens) if _pattern(r".*\w\.").fullmatch(word)]
    capitals = {keys[word] for word in words if word[0].isupper()}
    sure = [word for word in stopped if _is_abbreviation(word, tokens, apart, capitals)]
    return Conventions(
        spaced=_is_spaced(words),
        abbreviations=sure + [word for word in _titles(words) if key(word) not in sure],
        doubtful_abbreviations=[word for word in stopped if word.isalpha() and word not in sure],
        initials=_keeps_initials(sentences, words),
        whole=[
            word
            for word in marked
            if not word.endswith(".")
            and (tokens[word] > 1 or word[0].isalpha() == word[-1].isalpha())
        ],
        word_joiners=joints.joiners(digits=False),
        digit_joiners=joints.joiners(digits=True),
        prefixes=joints.affixes(slice(0, 2)),
        suffixes=joints.affixes(slice(1, 3)),
        clitics=[w for w in marked if _is_clitic(w, tokens[w], capitals)],
        fused=[w for w in _FUSED if pairs[w[:3], w[4:]] > tokens[w.replace(" ", "")]],
        starters=_starters(sentences, words),
        opening_spellings=_spellings(_OPENING, words) | ({"'": "`"} if words["`"] else {}),
        spellings=_spellings(_OTHERS, words),
        straight_apostrophes=not any("’" in word for word in words),
    )


def _count(items: Iterable[tuple[str, int]]) -> Counter[str]:
    total: Counter[str] = Counter()
    for item, count in items:
        total[item] += count
    return total


class _Joints:
    """Each mark between two words, as `(left, mark, right)`: inside a token, or split off."""

    def __init__(self, tokens: Counter[str], rows: list[list[str]]) -> None:
        self.kept: Counter[tuple[str, ...]] = Counter()
        for token, count in tokens.items():
            if "-lrb-" not in token and "-rrb-" not in token:
                self.kept.update(dict.fromkeys(_pattern(_INNER_MARK).findall(token), count))
        self.split: Counter[tuple[str, ...]] = Counter(
            (left, mark, right)
            for row in rows
            for left, mark, right in zip(row, row[1:], row[2:], strict=False)
            if len(mark) == 1 and not mark.isalnum() and left[-1].isalnum() and right[0].isalnum()
        )

    def joiners(self, digits: bool) -> list[str]:
        kept, split = (
            _count(
                (mark, count)
                for (left, mark, right), count in joints.items()
                if (left[-1] + right[0]).isdigit() == digits
            )
            for joints in (self.kept, self.split)
        )
        kept.update("-,:" if digits else "-")  # without evidence, as in the old Penn style
        return sorted(mark for mark in kept if kept[mark] > split[mark])

    def affixes(self, part: slice) -> list[str]:
        """Those that hold on to several different words."""
        kept, split = (
            Counter("".join(joint[part]) for joint in joints if joint[1] == "-")
            for joints in (self.kept, self.split)
        )
        return sorted(a for a in kept if kept[a] > max(1, split[a]) and a.strip("-").isalpha())


def _is_abbreviation(
    word: str, tokens: Counter[str], apart: Counter[str], capitals: set[str]
) -> bool:
    count = tokens[f"{word}."]
    if count <= apart[f"{word}."] or (len(word) == 1 and word.isalpha()):
        return False
    if not word.isalpha():  # `e.g.`, or an ordinal number in German
        return True
    return 2 * count > tokens[word] and (
        count >= _SURE or (f"{word}." in capitals and len(word) < 5)
    )


def _titles(words: Counter[str]) -> list[str]:
    """`Ms.` is an abbreviation however often `ms` and `MS` are not."""
    stems = (word[:-1] for word in words if _pattern(r"\p{Lu}\p{Ll}{1,3}\.").fullmatch(word))
    return sorted(stem for stem in stems if words[f"{stem}."] > max(1, 2 * words[stem]))


def _keeps_initials(sentences: Sequence[Sequence[str]], words: Counter[str]) -> bool:
    kept = sum(count for word, count in words.items() if _pattern(r"\p{Lu}\.").fullmatch(word))
    return kept >= sum(
        stop == "." and len(word) == 1 and word.isupper()
        for sentence in sentences
        for word, stop in pairwise(sentence[:-2])
    )


def _is_clitic(word: str, count: int, capitals: set[str]) -> bool:
    """`n't` is one, but `I'm`, in a treebank that leaves it whole, is not."""
    return bool(_pattern(_CLITIC).fullmatch(word)) and (
        word[0] == "'" or word == "n't" or (count > 1 and word not in capitals)
    )


def _is_spaced(words: Counter[str]) -> bool:
    unspaced = re.compile(UNSPACED).search
    share = sum(count for word, count in words.items() if unspaced(word)) / words.total()
    return share < 0.3 and sum(words[word] for word in _PARTICLES) < 0.02 * words.total()


def _starters(sentences: Sequence[Sequence[str]], words: Counter[str]) -> list[str]:
    first = Counter(sentence[0] for sentence in sentences)
    starters = [
        word
        for word, count in first.most_common()
        if word.istitle() and count > max(1, 2 * words[word] / 3) and words[word.lower()]
    ]
    return sorted(starters[:_STARTERS])


def _spellings(families: Iterable[tuple[str, ...]], words: Counter[str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for family in families:
        usual = max(family, key=words.__getitem__)
        # A stray spelling or two in the treebank teach the grammar nothing.
        found |= {mark: usual for mark in family if words[mark] < words[usual] / 50}
    return found
