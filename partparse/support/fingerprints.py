"""Short hashes, which tell whether stored work was made from the same input."""

import hashlib
from collections.abc import Iterable


def fingerprint(items: Iterable[object]) -> str:
    """Return a short hash of the items: of bytes as they are, and of the rest as lines of text.

    Stored teachers and taggers hold such hashes, so they must not change.

    >>> fingerprint(["a", 1]), fingerprint([b"a\\n1\\n"])
    ('309b0e45a73d3fc5', '309b0e45a73d3fc5')
    """
    digest = hashlib.sha256()
    for item in items:
        digest.update(item if isinstance(item, bytes) else f"{item}\n".encode())
    return digest.hexdigest()[:16]
