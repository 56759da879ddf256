"""The commands of docs/repairing.md. PARTPARSE_REFRESH=1 also rewrites its quoted output."""

import os
import re

from partparse import Parser, read_sentences
from tests.conftest import CHECKOUT
from tests.support.manual import shell

PAGE = CHECKOUT / "docs/repairing.md"
COMMAND = re.compile(r"^\$ (.*)\n(?:(?!\$ |```).*\n)*", re.MULTILINE)


def phrases(rules):
    sentences = read_sentences(CHECKOUT / "tests/data/sample.txt")
    tokens = next(tokens for tokens in sentences if ("Japan", "NNP") in tokens)
    spans = Parser(rules).parse(tokens).spans()
    return {" ".join(word for word, _ in tokens[span.start : span.end]) for span in spans}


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
        return f"$ {match[1]}\n{done.stdout}".rstrip("\n") + "\n"

    page = COMMAND.sub(run, PAGE.read_text("utf-8"))
    if os.environ.get("PARTPARSE_REFRESH"):
        PAGE.write_text(page, "utf-8")

    assert "Japan next spring" in phrases("english"), "the page needs another wrong bracket"
    [ranking], [explanation] = outputs["rules"], outputs["explain"]
    assert "[NP Japan next spring]" in ranking
    assert re.search(r"my\.rules:\d+ ", ranking)[0] in explanation
    mended = phrases(tmp_path / "my.rules")
    assert {"Japan", "next spring"} <= mended and "Japan next spring" not in mended
    before, after = (map(float, re.findall(r"\d+\.\d\d", table)[:3]) for table in outputs["eval"])
    assert all(old < new for old, new in zip(before, after, strict=True))
    assert "Japan" in (tmp_path / "report.html").read_text("utf-8")
