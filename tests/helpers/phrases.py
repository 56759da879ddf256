"""Running `phrases` with a small grammar that tags in one pass."""

import json
import shlex

from click.testing import CliRunner

from partparse.cli import partparse
from tests.conftest import CHECKOUT

GUIDED = CHECKOUT / "tests/data/v2/grammar.rules"
EVERY_GUESS = f"--rules {shlex.quote(str(GUIDED))} -θ 100"
# Its brackets do not depend on a model.
TREE = """\
(TOP (S (NP (NP (DT the) (NN price)) (PP (IN of) (NP (NN oil)))) (VP (VBD fell)) (. .)))
"""


def invoke(command, input=None):
    return CliRunner().invoke(partparse, shlex.split(command), input)


def run(command, input=None):
    result = invoke(command, input)
    assert result.exit_code == 0, (result.exception, result.output)
    return result.stdout_bytes.decode()


def objects(command, input=None):
    return [json.loads(line) for line in run(f"{command} --format json", input).splitlines()]


def failure(command, input=None):
    result = invoke(command, input)
    assert result.exit_code
    return f"{result.exception} {result.stderr}"
