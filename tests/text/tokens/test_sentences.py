from itertools import islice
from string import capwords

import pytest

from partparse import PartparseError
from partparse.text.batch import Passage
from partparse.text.tagging.loading import load_tagger
from partparse.text.tokens.boundaries import LONGEST_SENTENCE
from partparse.text.tokens.conventions import learn_conventions
from partparse.text.tokens.sentences import SentenceSplitter, split_text
from partparse.text.tokens.tokenizer import Tokenizer


@pytest.fixture(scope="module")
def english():
    return load_tagger("english").tokenizer


@pytest.mark.parametrize(
    "marked",
    [
        "She joined the Dept. of Mech. & Elec. Engineering last year.",
        "See Hale v. Brook Mut. Ins. Co., 12 F. Supp. 2d 345 (D. Mass. 1998).",
        "Take 2 tbsp. Dijon mustard and approx. 3 oz. Gouda.| Add 1 tsp.| Then stir.",
        "Heat to 350°F.| Whisk the flour.| I met J. Doe.| Enron paid Bob.| Ann left.",
        "It rains.| Does it?| Yes!| mRNA levels fell.",
        "it rains.| we stay",
        "Dr. Smith met J. R. Jones at 5 p.m. on Monday.",
        "They left the U.S.| The rest stayed in the U.S. Army.",
        'He said, "Go."| (She went.)| "Why?" he asked.',
        "It was shown.[12]| Others agree (see Fig. 3).",
        "Version 2.5 is at example.org.| 200 people use it.",
        "Well... maybe...| But no . . . not today.",
        "A line that is\nwrapped in\r\nParis goes on.",
        "No stop here|\n\nnor here|\r\n \r\nor here",
        "Results|\nThe mice died.",
        "He wrote for,\nThe Times.",
        "Steps|\n1. Mix\nit well|\n2) Bake",
        "The size was\n12.| See Table\n1.| It is small.",
        "It rose.|Then it fell.|I left (at last).|Why?|Nobody knows the U.S.|The end.",
        "It is done.| 2. Bake it! :)| We ate.",
        "It ended in\n1990.| Nobody came.",
        "वह आया।| वह गया।",
    ],
)
def test_sentences_end_at_the_bars(english, marked):
    text = marked.replace("|", "")
    sentences = [text[s.words[0].start : s.words[-1].end] for s in split_text(text, english)]
    assert sentences == [part.strip() for part in marked.split("|")]


@pytest.mark.parametrize("recase", [str.upper, str.lower, capwords])
@pytest.mark.parametrize(
    "text",
    [
        "Ms. Li met Gov. Brown and J. R. Jones on Jan. 5 at AT&T Inc.",
        "Talks in the U.S. and China end at 5 p.m. on Monday. Dr. Hill won't go.",
        'They left the U.S. We stayed. "Why?" he asked. He said, "Go." She went.',
        "No. I can't. See No. 5 at www.example.org/a-b. It took 5 min. Cells died.",
        "We went to\nthe shop. I met Zork. Dogs ran.",
    ],
)
def test_letter_case_does_not_move_a_cut(english, text, recase):
    def cuts(text):
        return [[(word.start, word.end) for word in s.words] for s in split_text(text, english)]

    assert cuts(recase(text)) == cuts(text)


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("Take vitamin C.", ["C", "."]),
        ("I ate a fig.", ["fig", "."]),
        ("to Ace Inc.", ["Ace", "Inc."]),
    ],
)
def test_a_sentence_gets_its_full_stop_back_from_a_doubtful_abbreviation(english, text, last):
    (sentence,) = split_text(text, english)
    assert [word.text for word in sentence.words[-2:]] == last


def test_a_sentence_knows_its_first_line(english):
    assert [s.line for s in split_text("\nOne\ntwo. Three.\r\n\r\n1. Four", english)] == [2, 3, 5]


def test_a_stop_at_the_end_of_a_line_needs_no_further_line(english):
    splitter = SentenceSplitter(english, Passage(""))
    assert not list(splitter.feed("It is\n"))
    assert sum(map(len, splitter.feed('"late."\n'))) == 1


@pytest.mark.parametrize("word", ["word ", "a,"])
def test_text_without_stops_is_cut(english, word):
    sentences = islice(split_text(word * 5_000, english), 2)
    assert [len(sentence.words) for sentence in sentences] == [LONGEST_SENTENCE] * 2


def test_a_language_without_spaces_asks_for_tokens():
    japanese = Tokenizer(learn_conventions([["雨", "が", "降る"]]))
    with pytest.raises(PartparseError, match="--tokenized"):
        split_text("雨が降る", japanese)


def test_such_text_in_another_language_gets_one_notice(english, caplog):
    list(split_text("In 東京.\n今日は雨が降っています。\n今日は雨が降っています。", english))
    (notice,) = caplog.messages
    assert notice.startswith("text:2: this script has no spaces")
