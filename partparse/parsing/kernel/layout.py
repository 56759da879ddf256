"""The columns of the arrays that the kernel's modules share. The build makes them C constants."""

from partparse.grammar import content, features, guide

CONTEXT = features.CONTEXT
UNITS = content.UNITS
CERTAIN = 10_000  # confidences and error rates are in hundredths of a percent

# Strings become 16-bit symbols. The first ones have the same number in every grammar.
FIXED_SYMBOLS = (features.EDGE, *map(str, range(features.GRADES)), *features.LENGTHS)
UNKNOWN, EDGE, NO_DOUBT = range(3)
MAX_SYMBOLS = 0xFFFF

# Chart.values: a node's symbols. A row of the lexicon has the first six, then the guide's inputs.
COLUMNS = (*features.ATTRIBUTES, *features.DOUBTS)
(
    CLASS,
    LABEL,
    TAG,
    WORD,
    SUFFIX,
    SHAPE,
    FIRST_TAG,
    FIRST_WORD,
    LAST_TAG,
    LAST_WORD,
    FIRST_CHILD,
    LAST_CHILD,
    LAST_CHILD_WORD,
    LENGTH,
    DOUBT,
    OWN_DOUBT,
    INNER_DOUBT,
    USE_DOUBT,
    STEP_ODDS_DOUBT,
    PHRASE_DOUBT,
    TAG_DOUBT,
    VALUE_COLUMNS,
) = range(len(COLUMNS) + 1)
COLUMN = {name: index for index, name in enumerate(COLUMNS)}
LEXICON_COLUMNS, GUIDE_INPUTS = SHAPE + 1, len(guide.INPUTS)
ROW_COLUMNS = LEXICON_COLUMNS + GUIDE_INPUTS

# Log odds are in 256ths. Tables over them have an entry for each 32nd, from -ODDS_LIMIT.
ODDS_ONE, ODDS_STEP, ODDS_LIMIT = guide.SUM_ONE, 8, 12 * guide.SUM_ONE
ODDS_ENTRIES = 2 * ODDS_LIMIT // ODDS_STEP + 1
TRUSTED_ODDS = ODDS_ENTRIES  # above every entry
NEVER = -(1 << 30)  # the odds of a match that would only destroy a likely phrase
SPAN_LENGTHS = guide.LENGTHS

# Chart.links: a node's place. Node 0 is the sentence edge, and stands for "none".
(
    START,
    END,
    PREVIOUS,  # its neighbours while it has no parent
    NEXT,
    FIRST,  # child
    LAST,
    PARENT,  # the phrase that took it in
    OWNER,  # the phrase that has it in the end, if that parent was spliced
    BELOW,  # the element from which a rule with a substring of one made it
    STEP,  # that built it
    BORN,  # when
    FATE,
    ODDS,  # the guide's that it is a phrase, or else its rule's
    LINK_COLUMNS,
) = range(14)
STANDING, SPLICED, PINNED = range(3)  # fates; a trusted rule's bracket is pinned

# Tables.steps: the building of one phrase. A structure is a run of steps, innermost first.
(
    STEP_OFFSET,  # of its first child in the match, as earlier steps left it
    STEP_WIDTH,
    STEP_LABEL,
    STEP_HEAD,
    STEP_SPLICES,  # a bit for each child
    STEP_MORE,  # whether the structure has another step
    STEP_DOUBT,
    STEP_CONFIDENCE,  # of its rule; CERTAIN only if that is trusted
    STEP_UNDERSPECIFIED,
    STEP_LINE,
    STEP_ODDS,  # of its rule
    STEP_OUTPUT,  # the guide's for a step toward its label, or -1
    STEP_ALTERNATIVE,  # the first step of the next rule that matches with this one, or 0
    STEP_COLUMNS,
) = range(14)

# A rule's outcome is its tier and its first step. A null rule has the tier after the last.
TIER_SHIFT = 24

# Tables.tests: a condition takes two cells of 64 bits. One has its values. The other has a byte
# each for its position in the window, its column, and the first and last position that its run
# has tested so far, and then where to go if it holds.
TEST_VALUES = 4
TEST_COLUMN, TEST_FIRST, TEST_LAST, TEST_BRANCH = 8, 16, 24, 32  # shifts
DECIDED = 1 << 30
ALWAYS_EDGE = features.MAX_SUBSTRING + 2 * CONTEXT  # the position after the longest window

# Tables.trie: an edge, the state that it leads to and the branch to its group; 0 for none.
EDGE_LABEL, EDGE_STATE, EDGE_GROUP, EDGE_COLUMNS = range(4)
TRIE_ROOT = 1

# Guide.guesses, for each position: its tag and the next best, among the guide's; a confidence.
GUESS_TAG, GUESS_RIVAL, GUESS_CONFIDENCE, GUESS_COLUMNS = range(4)

# A candidate that the kernel met, for the learner. The nodes of its context and substring follow.
RECORD_EDGE, RECORD_TIME, RECORD_WINDOW = range(3)

# Matcher.seen, for each position: its best rule, the window positions that were looked at, and
# whether its element may be rewritten by itself.
SEEN_STEP, SEEN_TIER, SEEN_FIRST, SEEN_LAST, SEEN_CYCLED, SEEN_COLUMNS = range(6)

# Patterns.sets, for each word of 64 states: all in use, those inside a substring, those that follow
# another, those that end a pattern, the first of building and of null rules, and the edge's.
SET_ALL, SET_INSIDE, SET_LED_TO, SET_LAST, SET_BUILDERS, SET_NULLS = range(6)
SET_EDGE_FITS, SET_EDGE_REACH, SET_COLUMNS = range(6, 9)
# Patterns.arcs and Patterns.states, for each state. A rule's first states are at its RULE_START.
ARC_NEXT, ARC_PREVIOUS, ARC_FIRST, ARC_COLUMNS = range(4)
STATE_RULE, STATE_ELEMENT, STATE_SPLICED, STATE_COLUMNS = range(4)
# Patterns.rules: a state, how many left neighbours, its turn (high is early), first step and label.
RULE_START, RULE_LEFT, RULE_TURN, RULE_STEP, RULE_LABEL, RULE_COLUMNS = range(6)
# Patterns.shapes, for each step: its elements, its row of head ranks, and what it counts as, or 0.
SHAPE_START, SHAPE_END, SHAPE_RANKS, SHAPE_LABEL, SHAPE_CLASS, SHAPE_COLUMNS = range(6)
SPLICED_RANK = 0xFFFE
LONGEST_VETO = 62  # elements that a null rule can forbid; a set of widths has 64 bits

COPY_BYTES = 32  # that the printer copies at a time

# A gold phrase, for the learner. Phrase 0 stands for "none".
GOLD_START, GOLD_END, GOLD_LABEL, GOLD_PARENT, GOLD_HEAD, GOLD_COLUMNS = range(6)
SPLICE_BITS = 4  # of an outcome; a step of the scaffold method has at most this many elements
