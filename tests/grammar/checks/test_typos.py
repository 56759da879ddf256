"""A typing mistake in a user's rule gets a message that names it."""

import pytest

from partparse import InputError, Parser

LEARNED = """tags DT JJ JJR NN NNS NNP CD IN POS PRP
class JJ+ JJ JJR
DT NN -> NP  {9 of 10, error 1%}
IN NP -> PP  {9 of 10, error 1%}"""


@pytest.fixture
def messages(write_rules, tmp_path, caplog):
    def load(text):
        (tmp_path / "x").write_text(text, encoding="utf-8")
        try:
            Parser(write_rules(LEARNED), extra_rules=tmp_path / "x")
        except InputError as error:
            return [str(error)]
        return caplog.messages

    return load


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("NNP[word=march,april] CD -> DATE", "by a slash: word=march/april"),
        ("NNP[word=march|april] CD -> DATE", "by a slash"),
        ("NNP[word=march, april] CD -> DATE", "by a slash"),
        ("NNP[word=march, length=1] -> X", "the , becomes part of"),
        ("DT NN,NNS -> X", "alternatives are written NN/NNS"),
        ("NNP[word=mar.*] CD -> DATE", "works only on tags and labels"),
        ("NN[word=*ing] -> X", "write suffix=ing"),
        ("NN[suffix=-ing] -> X", "write suffix=ing"),
        ("NNP[word='march'] CD -> DATE", "the quotes too; write word=march"),
        ("NNP[word=“march”] CD -> DATE", "the quotes too; write word=march"),
        ("NNP [word=march] CD -> DATE", "two elements; write NNP[word=march]"),
        ("IN [word=of] NP -> PP", "two elements; write IN[word=of]"),
        ("NN{+}[word=x] -> X", "conditions come before the repeat"),
        ("NNP(word=march) -> X", "in square brackets"),
        ("NNP[march] -> X", "as in [word=march]"),
        ("NNP[pos=NN] -> X", "did you mean tag?"),
        ("NNP[word=new york] -> X", "[word=new] [word=york]"),
        ("[word=don't] -> X", "two tokens; write [word=do] [word=n't]"),
        ("[word=$20] -> X", "two tokens; write [word=$] [word=20]"),
        ("CD[word=20%] -> X", "two tokens; write [word=20] [word=%]"),
        ('[word="new york"] -> X', "two tokens; write [word=new] [word=york]"),
        ('"New York" -> CITY', "is written [word=new] [word=york]"),
        ("NNP[word=[Mm]arch] -> X", "match in any letter case"),
        ("NNP[word={march,april}] -> X", "by a slash"),
        ('NNP[word="march","april"] -> X', "by a slash"),
        ("!DT NN -> X", "[label!=DT]"),
        ("DT NN -> !NP", "write -> null finally"),
        ("CD -> MONEY:NP", "write MONEY=NP"),
        ("CD -> NP=MONEY", "the new label comes first: MONEY=NP"),
        ("NP -> finally null", "at the very end"),
        ("NP -> null finally;", "leave out the ;"),
        ("DT JJ|NN|NNS -> X", "alternatives are written JJ/NN/NNS"),
        ("DT JJ+ NN -> NP", "not a repeat; write JJ{+}"),
        ("(DT) NN -> NP", "is written DT{?}"),
        ("DT, NN -> NP", "leave out the ,"),
        ("DT JJ NN -> NULL", "to build none, write null"),
        ("DT JJ NN -> NP;", "the ; becomes part of the label"),
        ("DT NN -> DATE = NP", "write DATE=NP"),
        ("DT NN -> NP // why", "a comment begins with #"),
        ("New York -> CITY", "a word is written [word=new]"),
        ("NP -> DT JJ NN", "what they form: DT JJ NN -> NP"),
        ("NP -> PRP", "what they form: PRP -> NP"),
        ("DT JJ NN -> (NP DT NN)", "leaves out JJ before NN"),
        ("finally DT NN -> NP", "stands at the end of a rule"),
        ("DT NN -> NP final", "ends in `finally`"),
        ("NP -> X finally\nX PP -> Y", "X is built only after this rule has had its turn"),
    ],
)
def test_the_real_mistake_is_named(messages, line, cause):
    [message] = messages(line)
    assert cause in message


@pytest.mark.parametrize(
    "line",
    [
        "CD[word=1,000/3.5] -> X",
        "NN[word=u.s./c++/us$/'n'/,/'s] -> X",
        'NN[word="a,b"/"mar.*"] -> "NULL"',
        "NP [word=of/,] NP -> NP",
        "CD _[word=percent] -> X",
        "| DT JJ+ NN | -> NP",
        "DT | NN | IN -> X  # or a|b|c",
        "NP -> X finally\nX PP -> Y finally\nNP -> null finally",
        "NN{+} -> X\nDT NN -> null finally",
    ],
)
def test_what_is_meant_gets_no_warning(messages, line):
    assert messages(line) == []
