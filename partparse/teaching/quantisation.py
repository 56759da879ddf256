"""Running an encoder's linear layers in 8-bit integers, which a CPU multiplies faster."""

from collections.abc import Callable

import torch
from torch import Tensor, nn

# Without VNNI, x86 adds two products within 16 bits, so the weights must leave one bit unused.
_MAX_WEIGHT, _MAX_INPUT, _INPUT_ZERO = 63, 127, 128
_TINY = 1e-6  # the least scale, so that nothing is divided by zero


def has_int8(device: torch.device) -> bool:
    """Tell whether 8 bits are known to be faster here: on x86 with AVX2, through oneDNN."""
    has_onednn = "onednn" in torch.backends.quantized.supported_engines
    return device.type == "cpu" and has_onednn and bool(torch.cpu.get_capabilities().get("avx2"))


class _Int8Linear:
    """Does the work of a `linear` layer whose inputs are like the rows of `sample`.

    A few channels of a transformer are far larger than the rest, and would leave those few bits.
    So each channel is centred, and shares its range with the weights (SmoothQuant, Xiao et al.
    2023). The weights then have a scale for each output, and the inputs one for each subword.
    """

    def __init__(self, linear: nn.Linear, sample: Tensor) -> None:
        mean = sample.mean(0)
        input_range = (sample - mean).abs().amax(0).clamp(min=_TINY)
        weight_range = linear.weight.abs().amax(0).clamp(min=_TINY)
        self._factor = (weight_range / input_range).sqrt()
        self._shift, self._bias = -mean * self._factor, linear.forward(mean)
        weights = linear.weight / self._factor
        self._weight_scales = weights.abs().amax(1).clamp(min=_TINY) / _MAX_WEIGHT
        self._weight_zeros = torch.zeros(len(weights), dtype=torch.int64)
        integers = (weights / self._weight_scales[:, None]).round().to(torch.int8)
        self._weights = torch.ops.onednn.qlinear_prepack(integers, None)

    def __call__(self, inputs: Tensor) -> Tensor:
        rows = torch.addcmul(self._shift, inputs.reshape(-1, inputs.shape[-1]), self._factor)
        scales = torch.maximum(rows.amax(1), -rows.amin(1)).clamp(min=_TINY)[:, None] / _MAX_INPUT
        integers = rows.mul_(1 / scales).add_(_INPUT_ZERO + 0.5).to(torch.uint8)
        sums: Tensor = torch.ops.onednn.qlinear_pointwise(
            integers, 1.0, _INPUT_ZERO, self._weights, self._weight_scales, self._weight_zeros,
            None, 1.0, 0, torch.float32, "none", [], "",
        )  # fmt: skip
        return torch.addcmul(self._bias, sums, scales, out=sums).view(*inputs.shape[:-1], -1)


@torch.inference_mode()
def quantise_linear_layers(model: nn.Module, run_sample: Callable[[], object]) -> None:
    """Make the model's linear layers compute in 8 bits. `run_sample` shows it typical input."""
    layers: dict[nn.Linear, _Int8Linear] = {}

    def observe(linear: nn.Linear, arguments: tuple[Tensor]) -> None:
        # X-MOD gives no rows to the adapters of other languages.
        if linear not in layers and arguments[0].numel():
            layers[linear] = _Int8Linear(linear, arguments[0].reshape(-1, linear.in_features))

    linears = [module for module in model.modules() if type(module) is nn.Linear]
    hooks = [linear.register_forward_pre_hook(observe) for linear in linears]
    run_sample()
    for hook in hooks:
        hook.remove()
    # The layers stay in place, as some models look at their weights.
    for linear, int8 in layers.items():
        linear.forward = int8  # type: ignore[method-assign, assignment]
