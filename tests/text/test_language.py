from pathlib import Path

import pytest

from tests.helpers.phrases import EVERY_GUESS, run

pytestmark = pytest.mark.usefixtures("folder")

WARNING = "not seem to be in the grammar's language"
GERMAN = "Der Akku ist nach zwei Wochen kaputt gegangen und der Kundendienst antwortet nicht.\n"


@pytest.mark.parametrize(
    "text",
    [
        GERMAN,
        "La batería dura muy poco y el servicio al cliente nunca responde.",
        "Le livreur est arrivé très tard et le colis était déjà ouvert, je suis déçu.",
        "Я купил этот телефон вчера, и он уже не работает.",
        "बैटरी एक हफ़्ते में ख़राब हो गई और कोई जवाब नहीं मिला।",
    ],
)
def test_another_language_is_noticed(text, caplog):
    run("phrases -r english", text)
    assert WARNING in caplog.text


@pytest.mark.parametrize(
    "text",
    [
        "gr8 fone luv it\nmeh\nsooo gud thx\nworks ok",
        "Priya Raghunathan, Wojciech Szczęsny, Ludwig van der Rohe, Nguyen Thi Minh",
        "kubectl apply fails on nginx ingress, tls cert err in kube-proxy after helm upgrade",
        "Phosphorylated cofilin depolymerizes actin filaments in osteoclasts via calcineurin.",
        "We had coq au vin, foie gras and crème brûlée at the bistro.",
    ],
)
def test_odd_english_is_no_other_language(text, caplog):
    run("phrases --lines -r english", text)
    assert WARNING not in caplog.text


@pytest.mark.parametrize("command", ["phrases", "parse --raw", "explain --lines"])
def test_the_first_foreign_file_is_named_once(command, caplog):
    Path("a.txt").write_text("The board met in Paris, and it did not vote on the new plan.\n")
    Path("b.txt").write_text(GERMAN * 2)
    run(f"{command} a.txt b.txt b.txt {EVERY_GUESS}")
    assert [line[:5] for line in caplog.messages if WARNING in line] == ["b.txt"]
