"""The readers advise options such as `--encoding`, which in `teach` describe the treebank."""

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager

from partparse.errors import InputError

_OPTION = re.compile(r"(?<=\s--)(?=(from|columns|encoding)\b)")


@contextmanager
def advising_on_text() -> Iterator[None]:
    """Errors and notices name the options of the text instead, such as `--text-encoding`."""
    handlers = list(logging.getLogger().handlers)
    for handler in handlers:
        handler.addFilter(_reword_notice)
    try:
        yield
    except InputError as error:
        raise InputError(_reword(error.cause), error.path, error.line, error.excerpt) from None
    finally:
        for handler in handlers:
            handler.removeFilter(_reword_notice)


def _reword_notice(record: logging.LogRecord) -> bool:
    record.msg = _reword(str(record.msg))
    return True


def _reword(advice: str) -> str:
    return _OPTION.sub("text-", advice)
