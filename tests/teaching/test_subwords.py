"""How words become subwords, and which subword stands for each word."""

import pytest

from partparse import Token
from partparse.teaching.spacing import spaces_before, unescape
from tests.helpers.teachers import MINILM, TEACHER

pytest.importorskip("partparse.teaching.stages")
import torch
import transformers
from tokenizers import Tokenizer, models, normalizers, pre_tokenizers, processors

from partparse.teaching.encoder import PretrainedEncoder, load_encoder
from partparse.teaching.network import EncodedWord, TeacherConfig, TeacherNetwork, collate
from partparse.teaching.storage import load_metadata, load_tuned_encoder
from partparse.teaching.subwords import Version1SubwordTokenizer

SPECIAL = {
    "bos_token": "<s>",
    "pad_token": "<pad>",
    "eos_token": "</s>",
    "unk_token": "<unk>",
    "mask_token": "<mask>",
}
SUBWORDS = "▁ ▁x ▁The ▁dog ▁bark ▁n ▁( ▁) ▁. ▁' ▁\" ▁1 ▁です です 犬 ed s t 2 ( ) . ' /"
SUBWORDS += ' ▁did ▁didn ▁can ▁cannot not dog ▁xdog " ).'


@pytest.fixture(scope="module")
def encoder():
    """A tiny XLM-R: a Unigram model, whose subwords begin with ▁ after a space."""
    vocabulary = [(subword, -1.0) for subword in [*SPECIAL.values(), *SUBWORDS.split()]]
    backend = Tokenizer(models.Unigram(vocabulary, unk_id=3))
    backend.normalizer = normalizers.NFKC()
    backend.pre_tokenizer = pre_tokenizers.Sequence(
        [pre_tokenizers.WhitespaceSplit(), pre_tokenizers.Metaspace()]
    )
    backend.post_processor = processors.TemplateProcessing(
        single="<s> $A </s>", special_tokens=[("<s>", 0), ("</s>", 2)]
    )
    backend.enable_truncation(2)  # a tokenizer.json may come with both
    backend.enable_padding(length=9)
    tokenizer = transformers.PreTrainedTokenizerFast(tokenizer_object=backend, **SPECIAL)
    config = transformers.XLMRobertaConfig(
        vocab_size=len(vocabulary),
        hidden_size=8,
        intermediate_size=8,
        num_hidden_layers=1,
        num_attention_heads=1,
        max_position_embeddings=14,
    )
    return PretrainedEncoder(transformers.XLMRobertaModel(config).eval(), tokenizer)


def spell(encoder, ids):
    return " ".join(encoder.tokenizer.convert_ids_to_tokens(list(ids)))


def encode(encoder, text):
    """Encode the words of a text. The nth has tag n."""
    return [EncodedWord(ids, n) for n, ids in enumerate(encoder.subwords.encode(text.split()), 1)]


def test_bert_gets_words_as_they_are_typed():
    bert = load_encoder(MINILM)
    words = "-LRB-", "``", "'s", "です", "[SEP]", "dogs", "did", "n't"
    spelled = [spell(bert, ids) for ids in bert.subwords.encode(words)]
    assert spelled == ["(", '"', "' s", "##て ##す", "[ sep ]", "dogs", "didn", "' t"]
    assert spell(bert, bert.subwords.prefix_ids + bert.subwords.suffix_ids) == "[CLS] [SEP]"


@pytest.mark.parametrize(
    ("word", "subwords"),
    [
        ("dogs", "▁dog s"),
        ("x", "▁x"),
        ("-LRB-", "▁("),
        ("``", '▁"'),
        ("1\\/2", "▁1 / 2"),
        ("n't", "▁n ' t"),
        # These follow no space in typed text.
        ("-RRB-", ")"),
        (".", "."),
        ("'s", "' s"),
        ("です", "です"),
        ("犬です", "犬 です"),
        # Unlike BERT's model, a Unigram model finds a special subword in its own vocabulary.
        ("<s>", "▁ <s>"),
        # The vocabulary lacks the first, and the second gives no subword at all.
        ("😀", "▁ <unk>"),
        ("\u00a0", "<unk>"),
    ],
)
def test_version_1_gives_xlm_r_each_word_alone(encoder, word, subwords):
    _, ids = Version1SubwordTokenizer(encoder.tokenizer, 12).encode(["(", word])
    assert spell(encoder, ids) == subwords


@pytest.mark.parametrize(("version", "is_alone"), [(1, True), (2, False)])
def test_a_kept_teacher_gets_the_subwords_of_its_version(version, is_alone):
    folder = TEACHER.with_name(f"teacher-{version}")
    subwords = load_tuned_encoder(folder, load_metadata(folder)).subwords
    assert (subwords.encode(["did", "n't"])[:1] == subwords.encode(["did"])) == is_alone


@pytest.mark.parametrize(
    ("words", "subwords"),
    [
        ("dogs did n't bark", "▁dog s | ▁didn | ' t | ▁bark"),
        ("`` dog '' -LRB- dogs -RRB-", '▁" | dog | " | ▁( | dog s | )'),
        ("犬 です 犬です .", "犬 | です | 犬 です | ."),
        ("😀 <s>", "▁ <unk> | ▁ <s>"),
        # Each word keeps a subword, where the typed text has one for two words, or none.
        ("can not", "▁can | not"),
        ("did n't -RRB- .", "▁didn | ' t | ) | ."),
        ("\u00a0 .", "<unk> | ."),
    ],
)
def test_xlm_r_gets_words_as_they_are_typed(encoder, words, subwords):
    encoded = encoder.subwords.encode(words.split(" "))
    assert " | ".join(spell(encoder, ids) for ids in encoded) == subwords


def test_a_long_run_of_marks_is_no_trouble(encoder):
    assert len(encoder.subwords.encode([")", "."] * 5000)) == 10_000


@pytest.mark.parametrize(
    ("words", "typed"),
    [
        ("I ca n't , DO N'T and wo n’t ; he 's gon na .", "I can't, DON'T and won’t; he's gonna."),
        ("`` A ` b ' -LRB- c -RRB- , '' -LSB- d -RSB-", "\"A 'b' (c),\" [d]"),
        ('He said " no " and " yes . "', 'He said "no" and "yes."'),
        ('the end . "', 'the end."'),
        ("the kids ' toys , ' so ' goin' on", "the kids' toys, 'so' goin' on"),
        ("US$ 5 or 10 % in $ terms", "US$5 or 10% in $ terms"),
        ("long - term and \\/ or -- not , - no", "long-term and/or -- not, - no"),
        ("„ Ja “ , ¿ qué ? l' eau “ so ”", "„Ja“, ¿qué? l'eau “so”"),
        ("犬 が 走る 。", "犬が走る。"),
    ],
)
def test_spaces_are_guessed(words, typed):
    pairs = zip(spaces_before(words.split()), words.split(), strict=True)
    assert "".join(" " * space + unescape(word) for space, word in pairs).strip() == typed


def test_a_batch_aligns_each_word_with_its_last_subword(encoder):
    sentences = [encode(encoder, "The dog 's dogs barked ."), encode(encoder, "犬 です")]
    batch = collate(sentences, encoder.subwords)
    assert [spell(encoder, ids) for ids in batch.ids] == [
        "<s> ▁The ▁dog ' s ▁dog s ▁bark ed . </s>",
        "<s> 犬 です </s>" + " <pad>" * 7,
    ]
    assert batch.tags == [[0, 1, 2, 3, 3, 4, 4, 5, 5, 6, 0], [0, 1, 2] + [0] * 8]
    assert batch.attention_mask == [[1] * 11, [1] * 4 + [0] * 7]
    assert batch.last_subwords == [-1, 1, 2, 4, 6, 8, 9, -1, 12, 13, -1]


def test_a_word_has_the_vector_of_its_last_subword_in_the_typed_sentence(encoder, monkeypatch):
    monkeypatch.setattr("partparse.teaching.network.has_bfloat16", lambda device: False)
    network = TeacherNetwork(encoder, TeacherConfig(["NP"], list("abcde"), []))
    sentences = [encode(encoder, "The dog 's dogs barked"), encode(encoder, "dogs barked .")]
    ids = encoder.tokenizer.backend_tokenizer.encode("dogs barked.").ids
    assert spell(encoder, ids) == "<s> ▁dog s ▁bark ed . </s>"
    [states] = encoder.model(torch.tensor([ids])).last_hidden_state
    words = network.encode(sentences)
    torch.testing.assert_close(words[7:10], states[[2, 4, 5]])
    assert not words[[0, 6, 10]].any()


def test_the_longest_sentence_that_fits_can_be_read(encoder):
    """Of 14 positions, RoBERTa cannot use two, and two are for <s> and </s>."""
    longest = [Token("dogs", "")] * 5
    assert encoder.subwords.fits(longest) and not encoder.subwords.fits([*longest, Token(".", "")])
    network = TeacherNetwork(encoder, TeacherConfig(["NP"], list("abcde"), []))
    assert len(network.encode([encode(encoder, "dogs " * 5)])) == 7
