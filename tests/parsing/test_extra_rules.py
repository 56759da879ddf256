"""Files of people's rules over a grammar."""

import pickle
import re
from random import Random

import pytest

from partparse import InputError, Parser, PartparseError, TextParser, read_sentences
from partparse.formats.readers.tagged import split_slash
from partparse.parsing import loading
from tests.conftest import CHECKOUT
from tests.helpers.manual import blocks

GUIDED = CHECKOUT / "tests/data/v2/grammar.rules"
SENTENCES = list(read_sentences(CHECKOUT / "tests/data/sample.txt"))
LEARNED = """tags IN DT JJ NN NNP CD VBD
class NN+ NN NNP
head PP first IN
| NN+ | -> NP  {9 of 10, error 1%}
IN NP -> PP  {9 of 10, error 1%}
VBD PP[word=on] -> VP  {9 of 10, error 1%}"""
TEXT = "met/VBD on/IN May/NNP 3/CD"


@pytest.fixture
def extra(tmp_path):
    def write(text, name="my.rules"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


def outline(parser, text=TEXT):
    tree = parser.parse(map(split_slash, text.split()))
    return re.sub(r"\([^ ()]+ ([^ ()]+)\)", r"\1", str(tree))[5:-1]


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("# nothing", "(VP met (PP on (NP May))) 3"),
        ("NNP CD -> NP", "(VP met (PP on (NP May 3)))"),
        ("NNP CD -> DATE=NP", "(VP met (PP on (DATE May 3)))"),
        ("NNP CD -> DATE=NNP", "(VP met (PP on (NP (DATE May 3))))"),
        ("NNP CD -> DATE=DATE", "met on (DATE May 3)"),
        ("CD CD -> DATE=NP\nNNP CD -> DATE", "(VP met (PP on (DATE May 3)))"),
        ("NNP{+} -> NAME", "(VP met (PP on (NP (NAME May)))) 3"),
        ("IN NNP CD{?} -> (TIME=PP IN (NP NNP CD))", "(VP met (TIME on (NP May 3)))"),
        ("NNP CD -> DATE=NP\nIN NP -> X\nIN DATE -> Y=Y", "met (Y on (DATE May 3))"),
        ("NP CD -> (NP *NP CD)", "(VP met (PP on (NP May 3)))"),
        ("| IN NP | CD -> null", "met on (NP May) 3"),
        ("| IN NP | NN -> null", "(VP met (PP on (NP May))) 3"),
        ("VBD _{+} -> null", "met (PP on (NP May)) 3"),
        ("NNP CD -> NP  {1 of 9, error 90%}", "(VP met (PP on (NP May 3)))"),
    ],
)
def test_learned_rules_go_on_from_extra_rules(write_rules, extra, rules, expected):
    assert outline(Parser(write_rules(LEARNED), extra_rules=extra(rules))) == expected


def test_a_null_rule_lapses_when_its_context_changes(write_rules, extra):
    rules = write_rules(LEARNED + "\nCD -> QP  {1 of 2, error 50%}\ntiers 10")
    parser = Parser(rules, extra_rules=extra("| IN NP | CD -> null"))
    assert outline(parser) == "(VP met (PP on (NP May))) (QP 3)"


def test_only_version_2_lets_a_new_label_count_as_its_head(write_rules):
    path = write_rules(LEARNED + "\nNNP -> NAME")
    assert outline(Parser(path)) == "met on (NAME May) 3"
    path.write_text(path.read_text().replace("rules 1", "rules 2"))
    assert outline(Parser(path)) == "(VP met (PP on (NP (NAME May)))) 3"


def test_a_guided_grammar_builds_as_much_above_a_label_that_counts_as_its_own(extra):
    def spans(label):
        parser = Parser(GUIDED, extra_rules=extra(f"| DT JJ{{*}} NN | IN/VBD/. -> {label}"))
        return [span[:4] for tree in parser.parse_many(SENTENCES) for span in tree.spans()]

    renamed = [(label.replace("TERM", "NP"), *rest) for label, *rest in spans("TERM=NP")]
    assert renamed == spans("NP") != spans("TERM=NP")


def test_rules_that_never_match_change_nothing(extra):
    parser = Parser(GUIDED, extra_rules=extra("NN[word=zzz] NN.*{+} -> NEW\nUH UH -> null"))
    for before, sentence in zip(Parser(GUIDED).parse_many(SENTENCES), SENTENCES, strict=True):
        assert parser.parse(sentence).spans() == before.spans()


def test_files_fire_in_order_and_each_bracket_knows_its_own(write_rules, extra):
    files = [extra("\nNNP CD{+} -> DATE=NP", "a"), extra("NNP CD{+} -> X\n\nIN DATE -> PP", "b")]
    parser = pickle.loads(pickle.dumps(Parser(write_rules(LEARNED), extra_rules=files)))
    spans = pickle.loads(pickle.dumps(parser.parse(map(split_slash, TEXT.split())).spans()))
    places = [(getattr(span.rule, "file", None), span.rule) for span in spans]
    assert places == [(None, 7), (str(files[1]), 3), (str(files[0]), 2)]


def test_an_edit_takes_effect_without_compiling_the_grammar(extra, monkeypatch):
    Parser(GUIDED)
    monkeypatch.delattr(loading, "compile_text")
    for label in "AB":
        assert f"({label} May 3)" in outline(
            Parser(GUIDED, extra_rules=extra(f"NNP CD -> {label}"))
        )


@pytest.mark.parametrize("rules", ["english", "none"])
def test_raw_text(extra, rules):
    parser = TextParser(rules, extra_rules=[extra("DT{?} JJ{*} NN[word=cat] -> PET")])
    [parse] = parser.parse("We saw the old cat.")
    assert ("PET", 2, 5, 1.0) in [span[:4] for span in parse.spans()]


@pytest.mark.parametrize(
    ("rules", "warning"),
    [
        ("IN Np -> PP", "never fire: Np is not a tag, and no rule builds it; did you mean NP?"),
        ("VDB NP -> VP", "did you mean VBD?"),
        ("NP[tag=NNX] CD -> NP", "no such tag; did you mean NN"),
        ("VB.? NP -> VP", "did you mean VB.*?"),
        ("DT? NN -> NP", "did you mean DT{?}?"),
        ("DT{?} JX.*{+} -> NP", "never fire: JX.* is not a tag"),
        ("Dt{?} NN -> NP", "a part of this rule matches nothing: Dt is not a tag"),
        ("NN/NPN CD -> NP", "did you mean NNP?"),
        ("NN CD -> Np", "builds the new label Np; did you mean NP?"),
        ("NN CD -> DATE=Pp", "no learned rule knows; did you mean PP?"),
        ("IN NP -> X\nIN[word=of] NP -> Y", "shadowed: line 1 takes all its cases"),
        ("NN.*{+} -> X\nDT JJ{*} NN -> Y", "shadowed: line 1 takes its elements first"),
        ("DT NN{+} -> null\nDT NN{2,} -> Y", "shadowed: line 1 forbids all its cases"),
    ],
)
def test_a_rule_that_cannot_fire_gets_a_warning(write_rules, extra, caplog, rules, warning):
    path = extra(rules)
    Parser(write_rules(LEARNED), extra_rules=path)
    [message] = caplog.messages
    assert message.startswith(f"{path}:{rules.count(chr(10)) + 1}: ") and warning in message


@pytest.mark.parametrize("version", "12")
def test_so_does_one_in_the_rule_file_each_time(tmp_path, caplog, version):
    path = tmp_path / "x"
    path.write_text(f"partparse rules {version}\nIN Np -> PP\n{LEARNED}\nend\n#{'.' * 60_000}")
    assert Parser(path).theta == Parser(path).theta
    assert [message.startswith(f"{path}:2: ") for message in caplog.messages] == [True, True]


def test_sound_rules_get_none(write_rules, extra, caplog):
    rules = "NNP CD -> DATE\nIN DATE -> PP\nNP{+} -> NP\nIN NP -> PP\nDT NN -> A\nDT NN NN -> B"
    Parser(write_rules(LEARNED), extra_rules=extra(rules))
    for example in (*blocks("docs/rules.md", "extra"), *blocks("docs/rules.md", "chunks")):
        Parser("english", extra_rules=extra(example))
    assert not caplog.messages


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("^NP: {<DT>?<NN>}", "NLTK's notation"),
        ("^partparse rules 2", "no header"),
        ("IN NP^->PP", "spaces around its arrow"),
        ("IN NP ->^", "expected null"),
        ("NN NN^{x} -> X", "a repeat is {?}"),
        ("NN^{3,2} -> X", "a repeat is {?}"),
        ("NN{+}^{+} -> X", "must follow an element"),
        ("(NN{9})^{9} -> X", "from 1 to 32 elements"),
        ("DT ^(NN -> X", "never closed"),
        ("JJ^{*} | NN | -> X", "only in the substring"),
        ("학교 IN[word=of ^wrd=of] -> X", "unknown attribute wrd"),
        ("NN ^<edge> -> X", "cannot stand in a substring"),
        ("NN NP NN -> (X NN ^NN NP)", "has NN where the substring has NP"),
        ("(CC NN){+} -> ^(X CC (NP NN))", "one flat phrase"),
    ],
)
def test_a_fault_gets_file_line_caret_and_cause(extra, line, cause):
    path = extra(f"# a comment\n{line.replace('^', '')}")
    with pytest.raises(InputError) as caught:
        Parser("none", extra_rules=path)
    first, excerpt, caret = str(caught.value).split("\n")
    assert first.startswith(f"{path}:2: ") and cause in first
    assert excerpt.strip() == line.replace("^", "")
    assert len(caret) - 5 == line.index("^") + 2 * ("학교" in line)


@pytest.mark.parametrize("given", ["missing.rules", ".", "-", "DT NN -> NP", 5, [None]])
def test_what_is_no_file_is_refused(given):
    with pytest.raises(PartparseError, match="extra rules"):
        Parser("none", extra_rules=given)


def test_scrambled_rules_load_or_are_refused(extra):
    random, loaded = Random(0), 0
    notation = '( ) {+} {?} {2} | -> null [word!=a] X=NN *NN .* "" <edge> { " ? /'
    pieces = f"NN NN NN DT X _ {notation}".split()
    for _ in range(800):
        left, right = (random.choices(pieces, k=random.randint(1, n)) for n in (5, 2))
        try:
            parser = Parser("none", extra_rules=extra(" ".join([*left, "->", *right])))
        except InputError as error:
            assert str(error).endswith("^")
            continue
        loaded += len(parser.parse(SENTENCES[0]).tokens()) == len(SENTENCES[0])
    assert loaded > 5
