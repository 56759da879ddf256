"""Sizes past which input is refused, so that a wrong or hostile file cannot use up memory."""

MAX_TOKENS = 20_000  # in a sentence
MAX_DEPTH = 50_000  # open brackets
MAX_LINE_BYTES = 4 << 20  # also for one sentence that is spread over lines
MAX_RECORD_LINES = 200_000  # in one sentence that is spread over lines
MAX_UNPACKED_BYTES = 2 << 30  # from one .gz or .zip file, and in a file that is read whole

# Text packs about tenfold and a decompression bomb a thousandfold, which shows long before the
# limit above is reached.
MAX_PACKING_RATIO = 200
RATIO_APPLIES_FROM_BYTES = 16 << 20

TOO_MANY_TOKENS = f"this sentence is longer than the limit of {MAX_TOKENS:,} tokens"
TOO_LARGE = (
    f"the tree that begins here is not closed within the limit of {MAX_RECORD_LINES:,} "
    f"lines or {MAX_LINE_BYTES >> 20} MB"
)
TOO_DEEP = f"this tree is nested deeper than the limit of {MAX_DEPTH:,} brackets"
