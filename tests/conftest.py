import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def corpora():
    folder = os.environ.get("PARTPARSE_CORPORA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("set PARTPARSE_CORPORA to the folder of real corpora")
    return Path(folder)
