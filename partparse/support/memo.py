"""Remembering the results of a function of strings."""

from collections.abc import Callable
from typing import Generic, TypeVar

_MAX_ENTRIES = 200_000
_MAX_KEY_LENGTH = 200
_Value = TypeVar("_Value")


class Memo(dict[str, _Value], Generic[_Value]):
    """`Memo(f)[key]` is `f(key)`, at the speed of a dictionary and in bounded memory."""

    def __init__(self, function: Callable[[str], _Value]) -> None:
        self._function = function

    def __missing__(self, key: str) -> _Value:
        if len(self) >= _MAX_ENTRIES:
            self.clear()
        value = self._function(key)
        if len(key) < _MAX_KEY_LENGTH:
            self[key] = value
        return value
