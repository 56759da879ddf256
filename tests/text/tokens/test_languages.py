"""Tokenizers that are learned from a treebank's text as typed."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from partparse import Token, Tree
from partparse.text.batch import Passage
from partparse.text.tokens.learning import learn_tokenization
from partparse.text.tokens.segmenter import Segmenter
from partparse.text.tokens.sentences import WINDOW, SentenceSplitter, split_text
from partparse.text.tokens.tokenizer import Tokenizer
from tests.helpers.typed_treebanks import CHINESE, FRENCH, learn_tokenizer

PORTUGUESE = """\
Ele lava-se=lava+se no=em+o rio|.
Ela chama-se=chama+se Ana e usa o guarda-chuva|.
Isto vende-se=vende+se ao=a+o lado|.
Ele pensa e diz|-se e canta à=a+a noite|.
"""
SPANISH = """\
Voy dándole=dando+le pan y dando agua|.
Voy mirándole=mirando+le y mirando|, hablando por la calle|.
Voy cantándole=cantando+le y cantando por el valle|.
"""
HEBREW = """\
ובית=ו+בית בית ספר ילד|.
וספר=ו+ספר ורד גדול|.
וילד=ו+ילד ותיק כלב|.
"""
THAI = "ฉัน|กิน|ข้าว และ|ปลา|ครับ\nเขา|กิน|ปลา และ|ข้าว|ครับ\nฉัน|ชอบ|แมว และ|ปลา|ครับ\n"


@pytest.fixture(scope="module")
def french(tmp_path_factory):
    return learn_tokenizer(FRENCH, tmp_path_factory.mktemp("french"))


@pytest.fixture(scope="module")
def chinese(tmp_path_factory):
    return learn_tokenizer(CHINESE * 3, tmp_path_factory.mktemp("chinese"))


def sentences(tokenizer, text):
    batches = SentenceSplitter(tokenizer, Passage("")).finish(text)
    return [sentence.words for batch in batches for sentence in batch.sentences()]


def forms(tokenizer, text):
    return " | ".join(" ".join(word.form for word in row) for row in sentences(tokenizer, text))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Du pain au chat.", "De le pain à le chat ."),
        ("AU MARCHÉ", "À LE MARCHÉ"),
        ("Il mange des noix. La fin des noix.", "Il mange des noix . | La fin de les noix ."),
        ("L’eau (du puits)", "L' eau ( de le puits )"),
        ("Il a 2 500\u202f000 noix, 12 34", "Il a 2_500_000 noix , 12 34"),
        ("Il lit av. Jean. Il va.", "Il lit av. Jean . | Il va ."),
    ],
)
def test_french(french, text, expected):
    assert forms(french, text) == expected


@pytest.mark.parametrize(
    ("text", "typed"),
    [
        ("du", ["du", "du"]),
        ("fin des", ["fin", "de", "des"]),
        ("fin ｄ\xades", ["fin", "ｄ\xade", "ｄ\xades"]),
        ("**aux** 10 000", ["aux", "aux", "10 000"]),
    ],
)
def test_a_word_of_a_contraction_has_its_own_letters_or_else_all(french, text, typed):
    assert [text[word.start : word.end] for word in sentences(french, text)[0]] == typed


def test_text_that_is_to_be_rewritten_keeps_its_contractions(french):
    assert [word.form for word in next(split_text("au chat", french)).words] == ["au", "chat"]


@pytest.mark.parametrize(
    ("treebank", "text", "expected"),
    [
        (PORTUGUESE, "Pensa-se no arco-íris", "Pensa se em o arco-íris"),
        (PORTUGUESE, "À noite perde-se", "A a noite perde se"),
        (SPANISH, "hablándole del detalle", "hablando le del detalle"),
        (HEBREW, "וכלב ורד", "ו כלב ורד"),
        ("Ein- und Ausgang|.", "Vor- und Nachteil", "Vor- und Nachteil"),
        ("Ein|- und Ausgang|.", "Vor- und Nachteil", "Vor - und Nachteil"),
        ("Uusi Suomi -lehti|.", "The Sims -peli", "The Sims -peli"),
        ("Τι λες|;\nΠού πας|;\nΠοιος|;", "Τι θες; Νερό.", "Τι θες ; | Νερό ."),
        ("Hän sanoi ”|ei|”|.", "Hän tuli. ”Hei”, Aino.", "Hän tuli . | ” Hei ” , Aino ."),
        ("Il dit « oui »|, « non »|.", "« Non. » Il va.", "« Non . » | Il va ."),
        ("Voyez|-vous le rendez-vous|?", "Avez-vous rendez-vous", "Avez -vous rendez-vous"),
        ("Es sind ca|. Zehn|.", "Mit ca. Hundert. Gut.", "Mit ca . Hundert . | Gut ."),
        (THAI * 3, "เขาชอบข้าว และแมวครับ ฉันกินปลา", "เขา ชอบ ข้าว และ แมว ครับ | ฉัน กิน ปลา"),
    ],
)
def test_other_languages(tmp_path, treebank, text, expected):
    assert forms(learn_tokenizer(treebank, tmp_path), text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Il lit le vol. 3 arrive.", "Il lit le vol . | 3 arrive ."),
        ("Il lit M. The Who.", "Il lit M. The Who ."),
        ('Il lit "Quoi?" Said va.', 'Il lit " Quoi ? " | Said va .'),
        ("Il lit the Gen. Paul va.", "Il lit the Gen . | Paul va ."),
        ("Il lit pré-\net post", "Il lit pré - et post"),
    ],
)
def test_english_words_mean_nothing_in_another_language(tmp_path, text, expected):
    assert forms(learn_tokenizer(FRENCH + "Il lit the vol|.", tmp_path), text) == expected


def test_an_english_treebank_keeps_the_english_lists(tmp_path):
    tokenizer = learn_tokenizer("The dog and the cat don't=do+n't run|.", tmp_path)
    assert forms(tokenizer, "Gen. Lee didn't see No. 5.") == "Gen. Lee did n't see No. 5 ."


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("老师喜欢上海。学生也喜欢中文！", "老师 喜欢 上海 。 | 学生 也 喜欢 中文 ！"),
        ("他们说：“好！”我们学习。", "他们 说 ： “ 好 ！ ” | 我们 学习 。"),
        ("我们有１２个学生,他们有3.5个。", "我们 有 12 个 学生 ， 他们 有 3.5 个 。"),
        ("我们……喜欢😀学习", "我们 …… 喜欢 😀 学习"),
        ("我们喜欢https://a.org/b?c=1，也喜欢", "我们 喜欢 https://a.org/b?c=1 ， 也 喜欢"),
    ],
)
def test_chinese(chinese, caplog, text, expected):
    assert forms(chinese, text) == expected
    assert not caplog.messages


def test_a_treebank_without_text_teaches_a_script_without_spaces_too():
    rows = ["雨 が 降る 。", "「 行く 。 」 と 言う 。", "「 降る 。 」 と 猫 が 言う 。"] * 3
    trees = [Tree("S", [Token(word, "X") for word in row.split()]) for row in rows]
    japanese = Tokenizer(learn_tokenization(trees))
    assert forms(japanese, "猫が行く。「雨。」と言う。") == "猫 が 行く 。 | 「 雨 。 」 と 言う 。"


def test_a_long_text_without_spaces_is_read_about_once(tmp_path, monkeypatch):
    sizes, split = [], Segmenter.split
    monkeypatch.setattr(Segmenter, "split", lambda s, t: sizes.append(len(t)) or split(s, t))
    count = WINDOW // 7 + 500
    found = sentences(learn_tokenizer(CHINESE * 3, tmp_path), "我们喜欢北京。" * count)
    assert [[word.text for word in row] for row in found] == [
        ["我们", "喜欢", "北京", "。"]
    ] * count
    assert max(sizes) <= WINDOW and sum(sizes) < 7 * count + 100


PIECES = st.sampled_from([*' \n。.”"，1aİ我们\u0301', "des", "Au", "du", " 000", "www.", "北京"])


@settings(max_examples=150, deadline=None)
@given(st.lists(PIECES, max_size=20).map("".join))
def test_every_character_lies_in_a_word(french, chinese, text):
    for tokenizer in (french, chinese):
        words = [word for row in sentences(tokenizer, text) for word in row]
        assert all(word.form and word.text == text[word.start : word.end] != "" for word in words)
        covered = {at for word in words for at in range(word.start, word.end)}
        assert all(at in covered for at, character in enumerate(text) if not character.isspace())
