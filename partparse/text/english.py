"""Lists of English words that help to split text. They seldom match in other languages."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# Abbreviations are listed without their last full stop. The leading ones never end a sentence.
LEADING_ABBREVIATIONS = _words(
    "mr mrs ms messrs dr drs prof rev fr gov sen rep pres gen col capt lt sgt cpl maj adm cmdr mt "
    "e.g i.e cf vs v viz approx"
)
NAME_SUFFIXES = _words("inc corp co ltd bros jr sr esq st ave blvd rd")
DATE_ABBREVIATIONS = _words(
    "jan feb apr jun jul aug sep sept oct nov dec mon tue tues thu thur thurs fri"
)
ABBREVIATIONS = LEADING_ABBREVIATIONS | NAME_SUFFIXES | DATE_ABBREVIATIONS
# These are abbreviations only before a number, as in `No. 5`.
NUMBER_PREFIXES = _words("no nos p pp vol ch sec art para ext tel apt mar wed sat")
# After an abbreviation these begin a sentence more often than not, in any letter case.
STRONG_STARTERS = _words(
    "i he she it we they you there this these those the my our his her their however please "
    "thanks what why how let"
)
# With a capital, these begin a sentence too.
STARTERS = STRONG_STARTERS | _words(
    "then but if so also now when yes no do thank can is are your that"
)
SPEECH_VERBS = _words(
    "said says asked asks cried shouted replied answered exclaimed whispered called yelled "
    "screamed demanded inquired thought wondered muttered"
)
# A line that ends with one of these was wrapped in the middle of a sentence.
NEVER_FINAL_WORDS = _words(
    "a an the of to in on at by for from with about and or than is are was were be been only "
    "page table figure chapter section number version"
)
AFTER_SUSPENDED_HYPHEN = _words("and or")  # pre- and post-war
# After a full stop without a space, these end the name of a site or a file.
DOMAINS_AND_EXTENSIONS = _words(
    "com org net edu gov co io it in is so to no my do at as us me be by a html txt"
)
