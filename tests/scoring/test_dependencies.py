import json

import pytest
from click.testing import CliRunner

from partparse import Parser, sweep
from partparse.cli import eval as eval_command

GOLD = (
    "1\tthe\t_\tDET\tD\t_\t2\tdet\t_\t_\n"
    "2\tdogs\t_\tNOUN\tN\t_\t3\tnsubj\t_\t_\n"
    "3\tbark\t_\tVERB\tV\t_\t0\troot\t_\t_\n"
)
FLAT = "| D N | -> (NP D N)\n| NP V | -> (VP NP V)\n"
BY_RELATIONS = (
    "projection relations\nupos DET DET\nupos NOUN NOUN\nupos VERB VERB\n"
    "| DET NOUN | -> (NP DET NOUN)\n| VERB | -> (VP VERB)\n| NP VP | -> (S NP VP)\n"
)


@pytest.mark.parametrize(
    ("rules", "projection"),
    [(FLAT, "flat"), (BY_RELATIONS, "relations")],
    ids=["flat", "relations"],
)
def test_a_grammar_is_scored_against_its_own_trees_and_tags(tmp_path, rules, projection):
    gold, grammar = tmp_path / "gold.conllu", tmp_path / "my.rules"
    gold.write_text(GOLD)
    grammar.write_text(f"partparse rules 2\n{rules}end\n")
    result = CliRunner().invoke(eval_command.command, [str(gold), "-r", str(grammar), "--json"])
    score = json.loads(result.stdout)
    assert (score["f1"], score["settings"]["projection"]) == (100, projection)
    assert sweep(gold, Parser(grammar)).best_f1().f1 == 100
