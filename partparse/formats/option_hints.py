"""Rewording the hints in messages about files that are not the treebank.

The readers' messages suggest `--from`, `--columns` and `--encoding`, but in a command with several
inputs those options apply to the treebank alone.
"""

import logging
import re
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from partparse.errors import InputError


def hints_for_teach_text() -> AbstractContextManager[None]:
    """Make messages suggest `--text-encoding` and the like, which `teach` has for its text."""
    return _rewording(r"(?<=\s--)(?=(from|columns|encoding)\b)", "text-")


def hints_for_other_files() -> AbstractContextManager[None]:
    """Make messages suggest `partparse convert --from`, for files without options of their own."""
    return _rewording(r"(?<!convert) (?=--(from|encoding)\b)", " partparse convert ")


@contextmanager
def _rewording(pattern: str, replacement: str) -> Iterator[None]:
    """Substitute the pattern in each `InputError` and each log message from inside the block."""

    def reword_notice(record: logging.LogRecord) -> bool:
        record.msg = re.sub(pattern, replacement, str(record.msg))
        return True

    handlers = list(logging.getLogger().handlers)
    for handler in handlers:
        handler.addFilter(reword_notice)
    try:
        yield
    except InputError as error:
        cause = re.sub(pattern, replacement, error.cause)
        raise InputError(cause, error.path, error.line, error.excerpt) from None
    finally:
        for handler in handlers:
            handler.removeFilter(reword_notice)
