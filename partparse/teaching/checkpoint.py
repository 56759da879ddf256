"""Checkpoints of a teacher's tuning: the trainable weights, and the optimiser's state."""

from pathlib import Path
from typing import Any

import torch
from safetensors.torch import load_file, save_file
from torch.optim import Optimizer

from partparse.teaching.workspace import staged_files


def save(path: Path, optimiser: Optimizer, steps: int) -> None:
    tensors = {"steps": torch.tensor(steps)}
    for number, parameter in enumerate(_parameters(optimiser)):
        state = {"weights": parameter, **optimiser.state.get(parameter, {})}
        tensors |= {f"{number}.{name}": tensor.detach() for name, tensor in state.items()}
    with staged_files(path.parent, last=path.name) as staging:
        save_file(tensors, staging / path.name)


def load(path: Path, optimiser: Optimizer) -> int:
    """Restore the checkpoint, if there is one, and return the number of steps that are done."""
    if not path.exists():
        return 0
    tensors, parameters = load_file(path), _parameters(optimiser)
    steps = int(tensors.pop("steps"))
    for key, tensor in tensors.items():
        number, _, name = key.partition(".")
        parameter = parameters[int(number)]
        if name == "weights":
            parameter.data.copy_(tensor)
        else:
            optimiser.state[parameter][name] = tensor.to(parameter.device, copy=True)
    return steps


def _parameters(optimiser: Optimizer) -> list[Any]:
    return [parameter for group in optimiser.param_groups for parameter in group["params"]]
