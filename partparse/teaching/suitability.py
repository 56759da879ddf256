"""Which models can be a teacher: those that give each subword a vector from both its sides."""

from typing import Any

import torch
from transformers.models.auto.modeling_auto import (
    MODEL_FOR_CAUSAL_LM_MAPPING_NAMES,
    MODEL_FOR_MASKED_LM_MAPPING_NAMES,
)

from partparse.teaching.subwords import SubwordTokenizer

# `transformers` lists these with the decoders alone, since they can also write text.
_ALSO_ENCODERS = ("xlnet", "bert-generation")


def find_config_problem(config: Any) -> str | None:
    """Say what a model's configuration shows against it, before its weights are fetched."""
    kind = config.model_type
    if config.is_encoder_decoder:
        return "is an encoder-decoder, not a text encoder like BERT"
    if not hasattr(config, "vocab_size"):
        return "is not a text encoder like BERT"
    is_two_way = (
        kind in MODEL_FOR_MASKED_LM_MAPPING_NAMES
        or kind in _ALSO_ENCODERS
        or getattr(config, "use_bidirectional_attention", False)
        or not getattr(config, "is_causal", True)
    )
    if kind in MODEL_FOR_CAUSAL_LM_MAPPING_NAMES and not is_two_way:
        return "is a decoder, which cannot see the words to the right of a phrase"
    if kind == "xmod" and config.default_language not in config.languages:
        return (
            "needs a language: in a folder with the model, set default_language in config.json "
            f"to one of its languages, such as {config.languages[0]}"
        )
    if getattr(config, "use_lang_emb", False) and config.n_langs > 1:
        return "needs to be told the language of each word"
    return None


def find_running_problem(model: Any, subwords: SubwordTokenizer) -> str | None:
    """Run a model as a teacher would, on the shortest sentence and on two that end differently."""
    prefix, suffix = subwords.prefix_ids, subwords.suffix_ids
    [(*_, word)], other = subwords.encode(["a"]), subwords.mask_id
    other = other if other != word else word - 1 if word else 1

    def first_vector(*ids: int) -> Any:
        batch, embedding = torch.tensor([[*prefix, *ids, *suffix]]), model.get_input_embeddings()
        inputs = embedding(batch) + torch.zeros(embedding.embedding_dim)
        states = model(inputs_embeds=inputs, attention_mask=torch.ones_like(batch))
        vectors = states.last_hidden_state.view(*batch.shape, model.config.hidden_size)
        return vectors[0, len(prefix)]

    try:
        with torch.no_grad():
            first_vector(word)
            is_one_way = torch.equal(first_vector(word, word), first_vector(word, other))
    except Exception as error:  # each kind of model has its own
        return f"does not give a vector for each subword ({describe_error(error)})"
    return "does not let a word see those to its right" if is_one_way else None


def describe_error(error: Exception) -> str:
    """Return the first sentence of a library's message."""
    return " ".join(str(error).split()).partition(". ")[0][:200] or type(error).__name__
