import pytest

from partparse import read_trees
from partparse.explaining.trace import Tracer
from partparse.parsing.runner import load_runner
from partparse.report.error_analysis import ErrorAnalysis
from partparse.scoring import DEFAULT_PARAMS


@pytest.fixture(scope="session")
def make_audit():
    def make(rules, gold, theta=None):
        parser = load_runner(rules, theta)
        pairs = [(tree, parser.parse(tree.tokens())) for tree in read_trees(gold)]
        return ErrorAnalysis(Tracer(rules, parser), pairs, DEFAULT_PARAMS)

    return make
