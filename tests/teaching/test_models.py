"""Encoders and stored teachers that cannot be had, or cannot be trusted."""

import json
import shutil
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest

from tests.helpers.teachers import DATA, NEWS, TEACHER, refusal, teach

torch = pytest.importorskip("torch")
hub = pytest.importorskip("huggingface_hub")
from partparse.teaching.network import has_bfloat16  # noqa: E402

TEXT = ("--text", DATA / "sample.txt")


@pytest.fixture
def model():
    return Path(shutil.copytree(TEACHER, "model"))


def edit(path, **changes):
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


def test_without_the_extra_one_line_says_so_and_the_rest_works():
    script = "import sys; sys.modules['torch'] = None; from partparse.cli import main; main()"

    def run(*arguments):
        return subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True)

    [line] = run("teach", NEWS, *TEXT).stderr.decode().splitlines()
    assert 'pip install ".[teach]"' in line
    assert b"teach" in run("--help").stdout


def test_without_jax_it_warns_first_and_still_labels(monkeypatch, caplog):
    monkeypatch.setitem(sys.modules, "jax", None)
    teach("--teacher", TEACHER, *TEXT)
    assert "--guide none" in caplog.messages[0] and Path("silver.mrg").read_text()


def test_without_the_network(monkeypatch):
    monkeypatch.setattr(hub.constants, "HF_HUB_OFFLINE", True)
    assert "check the name and the network" in refusal(NEWS, *TEXT, "--encoder", "not/cached")


def test_a_model_that_the_hub_lacks(monkeypatch):
    class Hub(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(404)
            self.send_header("X-Error-Code", "RepoNotFound")
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Hub) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        monkeypatch.setattr(hub.constants, "ENDPOINT", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setattr(hub.constants, "HF_HUB_DISABLE_TELEMETRY", True)
        line = refusal(NEWS, *TEXT, "--encoder", "no/such")
        server.shutdown()
    assert line.startswith("no/such: no such folder, and no such public model")


def test_a_folder_that_is_not_there():
    assert "no such folder" in refusal(NEWS, *TEXT, "--encoder", "./a/b/c")


def test_pickled_weights_are_not_loaded(model):
    for path in model.glob("*.safetensors"):
        path.rename(model / "pytorch_model.bin")
    assert "no safetensors" in refusal(NEWS, *TEXT, "--encoder", model)


def test_a_models_own_code_is_not_run(model):
    (model / "own.py").write_text("open('ran', 'w')")
    classes = {"AutoConfig": "own.Config", "AutoModel": "own.Model"}
    edit(model / "config.json", model_type="own", auto_map=classes)
    assert "needs code of its own" in refusal(NEWS, *TEXT, "--encoder", model)


def test_weights_that_are_missing_are_not_made_up(model):
    edit(model / "config.json", num_hidden_layers=2)
    assert "weights are missing" in refusal(NEWS, *TEXT, "--encoder", model)


@pytest.mark.parametrize("name", sorted(path.name for path in TEACHER.iterdir()))
def test_a_damaged_teacher_is_refused(model, name):
    (model / name).write_bytes((model / name).read_bytes()[:100])
    assert "this teacher is damaged" in refusal("--teacher", model, *TEXT)


def test_a_later_teacher_is_refused(model):
    edit(model / "teacher.json", format="partparse teacher 3")
    assert "later release" in refusal("--teacher", model, *TEXT)


@pytest.mark.parametrize(("flag", "used"), [("avx512_f", False), ("avx512_bf16", True)])
def test_bfloat16_is_for_processors_that_have_it(monkeypatch, flag, used):
    monkeypatch.setattr(torch.cpu, "get_capabilities", lambda: {"amx_bf16": False, flag: True})
    assert has_bfloat16(torch.device("cpu")) == used
