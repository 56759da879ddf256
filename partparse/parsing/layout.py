"""The columns of the arrays that the kernel's modules share. The build makes them C constants."""

from partparse.grammar import features, model

CONTEXT = features.CONTEXT
UNITS = model.UNITS
CERTAIN = 10_000  # confidences and error rates are in hundredths of a percent

# Strings become 16-bit symbols. The first ones have the same number in every grammar.
FIXED_SYMBOLS = (features.EDGE, *map(str, range(features.GRADES)), *features.LENGTHS)
UNKNOWN, EDGE, NO_DOUBT = range(3)
MAX_SYMBOLS = 0xFFFF

# Chart.values: a node's symbols. A row of the lexicon has the first six.
COLUMNS = ("class", *features.ATTRIBUTES, *features.DOUBTS)
(
    CLASS,  # what a substring calls it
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
    VALUE_COLUMNS,
) = range(len(COLUMNS) + 1)
LEXICON_COLUMNS = SHAPE + 1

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
    LINK_COLUMNS,
) = range(13)
STANDING, SPLICED, PINNED = range(3)  # fates; a trusted rule's bracket is pinned

# Tables.steps: the building of one phrase. A structure is a run of steps, innermost first.
(
    STEP_OFFSET,  # of its first child in the match, as earlier steps left it
    STEP_WIDTH,
    STEP_LABEL,
    STEP_HEAD,
    STEP_SPLICES,  # a bit for each child
    STEP_DOUBT,
    STEP_CONFIDENCE,  # of its rule; CERTAIN only if that is trusted
    STEP_UNDERSPECIFIED,
    STEP_LINE,
    STEP_COLUMNS,
) = range(10)

# Tables.actions: what a rule builds. A null rule has no steps, and the tier after the last.
ACTION_STEPS, ACTION_STEPS_END, ACTION_TIER, ACTION_COLUMNS = range(4)

# Tables.tests: a condition. Its branches lead to another test, or to ~action.
TEST_POSITION, TEST_COLUMN, TEST_YES, TEST_NO, TEST_HEADER = range(5)
TEST_VALUES = 8  # symbols that follow the header
NO_RULE = ~0  # action 0 is the null that ends every group

# Tables.trie: a hash table of edges.
EDGE_FROM, EDGE_LABEL, EDGE_TO, EDGE_COLUMNS = range(4)
HASH_STATE, HASH_LABEL = 40503, 97  # multipliers

# A candidate that the kernel met, for the learner. The nodes of its context and substring follow.
RECORD_STATE, RECORD_TIME, RECORD_WINDOW = range(3)

# Matcher.seen, for each position: its best rule, and the window positions that were looked at.
SEEN_ACTION, SEEN_TIER, SEEN_FROM, SEEN_TO, SEEN_COLUMNS = range(5)

# A gold phrase, for the learner. Phrase 0 stands for "none".
GOLD_START, GOLD_END, GOLD_LABEL, GOLD_PARENT, GOLD_HEAD, GOLD_COLUMNS = range(6)
SPLICE_BITS = 4  # of an outcome; a step of the scaffold method has at most this many elements
