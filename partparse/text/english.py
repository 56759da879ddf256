"""English words that settle what letter case cannot. In other languages they seldom match."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# Abbreviations, without their last stop. Those that lead up to something end no sentence.
LEADING = _words(
    "mr mrs ms messrs dr drs prof rev fr gov sen rep pres gen col capt lt sgt cpl maj adm cmdr mt "
    "e.g i.e cf vs v viz approx"
)
TRAILING = _words("inc corp co ltd bros jr sr esq st ave blvd rd")
DATES = _words("jan feb apr jun jul aug sep sept oct nov dec mon tue tues thu thur thurs fri")
# Abbreviations where a number follows.
NUMBERED = _words("no nos p pp vol ch sec art para ext tel apt mar wed sat")
# After an abbreviation these begin a sentence more often than not, however they are written.
OPENERS = _words(
    "i he she it we they you there this these those the my our his her their however please "
    "thanks what why how let"
)
# With a capital, these begin a sentence too.
STARTERS = OPENERS | _words("then but if so also now when yes no do thank can is are your that")
SPEECH = _words(
    "said says asked asks cried shouted replied answered exclaimed whispered called yelled "
    "screamed demanded inquired thought wondered muttered"
)
# A line that ends with one of these was wrapped.
UNFINISHED = _words(
    "a an the of to in on at by for from with about and or than is are was were be been only "
    "page table figure chapter section number version"
)
AFTER_OPEN_HYPHEN = _words("and or")  # pre- and post-war
# After a stop without a space, these end the name of a site or a file.
ENDINGS = _words("com org net edu gov co io it in is so to no my do at as us me be by a html txt")
