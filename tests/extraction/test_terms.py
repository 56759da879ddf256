import csv
from pathlib import Path
from xml.etree import ElementTree

import pytest
from scipy.stats import chi2_contingency

import partparse
from partparse.extraction.term_counts import log_likelihood
from tests.conftest import CHECKOUT
from tests.helpers.phrases import failure, objects, run

pytestmark = pytest.mark.usefixtures("folder")
REVIEWS = CHECKOUT / "tests/data/reviews.csv"
TERMS = f"terms {REVIEWS} --field text"


def column(name):
    with REVIEWS.open(encoding="utf-8") as file:
        return [row[name] for row in csv.DictReader(file)]


def test_the_top_terms_of_reviews():
    assert [tuple(row.values())[:3] for row in objects(f"{TERMS} --top 3")] == [
        ("battery", 8, 8),
        ("customer service", 5, 5),
        ("screen", 5, 5),
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Bad battery.", ["battery", "bad battery"]),
        ("I love my two knives.", ["knife"]),
        ("The phone's batteries died.", ["battery"]),
        ("Rude customer service.", ["customer service", "rude customer service"]),
        ("We flew to New York with someone.", ["New York"]),
        ("It crashes on iOS.", ["iOS"]),
    ],
)
def test_the_terms_of_a_text(text, expected):
    assert [row.term for row in partparse.terms([text])] == expected


def test_counts_records_and_wordings():
    texts = ["The cables broke. My cable is short. I hate the cables.", None, "Cables break."]
    assert partparse.terms(iter(texts)) == [("cable", 4, 2, "cables | cable | Cables")]


def test_records_that_share_an_id_count_apart():
    Path("a.csv").write_text("id,text\n1,The lid broke.\n1,The lid leaks.\n")
    assert objects("terms a.csv --field text --id id")[0]["records"] == 2


def test_typical_terms_are_those_that_the_rest_lacks():
    texts = ["The lid broke in the box.", "The lid leaks.", "I love the colour of the box."]
    rows = partparse.terms(texts, by=[10, 10, 9])
    assert [row[:3] for row in rows] == [(9, "colour", 1), (9, "box", 1), (10, "lid", 2)]
    with pytest.raises(partparse.PartparseError, match="a value for each text"):
        partparse.terms(texts, by=[1])


@pytest.mark.parametrize("counts", [(10, 100, 10, 900), (3, 7, 0, 20), (1, 50, 9, 60)])
def test_keyness_is_the_log_likelihood_ratio(counts):
    count, size, other, other_size = counts
    table = [[count, size - count], [other, other_size - other]]
    expected = chi2_contingency(table, correction=False, lambda_="log-likelihood").statistic
    sign = 1 if count / size > other / other_size else -1
    assert log_likelihood(*counts) == pytest.approx(sign * expected)


def test_python_and_jobs_give_what_the_command_gives():
    typical = partparse.terms(column("text"), by=column("stars"), top=2)
    assert objects(f"{TERMS} --by stars --top 2") == [row._asdict() for row in typical] != []
    assert objects(f"{TERMS} -j 2") == [row._asdict() for row in partparse.terms(column("text"))]


def test_a_chart_shows_its_terms_as_text():
    Path("a.csv").write_text("shop,text\n<b>&,The lid broke.\nother,I love the colour.\n")
    assert run("terms a.csv --field text --by shop --plot a.svg").startswith("group\tterm\t")
    texts = [text.text for text in ElementTree.parse("a.svg").iterfind("{*}text")]
    assert {"shop: <b>&", "lid", "colour"} < set(texts)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("terms --by stars", "--by needs --field"),
        (f"{TERMS} --by rating", "stars"),
        (f"{TERMS} --plot a.png", "must end in .svg"),
        (f"{TERMS} --top 0", "--top"),
    ],
)
def test_misuse(command, message):
    assert message in failure(command, "")
