"""The examples of the README and the docs work as written, in the order of their page."""

import re
import shutil

import pytest

from tests.conftest import CHECKOUT
from tests.helpers.manual import blocks, shell

SETS_UP = ("pip ", "make ", "git ", "scripts/")  # these need a network
WRITES_FILES = re.compile(r" > |--output-dir|partparse (convert|report|spell learn) .* -o ")
PAGES = ("usage", "formats", "scoring", "raw-text", "spelling")
KOREAN = """\
1\t비가\t비+가\tNOUN\tncn+jcs\t_\t2\tnsubj\t_\t_
2\t온다\t오+ㄴ다\tVERB\tpvg+ef\t_\t0\troot\t_\t_
"""


@pytest.fixture
def clone(tmp_path):
    """What the examples use of a clone, and stand-ins for the reader's own files."""
    for folder in ("treebank", "tests/data"):
        shutil.copytree(CHECKOUT / folder, tmp_path / folder)
    shutil.copytree(CHECKOUT / "treebank", tmp_path / "corpus")
    shutil.copy(CHECKOUT / "treebank/news.mrg", tmp_path / "train.mrg")
    shutil.copy(CHECKOUT / "tests/data/sample.txt", tmp_path / "dev.txt")
    for name in ("dev.mrg", "parsed.mrg"):
        shutil.copy(CHECKOUT / "tests/data/sample.mrg", tmp_path / name)
    (tmp_path / "ko.conllu").write_text(KOREAN, encoding="utf-8")
    return tmp_path


@pytest.mark.parametrize("page", ["README.md", *(f"docs/{name}.md" for name in PAGES)])
def test_commands(page, clone, sample_rules):
    lines = "".join(blocks(page, "sh")).splitlines()
    commands = [line for line in lines if not line.startswith(SETS_UP)]
    assert commands
    for line in commands:
        is_learned = page != "README.md" or "rules/grammar.rules" in line  # half-way, in the README
        if is_learned and not (clone / "rules").exists():
            (clone / "rules").mkdir()
            shutil.copy(sample_rules, clone / "rules/grammar.rules")
        output = shell(line, clone).stdout
        assert output or WRITES_FILES.search(line), line


@pytest.mark.parametrize("page", ["README.md", "docs/usage.md"])
def test_python(page, clone, monkeypatch, capsys):
    monkeypatch.chdir(clone)
    [code] = blocks(page, "python")
    exec(code, {})
    assert "NP 0 2 " in capsys.readouterr().out


def transcript(block):
    return block.removeprefix("$ ").split("\n", 1)


@pytest.mark.parametrize("block", blocks("README.md", "console"), ids=lambda block: block[:20])
def test_the_readme_quotes_real_output(clone, block):
    command, output = transcript(block)
    estimate = re.compile(r"(?m)^expect .*")  # its last digits depend on the machine's BLAS
    assert estimate.sub("", shell(command, clone).stdout) == estimate.sub("", output)


def test_the_method_quotes_real_output(clone):
    command, output = transcript(blocks("docs/method.md", "console")[0])
    assert output.strip("…\n") in shell(command, clone).stdout


def test_the_picture_is_of_the_parse_above_it(clone):
    command, _ = transcript(blocks("README.md", "console")[-1])
    drawn = re.compile(r">([^<>\n]+)</text>")
    picture = (CHECKOUT / "docs/parse.svg").read_text("utf-8")
    fresh = shell(f"{command} --format svg", clone).stdout
    assert drawn.findall(fresh) == drawn.findall(picture) != []


def test_links_lead_to_files_and_headings():
    for page in (*CHECKOUT.glob("*.md"), *CHECKOUT.glob("docs/*.md")):
        for target, anchor in re.findall(
            r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")
        ):
            path = page.parent / (target or page.name)
            assert path.exists(), (page.name, target)
            if anchor:
                headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
                anchors = [
                    re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings
                ]
                assert anchor in anchors, (page.name, target, anchor)
