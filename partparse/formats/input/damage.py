"""Bad bytes, when bad sentences are to be skipped.

The decoder reports each line that has one, and writes `DAMAGE` in its place. Only the readers know
where a sentence or record ends, so it is they who drop whatever holds that mark.
"""

import codecs

DAMAGE = "\0"  # no text has it otherwise, since a NUL is itself a bad byte

# The name of an error handler that decodes each bad sequence as the lone surrogate `UNDECODABLE`.
MARK_ERRORS, UNDECODABLE = "partparse.mark", "\udcff"


def without_damage(text: str) -> str:
    return text.replace(DAMAGE, "")


def _mark(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return UNDECODABLE, error.end


codecs.register_error(MARK_ERRORS, _mark)
