"""A teacher in the middle of its tuning: the weights that learn, and the optimiser's memory."""

from pathlib import Path
from typing import Any

import torch
from safetensors.torch import load_file, save_file
from torch.optim import Optimizer

from partparse.teaching.workspace import drafting


def save(path: Path, optimiser: Optimizer, steps: int) -> None:
    tensors = {"steps": torch.tensor(steps)}
    for number, weights in enumerate(_weights(optimiser)):
        own = {"weights": weights, **optimiser.state.get(weights, {})}
        tensors |= {f"{number}.{name}": tensor.detach() for name, tensor in own.items()}
    with drafting(path.parent, path.name) as draft:
        save_file(tensors, draft / path.name)


def load(path: Path, optimiser: Optimizer) -> int:
    """Restore what is saved, and return the number of steps that are done."""
    if not path.exists():
        return 0
    tensors, weights = load_file(path), _weights(optimiser)
    steps = int(tensors.pop("steps"))
    for key, tensor in tensors.items():
        number, _, name = key.partition(".")
        own = weights[int(number)]
        if name == "weights":
            own.data.copy_(tensor)
        else:
            optimiser.state[own][name] = tensor.to(own.device, copy=True)
    return steps


def _weights(optimiser: Optimizer) -> list[Any]:
    return [weights for group in optimiser.param_groups for weights in group["params"]]
