"""The report in headless Chromium."""

import shutil
from pathlib import Path

import pytest

from partparse import Parser, evaluate, read_trees
from partparse.report.page import render_page

FLAGS = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]
ODD = ["<script>window.ran=1</script>", "</script>", "<!--", "<img/src=x>", "&amp;", "$data"]
RULES = f"""partparse rules 1
theta 20
V/P | N | -> NP  {{9 of 10, error 2%}}
P NP -> PP  {{9 of 10, error 5%}}
V | NP PP[first_word=with/into] | -> NP  {{7 of 10, error 15%}}
V NP -> VP  {{6 of 10, error 40%}}
| <b>[word="{ODD[0]}"] | -> <i>
tiers 10 20
end
"""
GOLD = [
    "(S (N I) (VP (V saw) (NP (N it)) (PP (P with) (NP (N glee)))))",
    "(IP (N 猫) (V 見) (NP (N 魚)))",
    "(<i> " + " ".join(f"(<b> {word})" for word in ODD) + ")",
    *(f"(PP (P on) (NP (N day{number})))" for number in range(12)),
]


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if not path:
        pytest.skip("needs Chromium on PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


@pytest.fixture(scope="module")
def report(tmp_path_factory, make_audit):
    folder = tmp_path_factory.mktemp("page")
    (folder / "<u>.rules").write_text(RULES, "utf-8")
    (folder / "gold.mrg").write_text("\n".join(GOLD), "utf-8")
    audit = make_audit(folder / "<u>.rules", folder / "gold.mrg")
    (folder / "report.html").write_text(render_page(audit, "</title><u>", 500), "utf-8")
    return folder / "report.html"


@pytest.fixture(scope="module")
def tab(browser):
    return browser.new_page()


@pytest.fixture
def page(tab, report):
    """The open report. It must not fail, nor ask for any other file."""
    faults = []
    listeners = {
        "pageerror": lambda error: faults.append(error),
        "console": lambda message: faults.append(message.text),
        "request": lambda request: request.url.endswith("report.html") or faults.append(request),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)
    tab.set_viewport_size({"width": 1200, "height": 800})
    tab.goto(report.as_uri())
    yield tab
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert faults == []


def labels(page, selector):
    return page.locator("article").first.locator(f"{selector} text").all_text_contents()


def numbers(page):
    return [text.split()[0] for text in page.locator("article .note").all_text_contents()]


def test_wrong_missing_and_dissolved_brackets_are_marked(page):
    assert labels(page, ".wrong") == ["NP"]
    assert labels(page, ".missing") == ["S", "VP"]
    assert labels(page, ".dissolved") == ["VP"]
    assert labels(page, ".parsed.right") == labels(page, ".gold.right") == ["NP", "PP", "NP"]


def test_the_slider_dissolves_brackets(page):
    branches = page.locator("article .edges").nth(1)
    before, dot = branches.get_attribute("d"), page.get_attribute("#curve .dot", "cx")
    page.fill("#theta", "14")
    assert (labels(page, ".wrong"), labels(page, ".dissolved")) == ([], ["VP", "NP"])
    assert len(branches.get_attribute("d")) < len(before)
    page.press("#theta", "End")
    assert page.text_content("#theta-value") == "100"
    assert (labels(page, ".missing"), labels(page, ".dissolved")) == (["S"], [])
    assert float(page.get_attribute("#curve .dot", "cx")) > float(dot)
    page.click("#reset")
    assert branches.get_attribute("d") == before


def test_the_figures_are_those_of_eval(page, sample_rules, make_audit, tmp_path):
    gold = Path(__file__).parents[1] / "data/sample.mrg"
    html = render_page(make_audit(sample_rules, gold, 11), "sample.mrg", 5)
    (tmp_path / "report.html").write_text(html, "utf-8")
    page.goto((tmp_path / "report.html").as_uri())
    assert "5 of a sample of 5 from 25 sentences" in page.text_content("#count")
    assert "chosen θ = 11" in page.text_content("#curve")
    assert page.locator("#calibration .dot").count() > 1
    for theta in (3, 11, 60):
        sentences = (tree.tokens() for tree in read_trees(gold))
        score = evaluate(gold, Parser(sample_rules, theta).parse_many(sentences))
        page.fill("#theta", str(theta))
        shown = [float(text) for text in page.locator("#figures dd").all_text_contents()]
        figures = [score.precision, score.recall, score.f1, score.complete_trees]
        assert shown == pytest.approx(figures, abs=0.006)
        label, *row = page.locator("#labels tr").first.locator("td").all_text_contents()
        counts = score.labels[label]
        figures = [counts.gold, counts.test, counts.precision, counts.recall, counts.f1]
        assert list(map(float, row)) == pytest.approx(figures, abs=0.06)


def test_search(page):
    assert len(numbers(page)) == 10
    page.click("#more")
    assert len(numbers(page)) == len(GOLD)
    assert page.is_hidden("#more")
    for text, found in {"IT with": ["#1"], "猫見": ["#2"], "#7": ["#7"], "(": []}.items():
        page.fill("#search", text)
        assert numbers(page) == found
    page.fill("#search", "ith gl")
    assert page.locator("mark").all_text_contents() == ["with", "glee"]


def test_the_filter_follows_the_slider(page):
    page.select_option("#show", "wrong")
    assert numbers(page) == ["#1", "#3"]
    page.fill("#theta", "50")
    assert numbers(page) == ["#1", "#2", "#3"]


def test_a_bracket_leads_to_its_rule_and_the_rule_to_its_sentences(page):
    page.locator(".bracket.wrong").first.click()
    story = page.text_content("#details")
    assert "<u>.rules:5 V | NP PP[first_word=with/into] | -> (NP NP PP) {7 of 10" in story
    assert "“with glee” has first_word=with" in story
    assert "confidence is 85%" in story
    page.click("#details .place")
    assert numbers(page) == ["#1"]
    assert labels(page, ".sought") == ["NP"]
    page.locator(".gold.missing").nth(1).click()
    assert "θ = 20 dissolves it" in page.text_content("#details")
    assert "<u>.rules:6" in page.text_content("#details")


def test_the_worst_rules_lead_to_their_errors(page):
    assert page.locator("#rules .place").all_text_contents() == ["<u>.rules:5", "<u>.rules:7"]
    page.locator("#rules .place").last.click()
    assert numbers(page) == ["#3"]
    page.check("[value=blocked]")
    assert "No rule has such errors" in page.text_content("#rules")


def test_the_keyboard_reaches_every_bracket(page):
    page.focus("#show")
    seen = []
    for key in ("Tab", "ArrowDown", "ArrowDown", "ArrowLeft", "ArrowUp"):
        page.keyboard.press(key)
        seen.append(page.get_attribute(":focus", "aria-label"))
    assert seen == [
        "parsed VP saw it with glee, dissolved",
        "parsed NP it with glee, wrong",
        "parsed NP it, right",
        "gold NP it, right",
        "gold VP saw it with glee, missing",
    ]
    page.keyboard.press("Enter")
    assert page.text_content(":focus") == "<u>.rules:6"
    page.keyboard.press("Escape")
    assert page.is_hidden("#inspector")
    page.keyboard.press("Tab")
    assert "見" in page.get_attribute(":focus", "aria-label")


def test_markup_in_words_labels_rules_and_names_stays_text(page):
    page.fill("#search", "</script>")
    assert page.locator(".word").all_text_contents() == ODD
    page.click(".parsed")
    for place in ("#details", "#rules", "article h3"):
        assert ODD[0] in page.text_content(place)
    assert "<i>" in page.text_content("#labels")
    assert "</title><u>" in page.title()
    assert page.locator("script").count() == 2
    assert page.locator("img, i, u").count() == 0


def test_a_narrow_window_does_not_scroll_sideways(page):
    page.set_viewport_size({"width": 340, "height": 700})
    page.locator(".bracket.wrong").first.click()
    assert page.locator("html").evaluate("root => root.scrollWidth <= root.clientWidth")


def test_a_grammar_that_builds_nothing(page, write_rules, make_audit, tmp_path):
    (tmp_path / "gold.mrg").write_text(GOLD[0])
    audit = make_audit(write_rules("N -> null"), tmp_path / "gold.mrg")
    (tmp_path / "report.html").write_text(render_page(audit, "gold.mrg", 1), "utf-8")
    page.goto((tmp_path / "report.html").as_uri())
    assert "never reaches" in page.text_content("#curve-note")
    page.locator(".missing.bracket").first.click()
    assert "No rule built this phrase" in page.text_content("#details")
