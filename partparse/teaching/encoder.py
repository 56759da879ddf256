"""Fetching and loading a pretrained encoder: weights from safetensors, and none of its own code."""

import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import huggingface_hub
import torch
import transformers
from huggingface_hub.errors import HFValidationError, RepositoryNotFoundError
from huggingface_hub.utils.tqdm import disable_progress_bars

from partparse.errors import InputError
from partparse.teaching.subwords import SubwordTokenizer
from partparse.teaching.suitability import describe_error, find_config_problem, find_running_problem

_FILE_PATTERNS = ["*.json", "*.safetensors", "*.txt", "*.model"]
_DEFAULT_POSITIONS = 512  # for a model that does not say, or has no limit
_LOCAL = {"local_files_only": True, "trust_remote_code": False}
_ADVICE = "name another with --encoder"


class PretrainedEncoder:
    """A model of `transformers`, with its tokenizer."""

    def __init__(
        self, model: Any, tokenizer: Any, subwords: type[SubwordTokenizer] = SubwordTokenizer
    ) -> None:
        self.model, self.tokenizer = model, tokenizer
        self.subwords = subwords(tokenizer, _max_length(model, tokenizer))

    def save(self, folder: Path) -> None:
        self.model.save_pretrained(folder)
        self.tokenizer.save_pretrained(folder)


def _max_length(model: Any, tokenizer: Any) -> int:
    """Return how many subwords the model reads at once."""
    positions: int = getattr(model.config, "max_position_embeddings", None) or -1
    positions = positions if positions > 0 else _DEFAULT_POSITIONS
    # RoBERTa and its kin count positions from the id of their padding.
    table = getattr(getattr(model, "embeddings", None), "position_embeddings", None)
    padding = getattr(table, "padding_idx", None)
    usable: int = positions if padding is None else positions - padding - 1
    stated: int = tokenizer.model_max_length  # a tokenizer without a limit states a huge one
    return min(usable, stated if stated <= positions else positions - 2)


def load_encoder(name: str) -> PretrainedEncoder:
    """Load a model from the folder `name`, or else from Hugging Face, if it can be a teacher."""
    transformers.logging.set_verbosity_error()
    is_folder = os.path.isdir(name)
    folder = name if is_folder else _fetch(name, ["config.json"])
    with _loading(name):
        config = transformers.AutoConfig.from_pretrained(folder, **_LOCAL)
    if not (problem := find_config_problem(config)):
        encoder = read_encoder(name if is_folder else _fetch(name, _FILE_PATTERNS), name)
        if not (problem := find_running_problem(encoder.model, encoder.subwords)):
            return encoder
    raise InputError(f"this {config.model_type} model {problem}; {_ADVICE}", name)


def read_encoder(
    folder: str, name: str, subwords: type[SubwordTokenizer] = SubwordTokenizer
) -> PretrainedEncoder:
    """Read the model in a folder, which errors call `name`."""
    transformers.logging.set_verbosity_error()
    transformers.logging.disable_progress_bar()
    if not any(Path(folder).glob("*.safetensors")):
        raise InputError(f"it has no safetensors, the only weights that are safe; {_ADVICE}", name)
    with _loading(name):
        model, loading_info = transformers.AutoModel.from_pretrained(
            folder,
            use_safetensors=True,
            dtype=torch.float32,
            attn_implementation="eager",  # else the model may name a kernel to download
            output_loading_info=True,
            **_LOCAL,
        )
        tokenizer = transformers.AutoTokenizer.from_pretrained(folder, **_LOCAL)
        if not (defect := _find_defect(model, tokenizer, loading_info["missing_keys"])):
            return PretrainedEncoder(model.eval(), tokenizer, subwords)
    raise InputError(f"{defect}; {_ADVICE}", name)


def _fetch(name: str, patterns: list[str]) -> str:
    """Download these files of a model unless they are cached, and return its folder.

    Left to itself, `transformers` would ask the hub to convert a model that has no safetensors.
    """
    logging.getLogger("huggingface_hub").setLevel(logging.ERROR)
    if not sys.stderr.isatty():
        disable_progress_bars()
    try:
        folder: str = huggingface_hub.snapshot_download(
            name, allow_patterns=patterns, ignore_patterns="*/*"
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


@contextmanager
def _loading(name: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # each kind of damage has its own exception, from several libraries
        cause = f"cannot load this model ({describe_error(error)})"
        if "trust_remote_code" in str(error):
            cause = "this model needs code of its own, which is never run"
        raise InputError(f"{cause}; {_ADVICE}", name) from None


def _find_defect(model: Any, tokenizer: Any, missing_weights: list[str]) -> str | None:
    """Say why a model that has loaded cannot be used, if there is a reason."""
    if model.main_input_name != "input_ids":
        return f"this {model.config.model_type} model is not a text encoder like BERT"
    if any("pooler" not in key for key in missing_weights):
        return "some of its weights are missing"
    if not tokenizer.is_fast or len(tokenizer) <= len(tokenizer.all_special_ids) + 1:
        return "it has no tokenizer.json"
    if tokenizer.vocab_size > getattr(model.config, "vocab_size", tokenizer.vocab_size):
        return "its tokenizer has more subwords than its weights"
    return None
