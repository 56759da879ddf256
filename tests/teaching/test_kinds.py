"""Each kind of model works as an encoder, or is refused by name. All are tiny and random."""

import json
import shutil
from pathlib import Path

import pytest

from partparse import read_trees
from tests.helpers.teachers import DATA, NEWS, TEACHER, refusal, teach

stages = pytest.importorskip("partparse.teaching.stages")
import transformers  # noqa: E402

from partparse.teaching import encoder, network  # noqa: E402

TEXT = ("--text", DATA / "sample.txt")
# Each kind has its own names for these sizes.
SIZES = dict.fromkeys(["hidden_size", "d_model", "n_embd", "emb_dim", "intermediate_size"], 16)
SIZES |= dict.fromkeys(["d_inner", "d_ff", "encoder_ffn_dim", "decoder_ffn_dim"], 16)
SIZES |= dict.fromkeys(["num_hidden_layers", "n_layer", "n_layers", "num_layers"], 1)
SIZES |= dict.fromkeys(["encoder_layers", "decoder_layers", "num_decoder_layers"], 1)
SIZES |= dict.fromkeys(["num_attention_heads", "n_head", "n_heads", "num_key_value_heads"], 2)
SIZES |= {"vocab_size": 207, "pad_token_id": 0, "max_position_embeddings": 64, "head_dim": 8}


def make_model(kind, stated_length=None, **settings):
    """Write a model to the folder `model`, with the tokenizer of the stored teacher."""
    config_class = transformers.CONFIG_MAPPING[kind]
    sizes = {name: size for name, size in SIZES.items() if name in config_class().to_dict()}
    transformers.AutoModel.from_config(config_class(**sizes | settings)).save_pretrained("model")
    shutil.copy(TEACHER / "tokenizer.json", "model")
    tokenizer = json.loads((TEACHER / "tokenizer_config.json").read_text())
    tokenizer["model_max_length"] = stated_length
    Path("model/tokenizer_config.json").write_text(json.dumps(tokenizer))
    return NEWS, "--encoder", "model", "--passes", 1


@pytest.mark.parametrize(
    ("kind", "settings", "cause"),
    [
        ("gpt2", {}, "is a decoder"),
        ("llama", {}, "is a decoder"),
        ("mamba", {}, "is a decoder"),
        ("bert", {"is_decoder": True}, "does not let a word see those to its right"),
        ("t5", {}, "is an encoder-decoder"),
        ("bart", {}, "is an encoder-decoder"),
        ("xmod", {"languages": ["de_DE", "en_XX"]}, "needs a language: in a folder"),
        ("xlm", {"n_langs": 2}, "needs to be told the language"),
        ("vit", {}, "is not a text encoder"),
        ("dpr", {}, "does not give a vector for each subword"),
    ],
)
def test_a_kind_is_refused_by_name_before_the_text_is_read(monkeypatch, kind, settings, cause):
    monkeypatch.delattr(stages, "SpooledText")
    assert f"this {kind} model {cause}" in refusal(*make_model(kind, **settings), *TEXT)


def test_the_weights_of_a_decoder_are_not_even_fetched(monkeypatch):
    make_model("llama")
    asked = []

    def download(name, allow_patterns, **_):
        asked.extend(allow_patterns)
        return "model"

    monkeypatch.setattr(encoder.huggingface_hub, "snapshot_download", download)
    assert "some/llama: this llama model" in refusal(NEWS, *TEXT, "--encoder", "some/llama")
    assert asked == ["config.json"]


def test_a_tokenizer_of_another_model_is_refused():
    assert "more subwords than" in refusal(*make_model("bert", vocab_size=50), *TEXT)


@pytest.mark.parametrize(
    ("kind", "settings", "longest"),
    [
        ("xlnet", {}, 508),  # it has no limit
        ("xmod", {"languages": ["de_DE", "en_XX"], "default_language": "en_XX"}, 60),
        ("roberta", {"stated_length": 64, "pad_token_id": 1}, 60),  # it has less than it states
        ("deberta", {}, 60),
        ("modernbert", {}, 60),
    ],
)
def test_a_kind_is_tuned_and_kept_and_reads_its_longest_sentence(
    monkeypatch, kind, settings, longest
):
    monkeypatch.setattr(network, "has_bfloat16", lambda device: kind == "deberta")
    Path("text").write_text("a " * longest + "\n" + "a " * (longest + 1) + "\nHi")
    text = "--text", "text", "--tokenized", "--teacher", "kept"
    assert "without 1 too long" in teach(*make_model(kind, **settings), *text)
    assert [len(tree.tokens()) for tree in read_trees("silver.mrg")] == [longest, 1]
    teach(*text, "-o", "again.mrg")
    assert Path("again.mrg").read_bytes() == Path("silver.mrg").read_bytes()


def test_a_decoder_that_an_earlier_release_tuned_still_labels(monkeypatch):
    with monkeypatch.context() as patch:
        for check in ("find_config_problem", "find_running_problem"):
            patch.setattr(encoder, check, lambda *_: None)
        teach(*make_model("gpt2"), *TEXT, "--teacher", "kept")
    teach(*TEXT, "--teacher", "kept", "-o", "again.mrg")
    assert Path("again.mrg").read_bytes() == Path("silver.mrg").read_bytes()
