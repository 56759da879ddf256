"""docs/repairing.md quotes the real output of its commands. PARTPARSE_REFRESH=1 rewrites it."""

import os
import re
from collections import defaultdict
from pathlib import Path

import partparse
from tests.conftest import CHECKOUT
from tests.helpers.manual import shell

PAGE = CHECKOUT / "docs/repairing.md"
COMMAND_AND_OUTPUT = re.compile(r"^\$ (?P<command>.*)\n(?:(?!\$ |```).*\n)*", re.MULTILINE)


def test_the_page_quotes_real_output_and_its_repair_works(tmp_path, monkeypatch):
    # `explain` prints the bundled grammar's path, and shortens it only if it is long. Importing
    # the package through a link gives it a known, long path, wherever it is installed.
    (tmp_path / "partparse").symlink_to(Path(partparse.__file__).parent)
    (tmp_path / "tests").symlink_to(CHECKOUT / "tests")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    outputs = defaultdict(list)  # by subcommand

    def run(match):
        command = match["command"]
        done = shell(command, tmp_path)
        assert "error" not in done.stderr, (command, done.stderr)
        output = done.stdout.replace(f"{tmp_path}/", "")
        for subcommand in re.findall(r"partparse (\w+)", command):
            outputs[subcommand].append(output)
        return f"$ {command}\n{output}".rstrip("\n") + "\n"

    real = COMMAND_AND_OUTPUT.sub(run, PAGE.read_text("utf-8"))
    if os.environ.get("PARTPARSE_REFRESH"):
        PAGE.write_text(real, "utf-8")
    quoted = PAGE.read_text("utf-8")
    assert quoted.splitlines() == real.splitlines(), "PARTPARSE_REFRESH=1 renews the page"

    # The page's prose must stay true of a refreshed output too.
    wrong, _, mended = outputs["parse"]
    assert "(NP (NNP Wednesday))" not in wrong, "the page needs another wrong bracket"
    assert "(NP (NNP Garcia)) (NP (NNP Wednesday))" in mended
    assert "| NNP[word=wednesday] | -> (NP NNP)" in outputs["explain"][0]
    broad, narrow = outputs["diff"]
    assert re.search(r"\+ broken .*\[NP Monday\] morning", broad)
    assert "+ mended" in narrow and "+ broken" not in narrow
    assert re.search(r"^F1 .* \+\d*[1-9]", narrow, re.MULTILINE)
    assert "my.rules:1" in (tmp_path / "report.html").read_text("utf-8")
