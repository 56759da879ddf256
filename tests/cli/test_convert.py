import json

import pytest
from click.testing import CliRunner

from partparse import InputError
from partparse.cli.convert import command

TREE = "( (CAPTION (S (NP-SBJ (NN rain)) (VP (VBD fell)))) (. .) )\n"


def convert(*arguments, input=TREE):
    return CliRunner().invoke(command, list(map(str, arguments)), input, catch_exceptions=False)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("", "(TOP (CAPTION (S (NP (NN rain)) (VP (VBD fell)))) (. .))\n"),
        ("--to tagged", "rain/NN fell/VBD ./.\n"),
        ("--to iob -", "rain NN B-NP\nfell VBD B-VP\n. . O\n\n"),
        (
            "--keep-function-tags --drop-label CAPTION,S --drop-label VP",
            "(TOP (NP-SBJ (NN rain)) (VBD fell) (. .))\n",
        ),
        ("--separator P", "(TOP (CA (S (N (NN rain)) (V (VBD fell)))) (. .))\n"),
    ],
)
def test_formats_and_options(arguments, expected):
    assert convert(*arguments.split()).stdout == expected


def test_tagged_text_gives_flat_trees():
    assert convert(input="(/( a/DT\n").stdout == "(TOP (-LRB- -LRB-) (DT a))\n"
    assert json.loads(convert("--to", "json", input="a_DT").stdout)["spans"] == []


def test_format_and_encoding_can_be_named():
    result = convert("--from", "underscore", "--encoding", "cp1251", input="я/A_B".encode("cp1251"))
    assert result.stdout == "(TOP (B я/A))\n"
    assert convert("--encoding", "klingon").exit_code == 2


def test_the_output_file_is_replaced_only_on_success(tmp_path):
    output = tmp_path / "out.txt"
    convert("--to", "tagged", "-o", output)
    with pytest.raises(InputError, match="<stdin>:2: "):
        convert("-o", output, input=TREE + "(S (VP")
    assert output.read_text() == "rain/NN fell/VBD ./.\n"


def test_a_sentence_that_cannot_be_written_is_named_or_skipped():
    text = "(X (N a))\n(X (S/NP b))\n(X (N c))\n"
    with pytest.raises(InputError, match="<stdin>:2: the tag 'S/NP'"):
        convert("--to", "tagged", input=text)
    assert convert("--to", "tagged", "--skip-bad", input=text).stdout == "a/N\nc/N\n"


def test_empty_input():
    with pytest.raises(InputError, match="<stdin>: no sentences found"):
        convert(input="")
