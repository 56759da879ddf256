from pathlib import Path

import pytest

import partparse

CHECKOUT = Path(__file__).parents[2]


@pytest.fixture(scope="session")
def sample_tagger(tmp_path_factory):
    """The path of a tagger learned from the sample treebank."""
    path = tmp_path_factory.mktemp("tagger") / "sample.tagger"
    partparse.learn_tagger(CHECKOUT / "treebank", path)
    return path
