"""The readers advise options such as `--encoding`, which describe a treebank and no other input."""

import logging
import re
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from partparse.errors import InputError


def advising_on_text() -> AbstractContextManager[None]:
    """The text of `teach` has options of its own, such as `--text-encoding`."""
    return _rewording(r"(?<=\s--)(?=(from|columns|encoding)\b)", "text-")


def advising_on_other_files() -> AbstractContextManager[None]:
    """Files that are read `for_other_files` have no such options, and must be converted first."""
    return _rewording(r"(?<!convert) (?=--(from|encoding)\b)", " partparse convert ")


@contextmanager
def _rewording(pattern: str, replacement: str) -> Iterator[None]:
    """In the errors and the notices."""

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
