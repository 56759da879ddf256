"""The columns of a gold derivation: an array [step, column] whose steps build the gold trees.

A row begins as one of `Tables.steps`, so that the chart can build from it. Of those columns,
STEP_WIDTH, STEP_LABEL, STEP_HEAD and STEP_SPLICES are filled in. The ones below follow.
"""

from partparse.parsing.kernel.layout import STEP_COLUMNS

(
    GOLD_STEP_START,  # the position of its first token
    GOLD_STEP_END,  # the position after its last token
    GOLD_STEP_LEVEL,  # when it is taken; the steps that build its children have lower levels
    GOLD_STEP_COLUMNS,
) = range(STEP_COLUMNS, STEP_COLUMNS + 4)
