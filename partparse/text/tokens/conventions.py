"""A treebank's conventions of tokenisation, and those of them that its tokens alone can teach."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

from partparse.text.english import ENGLISH, WordLists
from partparse.text.tokens.keys import ADDRESS, convention_key

# A character of a script that has no spaces: Thai, Lao, Tibetan, Burmese, Khmer, kana and Han.
UNSPACED = (
    "[\u0e00-\u0fff\u1000-\u109f\u1780-\u17ff\u3005\u3041-\u30ff\u3400-\u9fff\uf900-\ufaff"
    "\uff66-\uff9f\U00020000-\U000323af]"
)
_KOREAN_PARTICLES = ("은", "는", "을", "를")  # tokens only where Korean is split into morphemes
FUSED = ("can not", "gon na", "wan na", "got ta", "lem me", "gim me")
# Each family spells one mark in several ways. The treebank's commonest replaces its rare ones.
_OPENING_QUOTES = (("``", "“", '"', "„", "«"), ("`", "‘", "'", "‚", "‹"))
_OTHER_MARKS = (
    ("''", "”", '"', "»"),
    ("'", "’", "›"),
    ("--", "—"),
    ("...", "…"),
    *(("-LSB-", "["), ("-RSB-", "]"), ("-LCB-", "{"), ("-RCB-", "}")),
)
_INNER_MARK = r"(\w+)(\W)(?=(\w+))"
_HAS_MARK = r"(?!.*-[lr][rsc]b-)(?=.*\W)..+"
_CLITIC = r"\w?'\p{L}{1,3}|-\p{L}[\p{L}-]+"
_MAX_STARTERS = 200  # the rarer ones are too often names as well
_MIN_ABBREVIATION_COUNT = 5  # for an abbreviation that looks like a word, such as `cat.`


class Conventions(NamedTuple):
    """How a treebank tokenises text. Tagger files and guides store it under these field names.

    Words are spelled by `convention_key`, except in `starters`, in the spellings, and in
    abbreviations that need their capital.
    """

    spaced: bool  # whether white space shows where tokens end
    abbreviations: list[str]  # without the last full stop; one with a capital needs it
    doubtful_abbreviations: list[str]  # also ordinary words, as in `No. 5`
    initials: bool  # whether `J.` is one token
    whole: list[str]  # tokens with a mark in or on them: `x-ray`, `°c`, `l'`
    word_joiners: list[str]  # marks that leave a word in one piece, as `-` in the old Penn style
    digit_joiners: list[str]  # the same between digits, as in `1,200`
    prefixes: list[str]  # `non-`, where other hyphens split
    suffixes: list[str]  # `-like`, likewise
    clitics: list[str]  # endings that are tokens: `n't`, `'s`
    fused: list[str]  # words that split without a mark, with a space at that place: `can not`
    starters: list[str]  # words whose capital shows that a sentence begins
    opening_spellings: dict[str, str]  # the treebank's spelling of each opening quote
    spellings: dict[str, str]  # and of other marks
    straight_apostrophes: bool  # whether `’` in a word becomes `'`
    # The first files lack the rest, so the defaults must keep their meaning.
    symbol_names: bool = False  # whether `C#` and `C++` are tokens
    straight_modifier: bool = False  # whether the letter `ʼ` (U+02BC) is read as `’`
    leading_hyphens: bool = False  # whether a word keeps a hyphen before it: Finnish `-lehti`
    trailing_hyphens: bool = False  # or after it: German `Ein- und Ausgang`
    word_lists: dict[str, list[str]] | None = None  # the fields of `WordLists`; None for English
    spaced_words: list[str] | None = None  # words with a space in them: `00 000`
    contractions: dict[str, Any] | None = None  # see `contractions`
    segmenter: dict[str, Any] | None = None  # see `segmenter`
    sentence_ends: dict[str, int] | None = None  # a classifier of spaces, if no stop marks them
    vocabulary: dict[str, str] | None = None  # for those three: the words of each usual tag

    def lists(self) -> WordLists:
        if self.word_lists is None:
            return ENGLISH
        return WordLists(**{name: frozenset(words) for name, words in self.word_lists.items()})

    def usual_tags(self) -> dict[str, str]:
        """Return the commonest tag of each word of the `vocabulary`, which is in lower case."""
        by_tag = self.vocabulary or {}
        return {word: tag for tag, words in by_tag.items() for word in words.split(" ")}


@cache
def _pattern(source: str) -> Any:
    """Compile with `regex`, which has Unicode categories but is too slow to import for parsing."""
    import regex

    return regex.compile(source)


def learn_conventions(
    sentences: Sequence[Sequence[str]], segments: Sequence[Sequence[str]] = ()
) -> Conventions:
    """Infer the conventions from a treebank's sentences, each of which is a list of words.

    `segments` has the words of each string that was typed without white space, if that is known.
    One example is then enough for an abbreviation or a clitic. `learn_tokenization` adds the rest.
    """
    words = Counter(word for sentence in sentences for word in sentence)
    keys = {word: convention_key(word) for word in words}
    tokens = _sum_counts((keys[word], count) for word, count in words.items())
    del tokens[ADDRESS]  # it stands for many tokens, and is no evidence about any
    rows = [[keys.get(w) or convention_key(w) for w in row] for row in segments or sentences]
    is_typed = bool(segments)
    pairs = Counter(pair for row in rows for pair in pairwise(row))
    marks = _MarkCounts(tokens, rows)
    # The same characters as several tokens are the evidence against keeping them together.
    split_counts = _sum_counts(
        ("".join(run), n) for run, n in (*pairs.items(), *marks.split.items())
    )
    has_mark = _pattern(_HAS_MARK).fullmatch
    marked = [
        word for word in sorted(tokens) if has_mark(word) and tokens[word] > split_counts[word]
    ]
    dotted = [word[:-1] for word in sorted(tokens) if _pattern(r".*\w\.").fullmatch(word)]
    capitalised = {keys[word] for word in words if word[0].isupper()}
    abbreviations = [
        word
        for word in dotted
        if _is_abbreviation(word, tokens, split_counts, capitalised, is_typed)
    ]
    return Conventions(
        spaced=_is_spaced(words),
        abbreviations=abbreviations
        + [word for word in _titles(words) if convention_key(word) not in abbreviations],
        doubtful_abbreviations=[
            word for word in dotted if word.isalpha() and word not in abbreviations
        ],
        initials=_keeps_initials(sentences, words),
        whole=[
            word
            for word in marked
            if not word.endswith(".")
            and (is_typed or tokens[word] > 1 or word[0].isalpha() == word[-1].isalpha())
        ],
        word_joiners=marks.joiners(digits=False),
        digit_joiners=marks.joiners(digits=True),
        prefixes=marks.affixes(prefixes=True),
        suffixes=marks.affixes(prefixes=False),
        clitics=[
            w
            for w in marked
            if _is_clitic(w, is_typed or tokens[w] > 1, capitalised)
            and not (is_typed and _is_mostly_attached(w, tokens))
        ],
        fused=[f"{a} {b}" for a, b in map(str.split, FUSED) if pairs[a, b] > tokens[a + b]],
        starters=_starters(sentences, words),
        opening_spellings=_spellings(_OPENING_QUOTES, words) | ({"'": "`"} if words["`"] else {}),
        spellings=_spellings(_OTHER_MARKS, words),
        straight_apostrophes=not any("’" in word for word in words),
        symbol_names=True,
        leading_hyphens=_keeps_hyphens([[word[::-1] for word in row[::-1]] for row in segments]),
        trailing_hyphens=_keeps_hyphens(segments),
        straight_modifier=not any("ʼ" in word for word in words),
    )


def _sum_counts(items: Iterable[tuple[str, int]]) -> Counter[str]:
    total: Counter[str] = Counter()
    for item, count in items:
        total[item] += count
    return total


class _MarkCounts:
    """Counts of each `(left word, mark, right word)`, `kept` as one token or `split` in three."""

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
        """Return the marks that are more often kept than split, between digits or elsewhere."""
        kept, split = (
            _sum_counts(
                (mark, count)
                for (left, mark, right), count in counts.items()
                if (left[-1] + right[0]).isdigit() == digits
            )
            for counts in (self.kept, self.split)
        )
        kept.update("-,:" if digits else "-")  # without evidence, as in the old Penn style
        return sorted(mark for mark in kept if kept[mark] > split[mark])

    def affixes(self, prefixes: bool) -> list[str]:
        """Return the prefixes, or else the suffixes, whose hyphen joins several different words."""
        kept, split = (
            Counter(
                left + mark if prefixes else mark + right
                for left, mark, right in counts
                if mark == "-"
            )
            for counts in (self.kept, self.split)
        )
        return sorted(a for a in kept if kept[a] > max(1, split[a]) and a.strip("-").isalpha())


def _is_abbreviation(
    word: str,
    tokens: Counter[str],
    split_counts: Counter[str],
    capitalised: set[str],
    is_typed: bool,
) -> bool:
    count = tokens[f"{word}."]
    if count <= split_counts[f"{word}."] or (len(word) == 1 and word.isalpha()):
        return False
    if not word.isalpha():  # `e.g.`, or an ordinal number in German
        return True
    return 2 * count > tokens[word] and (
        is_typed
        or count >= _MIN_ABBREVIATION_COUNT
        or (f"{word}." in capitalised and len(word) < 5)
    )


def _titles(words: Counter[str]) -> list[str]:
    """Return words like `Ms`, which are abbreviations though `ms` and `MS` are not."""
    stems = (word[:-1] for word in words if _pattern(r"\p{Lu}\p{Ll}{1,3}\.").fullmatch(word))
    return sorted(stem for stem in stems if words[f"{stem}."] > max(1, 2 * words[stem]))


def _keeps_initials(sentences: Sequence[Sequence[str]], words: Counter[str]) -> bool:
    kept = sum(count for word, count in words.items() if _pattern(r"\p{Lu}\.").fullmatch(word))
    return kept >= sum(
        stop == "." and len(word) == 1 and word.isupper()
        for sentence in sentences
        for word, stop in pairwise(sentence[:-2])
    )


def _keeps_hyphens(segments: Sequence[Sequence[str]]) -> bool:
    """Return whether a hyphen between a word and a space is more often part of that word."""
    hanging = [row for row in segments if re.search(r"\w-$", "".join(row[-2:]))]
    return 2 * sum(row[-1] != "-" for row in hanging) > len(hanging)


def _is_clitic(word: str, is_attested: bool, capitalised: set[str]) -> bool:
    """Accept `n't`, but not `I'm` from a treebank that leaves it whole."""
    return bool(_pattern(_CLITIC).fullmatch(word)) and (
        word[0] == "'" or word == "n't" or (is_attested and word not in capitalised)
    )


def _is_mostly_attached(ending: str, tokens: Counter[str]) -> bool:
    """Return whether more words end with this, as with Portuguese `-se`, than it has uses alone."""
    return sum(token.endswith(ending) for token in tokens) - 1 > tokens[ending]


def _is_spaced(words: Counter[str]) -> bool:
    unspaced = re.compile(UNSPACED).search
    share = sum(count for word, count in words.items() if unspaced(word)) / words.total()
    return share < 0.3 and sum(words[word] for word in _KOREAN_PARTICLES) < 0.02 * words.total()


def _starters(sentences: Sequence[Sequence[str]], words: Counter[str]) -> list[str]:
    first = Counter(sentence[0] for sentence in sentences)
    starters = [
        word
        for word, count in first.most_common()
        if word.istitle() and count > max(1, 2 * words[word] / 3) and words[word.lower()]
    ]
    return sorted(starters[:_MAX_STARTERS])


def _spellings(families: Iterable[tuple[str, ...]], words: Counter[str]) -> dict[str, str]:
    """Map each mark that the treebank hardly uses to the commonest of its family."""
    spellings: dict[str, str] = {}
    for family in families:
        usual = max(family, key=words.__getitem__)
        # A stray spelling or two in the treebank teach the grammar nothing.
        spellings |= {mark: usual for mark in family if words[mark] < words[usual] / 50}
    return spellings
