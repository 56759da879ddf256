import pytest

from partparse.spelling.corrector import Corrector
from partparse.spelling.speller import load_speller
from partparse.spelling.syntax import SyntaxScorer
from partparse.text.pipeline import load_pipeline


@pytest.fixture(scope="session")
def english():
    return load_speller()


@pytest.fixture(scope="session")
def syntax():
    return SyntaxScorer(load_pipeline())


@pytest.fixture(scope="session")
def corrector(english, syntax):
    return Corrector(english, syntax)
