"""Fetching and loading a pretrained encoder: weights from safetensors, and none of its own code."""

import logging
import os
import sys
from pathlib import Path
from typing import Any, NamedTuple

import huggingface_hub
import torch
import transformers
from huggingface_hub.errors import HFValidationError, RepositoryNotFoundError
from huggingface_hub.utils.tqdm import disable_progress_bars

from partparse.errors import InputError

_WANTED = ["*.json", "*.safetensors", "*.txt", "*.model"]
_USUAL_LIMIT = 512  # pieces, for a model that does not say
_OTHER = "name another with --encoder"


class Encoder(NamedTuple):
    model: Any
    tokenizer: Any

    @property
    def limit(self) -> int:
        """The most pieces that it reads at once."""
        positions = getattr(self.model.config, "max_position_embeddings", _USUAL_LIMIT)
        stated: int = self.tokenizer.model_max_length
        # RoBERTa's first two positions cannot be used.
        return stated if stated <= positions else int(positions) - 2

    def save(self, folder: Path) -> None:
        self.model.save_pretrained(folder)
        self.tokenizer.save_pretrained(folder)


def load_encoder(name: str) -> Encoder:
    """From a folder, or else from Hugging Face's cache or hub."""
    transformers.logging.set_verbosity_error()
    folder = name if os.path.isdir(name) else _fetch(name)
    transformers.logging.disable_progress_bar()
    if not any(Path(folder).glob("*.safetensors")):
        raise InputError(f"it has no safetensors, the only weights that are safe; {_OTHER}", name)
    local = {"local_files_only": True, "trust_remote_code": False}
    try:
        model, report = transformers.AutoModel.from_pretrained(
            folder,
            use_safetensors=True,
            dtype=torch.float32,
            attn_implementation="eager",  # else the model may name a kernel to download
            output_loading_info=True,
            **local,
        )
        tokenizer = transformers.AutoTokenizer.from_pretrained(folder, **local)
    except Exception as error:  # each kind of damage has its own, from several libraries
        raise InputError(f"{_cause(error)}; {_OTHER}", name) from None
    if lack := _lack(model, tokenizer, report["missing_keys"]):
        raise InputError(f"{lack}; {_OTHER}", name)
    return Encoder(model.eval(), tokenizer)


def _fetch(name: str) -> str:
    """`transformers` would ask the hub to convert a model that has no safetensors."""
    logging.getLogger("huggingface_hub").setLevel(logging.ERROR)
    if not sys.stderr.isatty():
        disable_progress_bars()
    try:
        folder: str = huggingface_hub.snapshot_download(
            name, allow_patterns=_WANTED, ignore_patterns="*/*"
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


def _cause(error: Exception) -> str:
    text = " ".join(str(error).split())
    if "trust_remote_code" in text:
        return "this model needs code of its own, which is never run"
    return f"cannot load this model ({text.partition('. ')[0][:200]})"


def _lack(model: Any, tokenizer: Any, missing: list[str]) -> str | None:
    if model.config.is_encoder_decoder or model.main_input_name != "input_ids":
        return "this is not a text encoder like BERT"
    if any("pooler" not in key for key in missing):
        return "some of its weights are missing"
    if not tokenizer.is_fast or len(tokenizer) <= len(tokenizer.all_special_ids) + 1:
        return "it has no tokenizer.json"
    return None
