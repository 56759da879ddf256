"""Keeping the state of training after each pass, so that a long run can go on where it stopped."""

import pickle
from collections.abc import Iterable
from itertools import chain
from pathlib import Path

from partparse.learning.corpus import Array
from partparse.support.files import atomic_write
from partparse.support.fingerprints import fingerprint


class Checkpoint:
    """A file in `folder`, named by the `settings` and `arrays` of the training. None keeps nothing.

    The file is a pickle, so only the project's scripts name a folder, and no command does.
    """

    def __init__(self, folder: Path | None, settings: object, arrays: Iterable[Array]) -> None:
        self._path = None
        if folder:
            name = fingerprint(chain([settings], (array.tobytes() for array in arrays)))
            self._path = folder / f"guides-{name}.pickle"

    def load(self, initial: list[bytes]) -> tuple[int, list[bytes]]:
        """Return the number of passes that are done, and each guide's state after them."""
        if not (self._path and self._path.exists()):
            return 0, initial
        passes, states = pickle.loads(self._path.read_bytes())
        return passes, states

    def save(self, passes: int, states: list[bytes]) -> None:
        if self._path:
            with atomic_write(self._path) as file:
                pickle.dump((passes, states), file)
