import random

from partparse import Span, Token, Tree
from partparse.scoring import DEFAULT_PARAMS, GoldBrackets, Params, score_sentence
from partparse.scoring.brackets import match, to_brackets

GOLD = "(S (NP (DT the) (NN rain)) (, ,) (VP (VBD let) (PRT (RP up))) (X (. .)))"


def judge(tree, spans, params=DEFAULT_PARAMS):
    """Return the verdict on each span, and the number of gold brackets."""
    gold = GoldBrackets(tree, params)
    return gold.judge(spans), len(gold.brackets)


def missed(tree, spans):
    """Match the other way round, to list the gold phrases that no span matches."""
    scored = GoldBrackets(tree).scored
    verdicts = match(*(to_brackets(side, scored, DEFAULT_PARAMS) for side in (tree.spans(), spans)))
    return [span for span, verdict in zip(tree.spans(), verdicts, strict=True) if verdict is False]


def test_verdicts_keep_the_order_of_the_spans(tree):
    spans = [("ADVP", 4, 5), ("NP", 0, 3), ("NP", 0, 2), ("X", 5, 6), ("VP", 0, 5), Span("S", 0, 5)]
    assert judge(tree(GOLD), spans) == ([True, True, False, None, False, True], 4)


def test_a_repeated_gold_bracket_can_be_matched_as_often(tree):
    assert judge(tree("(NP (NP (NN a)))"), [("NP", 0, 1)] * 3) == ([True, True, False], 2)


def test_missed_spans_keep_their_labels_and_positions(tree):
    assert missed(tree(GOLD), [("NP", 0, 3), ("VP", 3, 6)]) == [Span("S", 0, 6), Span("PRT", 4, 5)]


def test_deleted_labels_count_on_neither_side(tree):
    params = Params(delete_labels=frozenset({"S"}))
    assert judge(tree("(S (NP (NN a)))"), [("S", 0, 1)], params) == ([None], 1)


def test_a_phrase_named_like_foreign_punctuation_is_scored(tree):
    assert judge(tree("(sp (sp de) (nc casa))"), [("sp", 0, 2)]) == ([True], 1)


def random_tree(tokens, rng):
    row = list(tokens)
    for _ in range(rng.randrange(10)):
        start = rng.randrange(len(row))
        end = start + rng.randint(1, 3)
        row[start:end] = [Tree(rng.choice("AB"), row[start:end])]
    return Tree("TOP", row)


def word_sets(tree):
    tokens = tree.tokens()
    sets = [{i for i in range(s.start, s.end) if tokens[i].tag != ","} for s in tree.spans()]
    return [words for words in sets if words]


def test_random_trees_agree_with_the_definitions():
    rng = random.Random(0)
    crossings = 0
    for _ in range(500):
        tokens = [Token("w", rng.choice("NNN,")) for _ in range(rng.randint(1, 12))]
        gold, test = random_tree(tokens, rng), random_tree(tokens, rng)
        score = score_sentence(gold, test)
        golds, tests = word_sets(gold), word_sets(test)
        assert score.crossing == sum(any(t & g and t - g and g - t for g in golds) for t in tests)
        distinct = set(map(frozenset, tests))
        assert score.unlabelled.matched == sum(
            min(golds.count(s), tests.count(s)) for s in distinct
        )
        verdicts, total = judge(gold, test.spans())
        assert (verdicts.count(True), total) == (score.matched, len(golds))
        assert len(missed(gold, test.spans())) == total - score.matched
        crossings += score.crossing
    assert crossings > 100
