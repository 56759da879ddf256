import pytest

from partparse import PartparseError, TextParser
from tests.helpers.treebanks import tree

# Each clause is subject|verb|lemma|object|complement, and then "not" and "passive" if they hold.
CASES = {
    "The driver never delivered the package.": ["The driver|delivered|deliver|the package||not"],
    "The seller has not refunded my money.": ["The seller|has not refunded|refund|my money||not"],
    "The roof was repaired by the crew.": ["The roof|was repaired|repair|||passive"],
    "The screen is too dim.": ["The screen|is|be||too dim"],
    "The nurse who called me changed the dose and left.": [
        "The nurse|called|call|me|",
        "The nurse|changed|change|the dose|",
        "The nurse|left|leave||",
    ],
    "Has my order been shipped?": ["my order|Has been shipped|ship|||passive"],
    "What did the technician replace?": ["the technician|did replace|replace|What|"],
    "Is it true?": ["it|Is|be||true"],
    "Don't close this ticket.": ["|Don't close|close|this ticket||not"],
    "They sent me the wrong size.": ["They|sent|send|the wrong size|"],
    "We called yesterday.": ["We|called|call||"],
    "I think it works.": ["I|think|think||", "it|works|work||"],
    "The button that you added does nothing.": [
        "you|added|add|The button|",
        "The button|does|do|nothing|",
    ],
    "The parcel sent on Monday is lost.": [
        "The parcel|sent|send|||passive",
        "The parcel sent on Monday|is lost|lose|||passive",
    ],
    "Arrived late.": ["|Arrived|arrive||"],
    "Great product!": [],
}


@pytest.fixture(scope="module")
def english():
    return TextParser("english")


def outline(clause):
    cells = clause.subject, clause.verb, clause.lemma, clause.object, clause.complement
    flags = ["not"] * clause.negated + ["passive"] * clause.passive
    return "|".join([*(cell or "" for cell in cells), *flags])


@pytest.mark.parametrize("text", CASES)
def test_clauses_of_raw_text(english, text):
    assert list(map(outline, english.parse(text).clauses())) == CASES[text]


def test_offsets_are_of_the_heads_in_the_verbs_own_clause(english):
    text = "Hi. The nurse who called me changed the dose and left."
    offsets = [clause[-3:] for clause in english.parse(text).clauses()]
    words = [("who", "called", "me "), ("nurse", "changed", "dose"), (None, "left", None)]
    assert offsets == [tuple(word and text.index(word) for word in row) for row in words]


def test_a_gold_tree_has_no_confidence_or_offsets():
    gold = tree("(S (NP We/PRP) (VP sold/VBD (NP cars/NNS)))")
    [clause] = gold.clauses()
    assert outline(clause) == "We|sold|sell|cars|"
    assert clause[-4:] == (None, None, None, None)


def test_other_tags_have_chunks_but_no_clauses():
    gold = tree("(IP (PP (NP 雨/N) が/P) 降る/VB2)")
    assert [chunk.text for chunk in gold.chunks()] == ["雨"]
    with pytest.raises(PartparseError, match="Universal Dependencies"):
        gold.clauses()
