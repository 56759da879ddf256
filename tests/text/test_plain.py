import random

import pytest

from partparse.errors import InputError
from partparse.formats import ReadOptions
from partparse.formats.input.paths import Stream
from partparse.text.plain import sniff_plain_text
from tests.helpers.phrases import EVERY_GUESS, run

SENTENCES = [
    "My wife and I bought towels.",
    "The screen broke and I want a refund.",
    "Am I wrong, or is plan B better than plan A?",
    "I sent the TV back to the US, and it is OK now!",
    "Use the on/off switch and/or the I/O port.",
    "1 cup of flour and about 2 eggs",
    "2 cans of beans cooked for 5 minutes",
    "(Really (I mean it) awful.)",
    '"Never again," she said [twice].',
    "Set MAX_SIZE in user_config, see https://example.org/a/b",
    "La batería dura muy poco y el servicio es horrible.",
    "O menino e a menina foram à praia.",
    "Der Akku ist kaputt, und der Kundendienst antwortet nicht.",
    "C'est cher ! Il y a un problème : l'écran est cassé.",
    "I bambini e i genitori sono a casa.",
    "Akku kesti vain viikon, eikä kukaan vastaa.",
    "Я купил телефон и/или планшет в Москве.",
    "배터리가 일주일 만에 고장 났어요 .",
    "البطارية لا تعمل بعد أسبوع",
    "बैटरी एक हफ़्ते में ख़राब हो गई।",
    "电池 很 差，我 要 退款。",
]


def is_plain(text, step=1 << 16):
    data = text.encode()
    chunks = (data[start : start + step] for start in range(0, len(data), step))
    plain, stream = sniff_plain_text(Stream("f", chunks), ReadOptions())
    assert b"".join(stream.chunks) == data
    return plain


def prose(seed):
    """A few lines, each a sentence or a part of one, as people type and wrap them."""
    chance = random.Random(seed)
    width, style = chance.choice([1, 2, 3, 4, 8, 20]), chance.choice([str, str, str, str.upper])
    mark = chance.choice(["", "", "", "- ", "* ", "{} ", "{}. ", "({}) ", "({})\t", "# ", "> "])
    sentences, lines = chance.sample(SENTENCES, chance.choice([1, 3, 9])), []
    for number in range(1, chance.choice([2, 3, 4, 6, 12])):
        words = style(chance.choice(sentences)).split()
        start = chance.choice([0, chance.randrange(len(words))])
        if len(part := words[start : start + width]) > 1 or part[0].isalpha():
            lines.append(mark.format(number) + " ".join(part))
    return chance.choice(["\n", "\n", "\n\n", "\r\n"]).join(lines) + chance.choice(["", "\n"])


def test_any_lines_of_prose_are_plain_text():
    assert [text for text in map(prose, range(3000)) if not is_plain(text)] == []


@pytest.mark.parametrize("seed", range(25))
def test_prose_gives_the_same_rows_with_and_without_raw(seed):
    text = prose(seed)
    assert run(f"phrases {EVERY_GUESS}", text) == run(f"phrases --raw {EVERY_GUESS}", text)


@pytest.mark.parametrize(
    "text",
    [
        "N/A\nN/A\nok\n",
        "TCP/IP\n",
        "MAX_SIZE MIN_SIZE API_KEY\n",
        "Call IBM\nAsk NASA\n",
        "Austin TX\nBoston MA\n",
        "Thanks !\nGreat !\n",
        "Vitamin B\nPlan B\n",
        "==========\nThe title\n",
        "Price(USD:5)\n",
        "{name} has left.\n",
        '["Never," she said.]\n',
        '["Heroes"] is an album.\n',
        "[\nThe board met.\n",
        "PAR1 is a receptor.\n",
        "Hello, world\nYes, sir\n",
        "Anna\tHello there\nBob\tHow are you\nAnna\tFine thanks\n",
        "Good,but slow\nNice phone\nWorks\n",
        "| id | text |\n|---|---|\n| 1 | Good |\n",
    ],
)
def test_look_alikes_are_plain_text(text):
    assert is_plain(text)


@pytest.mark.parametrize(
    "text",
    [
        "Rain/NN\n",
        "The/DT board met/VBD ./.\n",
        "Der/ART Hund/NN bellt/VVFIN\n",
        "the/at jury/nn said/vbd ./.\n",
        "나/NP+는/JX 가/VV+ㄴ다/EF\n",
        "我_PN 喜欢_VV 猫_NN\n",
        "Der\tART\nHund\tNN\nbellt\tVVFIN\n",
        "Der ART\nHund NN\nbellt VVFIN\n. $.\n",
        "He PRP B-NP\nleft VBD B-VP\n",
        "the B\ndog I\nran O\n",
        "(S (NP (NN Rain)) (VP (VBD fell)))\n",
        "(sn (da El) (nc perro))\n",
        "[ The/DT board/NN ]\nmet/VBD ./.\n",
        "1 Rain rain NOUN NN _ 2 nsubj _ _\n2 fell fall VERB VBD _ 0 root _ _\n",
        '{"tokens": [{"word": "Rain", "tag": "NN"}]}\n',
    ],
)
def test_a_little_evidence_is_enough(text):
    assert not is_plain(text)


@pytest.mark.parametrize("step", [5, 1 << 16])
@pytest.mark.parametrize(
    "text",
    [
        "id,text\n1,The board met.\n",
        'Name;Opinion;Stars\nAnna;"Good; very";5\n',
        "id\ttext\nr1\tThe board met.\n",
        ",Review Text\n0,The board met.\n1,It left.\n",
        "who,what\nAnna,The board met.\nBob,It left.\nEve,It rose.\n",
        '[{"id": 1, "body": "The board met."}]',
    ],
)
def test_a_table_is_a_table_under_any_name(text, step):
    with pytest.raises(InputError, match=r"the fields are .*--field"):
        is_plain(text, step)
