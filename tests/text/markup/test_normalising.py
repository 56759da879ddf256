import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from partparse import TextParser
from partparse.text.batch import Passage
from partparse.text.tagging.loading import load_tagger
from partparse.text.tokens.sentences import SentenceSplitter


@pytest.fixture(scope="module")
def english():
    return load_tagger("english").tokenizer


def read(tokenizer, *runs):
    splitter = SentenceSplitter(tokenizer, Passage(""))
    batches = [batch for run in runs[:-1] for batch in splitter.feed(run)]
    return [s for batch in [*batches, *splitter.finish(runs[-1])] for s in batch.sentences()]


def forms(tokenizer, text):
    return " | ".join(" ".join(word.form for word in s.words) for s in read(tokenizer, text))


CASES = [
    ("\x1b[1;32mAll\x1b[0m passed", "All passed"),
    ("The ﬁrst ofﬁcers ﬂew.", "The first officers flew ."),
    ("Ｗｅ 𝐫𝐚𝐧！ non‑stop 6½ m²", "We ran ! | non-stop 6 ½ m ²"),
    (
        "It closed. \u200bWe\u2060 \ufeff we\u200dnt\x07 the\u200bway",
        "It closed . | We went the way",
    ),
    ("to E\u0301. Mu\u0308ller in Zu\u0308rich.", "to É. Müller in Zürich ."),
    ("❤\ufe0f می\u200cرود don´t", "❤\ufe0f می\u200cرود do n't"),
    (
        "com-\nmittee well- \r\n  known in\xad\nside COM-\nMITTEE",
        "committee well - known inside COMMITTEE",
    ),
    ("Anglo-\nSaxon 1990-\n95 short-\nand long", "Anglo - Saxon 1990 - 95 short - and long"),
    ("The size was\n12. It rose.Then it fell.", "The size was 12 . | It rose . | Then it fell ."),
    ("Run `make`. It is _very_ slow, so **wait**.", "Run make . | It is very slow , so wait ."),
    ("***a*** **b *c* d** ~~e~~ un**believ**able *f\ng*", "a b c d e unbelievable f g"),
    (
        '[the guide](http://a.org/b_(c) "t") [![a cat](x.png)](y) [it][1] so[^2]',
        "the guide a cat it so",
    ),
    ("Call `a.B(*c*)` or ``x ` y``", "Call a.B(*c*) or x ` y"),
    (
        "# Title #\ntext\n> a\n> b\n\n- [x] one\n  * two\n1. Mix",
        "Title | text | a b | one | two | 1. Mix",
    ),
    ("Title\n=====\n**Part**\ntext\n\n[a]: http://b.org\n", "Title | Part | text"),
    ("| a | b c |\n|---|:-:|\n| d | e |\n\nf | g\n--|--\nh | i", "a | b c | d | e | f | g | h | i"),
    ("before\n```py\nx = 1\n\n# y\n```\nafter", "before | after"),
    ('<p>A &amp; B&nbsp;don&#8217;t <a href="x y">go</a><!-- c --></p>d', "A & B do n’t go | d"),
    ("2 * 3 * 4, snake_case_x, a*b*c, x < y", "2 * 3 * 4 , snake_case_x , a * b * c , x < y"),
    (
        "``one'' and ``two'' \\*no\\* [1][2] &nope;",
        "`` one '' and `` two '' * no * [ 1 ] [ 2 ] & nope ;",
    ),
]


@pytest.mark.parametrize(("text", "expected"), CASES)
def test_forms(english, text, expected):
    assert forms(english, text) == expected


def test_offsets_point_into_the_text_as_typed(english):
    text = "😀 **ﬁve** com-\r\nmittees &amp; [E\u0301](x)"
    (sentence,) = read(english, text)
    typed = [text[word.start : word.end] for word in sentence.words]
    assert typed == ["😀", "ﬁve", "com-\r\nmittees", "&amp;", "E\u0301"]


def test_it_does_not_matter_how_the_lines_arrive(english):
    text = "\n\n".join(text for text, _ in CASES) + "\n\n`a.b()` met Dr.\nLi.\n"
    assert read(english, *text.splitlines(keepends=True)) == read(english, text)


def test_a_long_line_is_cut_as_its_parts_are(english):
    part = '"Why?" Ann asked Dr. Li. See No. 5 now. '
    assert forms(english, part * 2_000) == " | ".join([forms(english, part)] * 2_000)


def test_a_fence_that_is_never_closed_gets_a_warning(english, caplog):
    assert forms(english, "One\n```\ntwo") == "One"
    assert "no ``` closes" in caplog.text


def test_given_words_are_tagged_by_their_forms_and_shown_as_given():
    parser = TextParser()
    words = ["\u200bWe", "ﬂew", "ﬁrst"]
    tags = [tag for _, tag in parser.parse_words(["We", "flew", "first"]).tokens()]
    assert parser.parse_words(words).tokens() == list(zip(words, tags, strict=True))


@pytest.mark.parametrize("unit", ["a", "a,", "a\n", "*a ", "[a](", "ᚠ", "a\u0301"])
def test_endless_text_comes_in_bounded_batches(english, unit):
    text = unit * (120_000 // len(unit))
    batches = list(SentenceSplitter(english, Passage("")).finish(text))
    assert len(batches) > 1 and max(len(batch.passage.text) for batch in batches) < 70_000
    typed = (word.text for batch in batches for s in batch.sentences() for word in s.words)
    assert "".join(typed) == "".join(text.split())


PIECES = st.sampled_from(
    [*" \n\r.'*_`[]()|>#-\\!aJ1ﬁ…⒈\u0301\u200b\u200d\xad\x02\x03\x04", "```", "<b>", "&#1;", "1. "]
)


@settings(max_examples=500, deadline=None)
@given(st.lists(PIECES | st.characters(), max_size=40).map("".join))
def test_any_text_gives_tokens_in_order(english, text):
    words = [word for sentence in read(english, text) for word in sentence.words]
    assert all(word.text == text[word.start : word.end] != "" for word in words)
    assert all(word.form.split() == [word.form] and min(word.form) > " " for word in words)
    assert [word.start for word in words] == sorted(word.start for word in words)
