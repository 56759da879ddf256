"""The English words that chunks and clauses depend on, in lower case."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# Auxiliaries, also as they are typed in haste.
BE = _words("be am is are was were been being 'm 's 're ai m s r isnt arent wasnt werent")
HAVE = _words("have has had having 've 'd 's ve hasnt havent hadnt")
DO = _words("do does did dont doesnt didnt")
GET = _words("get gets got gotten getting")
NEGATIONS = _words(
    "not n't nt never neither nor no cannot cant wont dont doesnt didnt isnt arent wasnt werent "
    "hasnt havent hadnt couldnt wouldnt shouldnt"
)
# A noun phrase after one of these is a complement, as after "be".
LINKING_VERBS = _words("become becomes became becoming seem seems seemed remain remains remained")
NEVER_PASSIVE = _words("been arrived come gone died happened fallen risen")
SPEECH_VERBS = _words("said says asked added replied wrote explained reported noted")

SUBJECT_PRONOUNS = _words("i he she we they")
OBJECT_PRONOUNS = _words("me him us them myself yourself himself herself themselves")
RELATIVE_PRONOUNS = _words("who whom which that")
# Pronouns that the Penn Treebank tags as nouns.
INDEFINITE_PRONOUNS = _words(
    "anybody anyone anything everybody everyone everything nobody none nothing somebody someone "
    "something one ones others mine etc etc."
)
# Adjectives that count or point, as determiners do.
QUANTIFIERS = _words("many much more most few fewer less least several other such same own only")

COMPANY_SUFFIXES = _words("inc inc. ltd ltd. llc jr jr.")
# Nouns that are part of a preposition or an adverb, with the words before and after them.
IDIOMS = {"order": ("in", "to"), "spite": ("in", "of"), "case": ("in", "of"), "course": ("of", "")}

MONTHS = _words(
    "january february march april may june july august september october november december "
    "jan jan. feb feb. mar. apr apr. aug aug. sep sep. sept sept. oct oct. nov nov. dec dec."
)
DAYS = _words(
    "yesterday today tomorrow tonight monday tuesday wednesday thursday friday saturday sunday "
    "times"
)
PERIODS = _words(
    "time day days week weeks weekend month months year years morning afternoon evening night "
    "summer winter spring fall hour hours minute minutes way"
)
# With these verbs, a period such as "two weeks" is the object.
SPENDING_VERBS = _words(
    "take takes took taken taking spend spends spent spending have has had having need needs "
    "needed waste wasted give gave given get got require requires save saves saved"
)
UNITS = _words(
    "cup cups tsp tsp. tbsp tbsp. teaspoon teaspoons tablespoon tablespoons oz oz. "
    "lb lbs g kg ml mg"
)
BEFORE_PERIODS = _words("last next this that every each all several whole")
