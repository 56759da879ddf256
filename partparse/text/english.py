"""The lists of English words that help to split text. Other languages learn their own."""

from typing import NamedTuple


class WordLists(NamedTuple):
    """Sets of lower-case words. `ENGLISH` is written out below, and others are learned.

    Abbreviations are listed without their last full stop.
    """

    abbreviations: frozenset[str] = frozenset()  # if they have a capital
    leading_abbreviations: frozenset[str] = frozenset()  # they never end a sentence
    name_suffixes: frozenset[str] = frozenset()  # they keep their full stop at a sentence's end
    number_prefixes: frozenset[str] = frozenset()  # abbreviations only before a number: `No. 5`
    units: frozenset[str] = frozenset()  # abbreviations only after a number: `2 tbsp.`
    split_abbreviations: frozenset[str] = frozenset()  # their full stop is a token of its own
    starters: frozenset[str] = frozenset()  # with a capital, they are likely to begin a sentence
    strong_starters: frozenset[str] = frozenset()  # so they are in any letter case
    one_letter_words: frozenset[str] = frozenset()
    speech_verbs: frozenset[str] = frozenset()  # a sentence goes on with them after a quotation
    never_final_words: frozenset[str] = frozenset()  # a line that ends with one was wrapped
    conjunctions: frozenset[str] = frozenset()  # after a suspended hyphen: pre- and post-war
    terminators: frozenset[str] = frozenset()  # marks that end a sentence, as `;` does in Greek
    opening_quotes: frozenset[str] = frozenset()  # those that only close in English

    def stored(self) -> dict[str, list[str]]:
        """Return the lists that are not empty, for JSON."""
        return {name: sorted(words) for name, words in self._asdict().items() if words}


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_LEADING_ABBREVIATIONS = _words(
    "mr mrs ms messrs dr drs prof rev fr gov sen rep pres gen col capt lt sgt cpl maj adm cmdr mt "
    "e.g i.e cf vs v viz approx"
)
_NAME_SUFFIXES = _words("inc corp co ltd bros jr sr esq st ave blvd rd")
_DATE_ABBREVIATIONS = _words(
    "jan feb apr jun jul aug sep sept oct nov dec mon tue tues thu thur thurs fri"
)
_STRONG_STARTERS = _words(
    "i he she it we they you there this these those the my our his her their however please "
    "thanks what why how let"
)

ENGLISH = WordLists(
    abbreviations=_LEADING_ABBREVIATIONS | _NAME_SUFFIXES | _DATE_ABBREVIATIONS,
    leading_abbreviations=_LEADING_ABBREVIATIONS,
    name_suffixes=_NAME_SUFFIXES,
    number_prefixes=_words("no nos p pp vol ch sec art para ext tel apt mar wed sat"),
    units=_words("tbsp tbs tsp oz lb lbs pt qt gal pkg"),
    starters=_STRONG_STARTERS
    | _words("then but if so also now when yes no do thank can is are your that"),
    strong_starters=_STRONG_STARTERS,
    one_letter_words=_words("i a"),
    speech_verbs=_words(
        "said says asked asks cried shouted replied answered exclaimed whispered called yelled "
        "screamed demanded inquired thought wondered muttered"
    ),
    never_final_words=_words(
        "a an the of to in on at by for from with about and or than is are was were be been only "
        "page table figure chapter section number version"
    ),
    conjunctions=_words("and or"),
)
