"""The commands of docs/repairing.md. PARTPARSE_REFRESH=1 also rewrites its quoted output."""

import os
import re

from tests.conftest import CHECKOUT
from tests.helpers.manual import shell

PAGE = CHECKOUT / "docs/repairing.md"
COMMAND = re.compile(r"^\$ (.*)\n(?:(?!\$ |```).*\n)*", re.MULTILINE)


def test_the_repair_mends_the_bracket_and_raises_the_score(tmp_path):
    for folder in ("partparse", "tests"):
        (tmp_path / folder).symlink_to(CHECKOUT / folder)
    outputs = {}

    def run(match):
        # No pipefail: `head` may close the pipe, and a failed command says "error".
        done = shell(f"set +o pipefail; {match[1]}", tmp_path)
        assert "error" not in done.stderr, (match[1], done.stderr)
        for verb in re.findall(r"partparse (\w+)", match[1]):
            outputs.setdefault(verb, []).append(done.stdout)
        return f"$ {match[1]}\n{done.stdout}".replace(f"{CHECKOUT}/", "").rstrip("\n") + "\n"

    page = COMMAND.sub(run, PAGE.read_text("utf-8"))
    if os.environ.get("PARTPARSE_REFRESH"):
        PAGE.write_text(page, "utf-8")

    wrong, _, mended = outputs["parse"]
    assert "(NP (NNP Wednesday))" not in wrong, "the page needs another wrong bracket"
    assert "(NP (NNP Garcia)) (NP (NNP Wednesday))" in mended
    assert "| NNP[word=wednesday] | -> (NP NNP)" in outputs["explain"][0]
    broad, narrow = outputs["diff"]
    assert re.search(r"\+ broken .*\[NP Monday\] morning", broad)
    assert "+ mended" in narrow and "+ broken" not in narrow
    assert re.search(r"^F1 .* \+\d*[1-9]", narrow, re.MULTILINE)
    assert "my.rules:1" in (tmp_path / "report.html").read_text("utf-8")
