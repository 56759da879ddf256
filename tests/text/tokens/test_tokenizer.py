import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from partparse.text.batch import Passage, Word
from partparse.text.tagging.loading import load_tagger
from partparse.text.tokens.conventions import learn_conventions
from partparse.text.tokens.sentences import split_text
from partparse.text.tokens.tokenizer import Tokenizer

OLD_PENN = """\
`` It 's a well-known , long-term plan , '' Mr. Hill said -- and it is n't `  new ' .
The Acme Corp. unit -LCB- or Acme Corp. itself -RCB- can not buy and\\/or sell 1\\/2 of it ... ."""
FRENCH = """\
L' eau de l' arc-en-ciel est - elle là aujourd'hui ?
Il dit qu' il boit l' eau , dit -il , et qu' elle coûte 3,5 euros , dit -il ."""
GERMAN = "Am 3. Mai und am 5. Juni kam z.B. die E-Mail .\nEr kam um 17 ."


def learned(treebank):
    sentences = [line.split() for line in treebank.splitlines()]
    return Tokenizer(learn_conventions(sentences), set(treebank.split()))


def forms(tokenizer, text):
    return " ".join(word.form for word in tokenizer.words(text))


@pytest.fixture(scope="module")
def english():
    return load_tagger("english").tokenizer


@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        ("I can't, WON'T and shouldn't've.", "I ca n't , WO N'T and should n't 've ."),
        ("Ann’s and the dogs' O'Brien", "Ann ’s and the dogs ' O'Brien"),
        ("We cannot, so we're gonna", "We can not , so we 're gon na"),
        ("well-known non-fiction e-mail", "well - known non-fiction e-mail"),
        ("and/or AT&T, this&that", "and / or AT&T , this & that"),
        ('("Yes," [he] said.)', '( " Yes , " [ he ] said . )'),
        ("the letter 's' here", "the letter ' s ' here"),
        ("$1,200.50, 5% or .5 [1,2]", "$ 1,200.50 , 5 % or .5 [ 1 , 2 ]"),
        ("at 6:30 p.m. on 3/4/2020 or 2020-04-03.", "at 6:30 p.m. on 3/4/2020 or 2020-04-03 ."),
        ("Mrs. J. Li, Ph.D., of the U.S.", "Mrs. J. Li , Ph.D. , of the U.S."),
        ("No. 5 said no.", "No. 5 said no ."),
        ("An abbrev. that is new", "An abbrev. that is new"),
        ("(see https://a.org/b_(c)?d=e-f).", "( see https://a.org/b_(c)?d=e-f ) ."),
        ("<a.b-c@d.org>, www.e-f.org.", "< a.b-c@d.org > , www.e-f.org ."),
        ("@ann #topic :-) wait... what?!", "@ann #topic :-) wait ... what ?!"),
        ("1,000,000x 2,000-fold 1,2345", "1,000,000x 2,000-fold 1 , 2345"),
        ("this--that—those", "this -- that — those"),
        ("37°C\u00a0now", "37 °C now"),
        ("cafe\u0301, हिन्दी, soft\u00adly", "café , हिन्दी , softly"),
        ("at 7:30PM call 713-555-0123 <<now>>", "at 7:30 PM call 713-555-0123 << now >>"),
        (
            "Mr.Li, notes.txt, ASP.NET, Console.Write",
            "Mr. Li , notes.txt , ASP.NET , Console.Write",
        ),
        ("`a' and a ` b", "` a ' and a ` b"),
        ("ok👨\u200d👩\u200d👧🇫🇷", "ok 👨\u200d👩\u200d👧 🇫🇷"),
        ("İstanbul's", "İstanbul 's"),
    ],
)
def test_english(english, text, tokens):
    assert forms(english, text) == tokens


@pytest.mark.parametrize(
    ("treebank", "text", "tokens"),
    [
        (OLD_PENN, '"A far-off, one-off Corp."', "`` A far-off , one-off Corp. ''"),
        (OLD_PENN, "“It isn’t ‘his’”—{no}…", "`` It is n't ` his ' '' -- -LCB- no -RCB- ..."),
        (OLD_PENN, "(\"'Go,' he said\")", "( `` ` Go , ' he said '' )"),
        (OLD_PENN, "Sgt. Hill cannot win/lose 3/4", "Sgt. Hill can not win/lose 3/4"),
        (FRENCH, "L’ami qu'il voit aujourd'hui", "L' ami qu' il voit aujourd'hui"),
        (FRENCH, "Paie-t-il 12,75 le porte-clés?", "Paie-t -il 12,75 le porte-clés ?"),
        (GERMAN, "am 9. März, z.B. per U-Bahn um 18.", "am 9. März , z.B. per U-Bahn um 18 ."),
        ("Ms. Li or Ms. Wu\nms , ms , ms , ms , MS", "Ms. Ng, 5 ms.", "Ms. Ng , 5 ms ."),
        ("mail a@b.org or c@d.org", "me@home, you", "me @ home , you"),
        ("I don't know\nI'm sure I'm", "She didn't. Naomi'm", "She didn't . Naomi'm"),
        ("a far - off , one - off plan", "a well-known cannot", "a well - known cannot"),
    ],
)
def test_conventions_are_the_treebanks(treebank, text, tokens):
    assert forms(learned(treebank), text) == tokens


@pytest.mark.parametrize(
    ("treebank", "spaced"),
    [("雨 が 降る 。", False), ("ฝน ตก", False), ("나 는 밥 을", False), ("나는 밥을", True)],
)
def test_a_treebank_shows_whether_spaces_suffice(treebank, spaced):
    assert learned(treebank).conventions.spaced == spaced


def test_batches_share_their_forms_until_the_cache_is_full(english):
    tokenizer = Tokenizer(english.conventions)

    def split(text):
        return tokenizer.split(Passage(text), text, final=True)[0]

    first, second = split("a b! a"), split("b c")
    assert first.forms is second.forms
    assert [n and first.forms[n - 1] for n in first.types] == [0, "a", "b", "!", 0, "a", 0]
    tokenizer.make_batch(Passage(""), [[Word("", 0, 0, str(n)) for n in range(100_000)]])
    assert split("c").forms == ["c", "."]
    assert [word.form for word in next(second.sentences()).words] == ["b", "c"]


def test_a_pickled_batch_has_only_its_own_forms(english):
    english.words("other words")
    batch, _ = english.split(Passage("a ﬁr a", 7, "f", 3), "a ﬁr a", final=True)
    copy = pickle.loads(pickle.dumps(batch))
    assert copy.forms == ["a", "fir"] and list(copy.sentences()) == list(batch.sentences())


PIECES = st.sampled_from([*" \n\r.'’\"/,:@(1aJİßé", "a-", "n't", "www.", "Mr", "1. "])


@settings(max_examples=400, deadline=None)
@given(st.lists(PIECES, max_size=30).map("".join))
def test_plain_text_loses_only_white_space(english, text):
    words = [word for sentence in split_text(text, english) for word in sentence.words]
    assert "".join(word.text for word in words) == "".join(text.split())
    assert all(word.form and word.text == text[word.start : word.end] != "" for word in words)


@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        ("I use C# and C++.", "I use C# and C++ ."),
        ("(F#, g++) a+b #1 ABC#", "( F# , g++ ) a + b # 1 ABC #"),
        ("The villageʼs mayor canʼt", "The village 's mayor ca n't"),
    ],
)
def test_names_with_symbols_and_the_modifier_apostrophe(text, tokens):
    assert forms(learned("the dog 's here , is n't it"), text) == tokens
