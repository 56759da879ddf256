"""Labelling in 8 bits."""

from pathlib import Path

import pytest

from tests.helpers.teachers import DATA, TEACHER, refusal, teach

torch = pytest.importorskip("torch")
quantisation = pytest.importorskip("partparse.teaching.quantisation")
stages = pytest.importorskip("partparse.teaching.stages")
needs_int8 = pytest.mark.skipif(
    not quantisation.has_int8(torch.device("cpu")), reason="this needs x86 with AVX2"
)
TEXT = ("--text", DATA / "sample.txt")


@needs_int8
@torch.inference_mode()
def test_a_few_huge_channels_do_not_drown_the_others():
    torch.manual_seed(0)
    model = torch.nn.Sequential(torch.nn.Linear(128, 64))
    sample, inputs = torch.randn(2, 4, 50, 128)
    for rows in (sample, inputs):
        rows[..., 0] += 300  # nearly constant
        rows[..., 1] *= 50
        rows[..., 2] = 0
    model[0].weight[:, 1] /= 50
    exact = model(inputs)
    quantisation.quantise_linear_layers(model, lambda: model(sample))
    error = (model(inputs) - exact).std() / exact.std((0, 1)).mean()
    assert 0 < error < 0.03


@needs_int8
@pytest.mark.parametrize(
    ("teacher", "options", "expected"),
    [
        (TEACHER, (), False),  # format 1
        (TEACHER, ("--int8",), True),
        (DATA / "teacher-2", (), True),
        (DATA / "teacher-2", ("--no-int8",), False),
    ],
)
def test_8_bits_are_the_default_but_for_the_first_format(monkeypatch, teacher, options, expected):
    calls, real = [], quantisation.quantise_linear_layers
    monkeypatch.setattr(
        "partparse.teaching.network.quantise_linear_layers", lambda *a: calls.append(real(*a))
    )
    teach("--teacher", teacher, *TEXT, *options)
    assert bool(calls) == expected
    assert len(Path("silver.mrg").read_text().splitlines()) == 25


def test_without_the_instructions_8_bits_are_refused_only_if_asked_for(monkeypatch):
    monkeypatch.setattr(stages, "has_int8", lambda device: False)
    assert "--int8 needs" in refusal("--teacher", DATA / "teacher-2", *TEXT, "--int8")
    assert "written to" in teach("--teacher", DATA / "teacher-2", *TEXT)
