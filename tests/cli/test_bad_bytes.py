"""`--skip-bad` on a bad byte, in each kind of input that `parse` takes."""

import json

import pytest
from click.testing import CliRunner

from partparse.cli import partparse

TEXTS = ["The café opened.", "A BAD dog barked.", "It rained."]
ROWS = [{"id": number, "text": text} for number, text in enumerate(TEXTS)]
# The content, the flags that read it, and the line of the bad byte.
INPUTS = {
    "prose": (" ".join(TEXTS).replace("A BAD", "A\nBAD"), "--raw", 2),
    "lines": ("\n".join(TEXTS), "--raw --lines", 2),
    "tokenized": ("\n".join(TEXTS).replace(".", " ."), "--raw --tokenized", 2),
    "tsv": ("text\tn\n" + "".join(f"{text}\t1\n" for text in TEXTS), "--raw --field text", 3),
    "csv": ("n,text\n" + "".join(f'1,"{text}\n"\n' for text in TEXTS), "--raw --field text", 4),
    "jsonl": ("\n".join(json.dumps(r, ensure_ascii=False) for r in ROWS), "--raw --field text", 2),
    "objects": (json.dumps(ROWS, ensure_ascii=False), "--raw", 1),
    "strings": (json.dumps(TEXTS, ensure_ascii=False, indent=1), "--raw", 3),
}


def run(command, data, folder):
    (folder / "input").write_bytes(data)
    return CliRunner().invoke(partparse, [*command.split(), "input"])


def sentences(result):
    rows = map(json.loads, result.stdout.splitlines())
    return [[(t["word"], t["start_char"]) for t in row["tokens"]] for row in rows]


@pytest.mark.parametrize("kind", INPUTS)
def test_raw_text_and_tables(kind, folder, caplog):
    text, flags, line = INPUTS[kind]
    command, damaged = f"parse --format json {flags}", text.encode().replace(b"BAD", b"B\xffD")
    first, _, last = sentences(run(command, text.encode(), folder))
    assert sentences(run(f"{command} --skip-bad", damaged, folder)) == [first, last]
    assert caplog.text.count("skipping") == caplog.text.count(f"skipping input:{line}: ") == 1
    assert run(command, damaged, folder).exception.line == line


@pytest.mark.parametrize(
    ("kind", "old", "new"),
    [
        ("csv", b'"A', b"\xffA"),
        ("csv", b'barked.\n"', b'barked.\n"\xff'),
        ("objects", b'barked."', b"barked.\xff"),
        ("objects", b'{"id": 1', b'\xff"id": 1'),
        ("strings", b'barked."', b"barked.\xff"),
    ],
)
def test_a_bad_byte_in_the_place_of_a_quote_or_brace(kind, old, new, folder):
    text, flags, _ = INPUTS[kind]
    result = run(f"parse --format json --skip-bad {flags}", text.encode().replace(old, new), folder)
    assert [words[0][0] for words in sentences(result)] == ["The", "It"]


def test_parquet(folder, caplog):
    arrow, parquet = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    texts = arrow.array([text.encode().replace(b"BAD", b"\xff") for text in TEXTS])
    parquet.write_table(arrow.table({"text": texts.view(arrow.string())}), "table")
    result = run(
        "parse --format json --skip-bad --field text", (folder / "table").read_bytes(), folder
    )
    assert [words[0][0] for words in sentences(result)] == ["The", "It"]
    assert "input:2: " in caplog.text


def test_tagged_text_and_its_scores(folder, write_rules, caplog):
    rules = write_rules("DT NN -> NP")
    data = "un/DT café/NN\nb?/DT c/NN\nd/DT e/NN\n".encode().replace(b"?", b"\xe9")
    trees = run(f"parse --rules {rules} --skip-bad", data, folder).stdout
    assert trees == "(TOP (NP (DT un) (NN café)))\n(TOP (NP (DT d) (NN e)))\n"
    assert "input:2: " in caplog.text
    gold = trees.replace("\n", "\n(TOP (NP (DT b) (NN c)))\n", 1).encode()
    (folder / "gold").write_bytes(gold)
    result = run("eval --skip-bad --json gold", gold.replace(b"DT b", b"DT \xe9"), folder)
    assert json.loads(result.stdout)["failed"] == 1
