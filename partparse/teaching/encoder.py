"""Fetching and loading a pretrained encoder: weights from safetensors, and none of its own code."""

import logging
import os
import sys
from pathlib import Path
from typing import Any

import huggingface_hub
import torch
import transformers
from huggingface_hub.errors import HFValidationError, RepositoryNotFoundError
from huggingface_hub.utils.tqdm import disable_progress_bars

from partparse.errors import InputError
from partparse.teaching.subwords import SubwordTokenizer

_FILE_PATTERNS = ["*.json", "*.safetensors", "*.txt", "*.model"]
_DEFAULT_POSITIONS = 512  # for a model that does not say
_ADVICE = "name another with --encoder"


class PretrainedEncoder:
    """A model of `transformers`, with its tokenizer."""

    def __init__(self, model: Any, tokenizer: Any) -> None:
        self.model, self.tokenizer = model, tokenizer
        positions = getattr(model.config, "max_position_embeddings", _DEFAULT_POSITIONS)
        stated = tokenizer.model_max_length
        # A tokenizer without a limit states a huge one. RoBERTa cannot use its first two positions.
        max_length = stated if stated <= positions else positions - 2
        self.subwords = SubwordTokenizer(tokenizer, max_length)

    def save(self, folder: Path) -> None:
        self.model.save_pretrained(folder)
        self.tokenizer.save_pretrained(folder)


def load_encoder(name: str) -> PretrainedEncoder:
    """Load a model from the folder `name`, or else from Hugging Face's cache or hub."""
    transformers.logging.set_verbosity_error()
    folder = name if os.path.isdir(name) else _fetch(name)
    transformers.logging.disable_progress_bar()
    if not any(Path(folder).glob("*.safetensors")):
        raise InputError(f"it has no safetensors, the only weights that are safe; {_ADVICE}", name)
    local = {"local_files_only": True, "trust_remote_code": False}
    try:
        model, loading_info = transformers.AutoModel.from_pretrained(
            folder,
            use_safetensors=True,
            dtype=torch.float32,
            attn_implementation="eager",  # else the model may name a kernel to download
            output_loading_info=True,
            **local,
        )
        tokenizer = transformers.AutoTokenizer.from_pretrained(folder, **local)
    except Exception as error:  # each kind of damage has its own exception, from several libraries
        raise InputError(f"{_describe_error(error)}; {_ADVICE}", name) from None
    if defect := _find_defect(model, tokenizer, loading_info["missing_keys"]):
        raise InputError(f"{defect}; {_ADVICE}", name)
    return PretrainedEncoder(model.eval(), tokenizer)


def _fetch(name: str) -> str:
    """Download a model unless it is cached, and return its folder.

    Left to itself, `transformers` would ask the hub to convert a model that has no safetensors.
    """
    logging.getLogger("huggingface_hub").setLevel(logging.ERROR)
    if not sys.stderr.isatty():
        disable_progress_bars()
    try:
        folder: str = huggingface_hub.snapshot_download(
            name, allow_patterns=_FILE_PATTERNS, ignore_patterns="*/*"
        )
        return folder
    except (HFValidationError, RepositoryNotFoundError):
        cause = "no such folder, and no such public model on Hugging Face; check --encoder"
    except Exception as error:
        if isinstance(error, OSError) and error.filename:  # the cache's disk, not the network
            raise
        cause = (
            "no such folder, and Hugging Face did not deliver it; check the name and the "
            "network, or give --encoder a folder with the model"
        )
    raise InputError(cause, name)


def _describe_error(error: Exception) -> str:
    text = " ".join(str(error).split())
    if "trust_remote_code" in text:
        return "this model needs code of its own, which is never run"
    return f"cannot load this model ({text.partition('. ')[0][:200]})"


def _find_defect(model: Any, tokenizer: Any, missing_weights: list[str]) -> str | None:
    """Say why a model that has loaded cannot be used, if there is a reason."""
    if model.config.is_encoder_decoder or model.main_input_name != "input_ids":
        return "this is not a text encoder like BERT"
    if any("pooler" not in key for key in missing_weights):
        return "some of its weights are missing"
    if not tokenizer.is_fast or len(tokenizer) <= len(tokenizer.all_special_ids) + 1:
        return "it has no tokenizer.json"
    return None
