from pathlib import Path

import pytest

from partparse import evaluate

GOLD = Path(__file__).parents[1] / "data/sample.mrg"
SAW = "(S (N I) (VP (V saw) (NP (N it)) (PP (P with) (NP (N glee)))) (. .))"
PHRASES = "V/P | N | -> NP  {9 of 10, error 1%}", "P NP -> PP  {9 of 10, error 1%}"  # lines 2, 3
NEXT, LAST = "{9 of 10, error 5%}", "{8 of 10, error 20%}"  # to fire in later tiers


def brackets(errors):
    return [(span.label, span.start, span.end) for _, span in errors]


@pytest.fixture
def errors(write_rules, make_audit, tmp_path):
    """Map each rule's line to the wrong brackets and blocked phrases that it is charged with."""

    def run(gold, *lines, theta=None):
        (tmp_path / "gold.mrg").write_text(gold)
        rules = write_rules("\n".join([*lines, "tiers 2 10"]))
        audit = make_audit(rules, tmp_path / "gold.mrg", theta)
        return {
            stats.rule.line: (brackets(stats.wrong), brackets(stats.blocked))
            for stats in audit.by_rule.stats.values()
            if stats.wrong or stats.blocked
        }

    return run


def test_a_bracket_too_many_is_charged_to_its_own_rule(errors):
    assert errors(SAW, *PHRASES, f"NP PP -> NP {NEXT}", f"V NP -> VP {LAST}") == {
        4: ([("NP", 2, 5)], [])
    }


def test_errors_that_follow_from_a_crossing_are_charged_to_its_rule(errors):
    charged = errors(SAW, *PHRASES, f"N V -> X {NEXT}", f"X NP -> Y {NEXT}")
    assert charged == {4: ([("Y", 0, 3), ("X", 0, 2)], [("VP", 1, 5)])}


def test_a_dissolved_guess_is_not_wrong_but_can_cause_errors(errors):
    lines = "N V -> X  {1 of 2, error 50%}", "X NP -> Y  {9 of 9, error 1%}"
    assert errors(SAW, *PHRASES, *lines, theta=20) == {4: ([("Y", 0, 3)], [("VP", 1, 5)])}


def test_the_step_that_crossed_is_charged_and_not_the_one_that_finished(errors):
    lines = f"N V -> X {NEXT}", f"X NP -> (X *X NP) {NEXT}"
    assert errors(SAW, *PHRASES, *lines) == {4: ([("X", 0, 3)], [("VP", 1, 5)])}


def test_punctuation_crosses_nothing(errors):
    assert errors(SAW, *PHRASES, "PP . -> (PP *PP .)") == {}


@pytest.mark.parametrize("theta", [5, 50, 100])
def test_the_errors_of_all_rules_add_up_to_the_score(sample_rules, make_audit, theta):
    audit = make_audit(sample_rules, GOLD, theta)
    score = evaluate(*map(list, zip(*audit.pairs, strict=True)))
    all_stats = audit.by_rule.stats.values()
    assert sum(len(stats.wrong) for stats in all_stats) == score.test - score.matched
    assert sum(len(stats.blocked) for stats in all_stats) <= score.gold - score.matched
    for label, counts in score.labels.items():
        kept = [
            sum(e <= theta for e in side[label])
            for side in (audit.matched_errors, audit.test_errors)
        ]
        assert [*kept, audit.gold_counts[label]] == [counts.matched, counts.test, counts.gold]
