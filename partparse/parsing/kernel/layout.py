"""The columns of the arrays that the kernel's modules share. The build makes them C constants.

The arrays are those of `Chart`, `Tables` and `Patterns`. `Chart.links[node, column]` states a
shape: a row for each node, with the columns that are listed below it. These words recur:

    symbol    the 16-bit number of a word, suffix, shape, tag or label
    position  the index of a token in a batch of sentences
    place     the index of a token in its sentence
    node      a token or a phrase; node 0 is the sentence edge, and also stands for "none"
    element   a node that has no parent yet, so that rules can match it
    window    the elements of a match, with `CONTEXT` neighbours on each side
    step      the building of one phrase; a rule with a nested structure has several
    pattern   a rule that a user wrote, which the cascade matches before any learned rule
"""

from partparse.grammar import content, features, guide

CONTEXT = features.CONTEXT
UNITS = content.VERIFIER_UNITS
CERTAIN = 10_000  # confidences and error rates are in hundredths of a percent

# Symbol 0 is any string that the grammar does not name. The next are the same in every grammar:
# the sentence edge, the grades of doubt (grade g is NO_DOUBT + g), and the lengths.
FIXED_SYMBOLS = (features.EDGE, *map(str, range(features.GRADES)), *features.LENGTHS)
UNKNOWN, EDGE, NO_DOUBT = range(3)
MAX_SYMBOLS = 0xFFFF

# Log odds are in 256ths. A table that is indexed by log odds has an entry for each ODDS_STEP, from
# -ODDS_LIMIT to ODDS_LIMIT.
ODDS_ONE, ODDS_STEP, ODDS_LIMIT = guide.SUM_ONE, 8, 12 * guide.SUM_ONE
ODDS_ENTRIES = 2 * ODDS_LIMIT // ODDS_STEP + 1
TRUSTED_ODDS = ODDS_ENTRIES  # ranks a trusted rule above every entry
NEVER = -(1 << 30)  # the log odds of a match that would only destroy a likely phrase

# ---- The chart ----

# Chart.values[node, column]: a symbol for each attribute and doubt. `features` explains them.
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
HEAD_COLUMNS_START, HEAD_COLUMNS_END = TAG, SHAPE + 1  # those that a phrase copies from its head

# Chart.lexicon[word type, column]: the columns CLASS to SHAPE, then a row number of the guide's
# embedding for each of its inputs.
LEXICON_COLUMNS, GUIDE_INPUTS = SHAPE + 1, len(guide.INPUTS)
ROW_COLUMNS = LEXICON_COLUMNS + GUIDE_INPUTS

# Chart.links[node, column]: where a node stands in the parse, and how it came about.
(
    START,  # the position of its first token
    END,  # the position after its last token
    PREVIOUS,  # the element to its left, while it is one itself
    NEXT,  # the element to its right
    FIRST,  # its first child, after splicing
    LAST,  # its last child
    PARENT,  # the phrase that was built over it
    OWNER,  # its parent in the finished tree, which differs if PARENT was spliced
    BELOW,  # the element that it replaced, if its rule matched only one
    STEP,  # the row of Tables.steps that built it
    BORN,  # how many rules had fired in its sentence once it was built
    FATE,  # one of the three below
    ODDS,  # the log odds that it is a phrase; set only if there is a guide
    LINK_COLUMNS,
) = range(14)
(
    STANDING,  # it has its bracket
    SPLICED,  # it gave its children to its parent, and has no bracket
    PINNED,  # learned rules cannot splice it: it is a token, or a trusted rule built it
) = range(3)

# ---- Learned rules ----

# Tables.trie[state + symbol, column]: a transition of a double-array trie of the substrings.
(
    TRIE_SYMBOL,  # the row is that state's transition only if this is that symbol
    TRIE_TARGET,  # the next state, or 0 if no substring goes on
    TRIE_GROUP,  # the branch to the rules of the substring that ends here, or 0
    TRIE_COLUMNS,
) = range(4)
TRIE_ROOT = 1

# Tables.tests[cell]: the conditions of the rules, as runs of tests. A test is two cells of 64 bits.
# The first has TEST_VALUES symbols, any of which passes. The second, its header, has these fields:
TEST_CELLS, TEST_VALUES = 2, 4
TEST_POSITION = 0  # shift of a byte: the index in the window of the node to test
TEST_COLUMN = 8  # the column of Chart.values to test
TEST_FIRST, TEST_LAST = 16, 24  # the lowest and highest window index tested so far in the run
TEST_BRANCH = 32  # the remaining bits: the branch to take if the test passes
ALWAYS_EDGE = features.MAX_SUBSTRING + 2 * CONTEXT  # a window index that always holds node 0

# A branch is the first cell of a run, or DECIDED + outcome. An outcome is a rule's
# `tier << TIER_SHIFT | first step`. A null rule has the tier `Tables.tiers`, after the last.
DECIDED = 1 << 30
TIER_SHIFT = 24
STEP_MASK = (1 << TIER_SHIFT) - 1

# Tables.steps[step, column]. The steps of a rule are consecutive, with inner phrases first.
(
    STEP_OFFSET,  # the index of the first child in the match, as earlier steps left it
    STEP_WIDTH,  # the number of children
    STEP_LABEL,  # a symbol
    STEP_HEAD,  # the index of the head among the children
    STEP_SPLICES,  # bit n is set if child n is spliced
    STEP_MORE,  # whether the rule has another step
    STEP_DOUBT,  # the rule's error rate, as the symbol of a grade of doubt
    STEP_CONFIDENCE,  # the rule's; CERTAIN only if the rule is trusted
    STEP_UNDERSPECIFIED,  # whether the phrase is marked as underspecified
    STEP_LINE,  # the rule's line in its file
    STEP_ODDS,  # the rule's log odds
    STEP_OPEN,  # whether the rule is an open one
    STEP_OUTPUT,  # the guide's output for "is a step toward this label", or -1 if it has none
    STEP_ALTERNATIVE,  # the first step of the next rule with the same conditions, or 0
    STEP_COLUMNS,
) = range(15)
TO_PHRASE_OUTPUT = 1  # add this to STEP_OUTPUT for the guide's output for "is this phrase"

# Agenda.entries[place, column]: what was found when the element at a place was last examined.
(
    ENTRY_STEP,  # the first step of the best rule
    ENTRY_TIER,  # the queue that the place is in
    ENTRY_FIRST_SEEN,  # the lowest window index that the result depends on
    ENTRY_LAST_SEEN,  # the highest
    ENTRY_CYCLED,  # whether a unary cycle bars rules that match this element alone
    ENTRY_COLUMNS,
) = range(6)

# ---- Patterns ----
# They are nondeterministic automata, whose states are numbered through all rules. A set of states
# is a row of 64-bit words, and the states of one rule lie in one word.

# Patterns.sets[word, column]: fixed sets of states.
(
    SET_ALL,  # those in use
    SET_INSIDE,  # those that read an element of the substring, and not a neighbour
    SET_SUCCESSORS,  # those that can follow another state
    SET_FINAL,  # those in which a pattern can end
    SET_BUILDERS,  # the initial states of rules that build something
    SET_NULLS,  # the initial states of null rules
    SET_EDGE_READERS,  # those that can read the sentence edge
    SET_EDGE_LIVE,  # those from which the rest of the pattern matches beyond the sentence's end
    SET_COLUMNS,
) = range(9)

# Patterns.arcs[state, column]: sets of states, each within the word of that state.
(
    ARC_NEXT,  # its successors
    ARC_PREVIOUS,  # its predecessors
    ARC_INITIAL,  # the rule's initial states; set only in the row RULE_START
    ARC_COLUMNS,
) = range(4)

# Patterns.states[state, column]
(
    STATE_RULE,  # its row of Patterns.rules
    STATE_ELEMENT,  # the index in the rule's substring of what it reads; negative to the left
    STATE_SPLICED,  # whether the rule splices what it reads
    STATE_COLUMNS,
) = range(4)

# Patterns.rules[rule, column]
(
    RULE_START,  # the lowest state of its substring; those of its left neighbours lie just below
    RULE_LEFT,  # how many left neighbours it tests
    RULE_PRIORITY,  # 1 or more; the highest fires first
    RULE_STEP,  # its first step, or -1 for a null rule
    RULE_LABEL,  # the symbol of its outermost phrase
    RULE_COLUMNS,
) = range(6)

# Patterns.shapes[step - first_step, column]: the template from which a step is fitted to a match.
(
    TEMPLATE_START,  # the index in the rule's substring at which the phrase starts
    TEMPLATE_END,  # the index after its last element
    TEMPLATE_RANKS,  # the row of Patterns.ranks that chooses its head
    TEMPLATE_LABEL,  # the label that it counts as for learned rules, or 0 for that of its head
    TEMPLATE_CLASS,  # the class of that label
    TEMPLATE_COLUMNS,
) = range(6)
SPLICED_RANK = 0xFFFE  # above all other ranks, since a spliced child is the head
LONGEST_VETO = 62  # elements that a null rule can forbid, since a set of widths has 64 bits

# ---- The guide and the verifier ----

SPAN_LENGTHS = guide.SPAN_LENGTH_BINS  # how many lengths of a span the guide tells apart

# Tables.guide_tags[tag, column]: the symbols of a tag that the guide can give, and of its class.
GUIDE_TAG_SYMBOL, GUIDE_TAG_CLASS, GUIDE_TAG_COLUMNS = range(3)

# GuideScorer.guesses[position, column]: the best and second best tag, as indices into the guide's
# tags, and the confidence of the best.
GUESS_TAG, GUESS_RIVAL, GUESS_CONFIDENCE, GUESS_COLUMNS = range(4)

# Verifier.nodes[index]: the nodes around a bracket. `features.VERIFIER_PLACES` explains them.
(
    AT_SELF,
    AT_PARENT,
    AT_GRANDPARENT,
    AT_FIRST,
    AT_LAST,
    AT_LEFT,
    AT_RIGHT,
    AT_LEFT2,
    AT_RIGHT2,
    AT_BEFORE,
    AT_AFTER,
    AT_BEFORE2,
    AT_AFTER2,
    AT_LAST_TOKEN,
) = range(len(features.VERIFIER_PLACES))

# Tables.features[feature, column]: an index into Verifier.nodes, and a column of Chart.values.
FEATURE_NODE, FEATURE_VALUE, FEATURE_COLUMNS = range(3)

# ---- The printer ----

COPY_BYTES = 32  # how many it copies at a time
CLOSING_BRACKET, NEWLINE = b")\n"

# ---- For the learner ----

# MatchFinder.records[candidate, column]: a substring with a group that the parser met.
(
    RECORD_EDGE,  # the row of Tables.trie at which the substring ends
    RECORD_TIME,  # Chart.clock at that moment
    RECORD_WINDOW,  # the first of the columns that hold the nodes of its window
) = range(3)

# A gold phrase, for the learner. Phrase 0 stands for "none".
GOLD_START, GOLD_END, GOLD_LABEL, GOLD_PARENT, GOLD_HEAD, GOLD_COLUMNS = range(6)
SPLICE_BITS = 4  # of an outcome; a step of the scaffold method has at most this many elements
