"""The examples in the README and the docs, and a shell to run them in."""

import re
import subprocess
import sys

from tests.conftest import CHECKOUT


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", (CHECKOUT / page).read_text("utf-8"), re.S)


def shell(line, folder):
    """Run a line that must succeed, with `partparse` from this environment."""
    script = f'set -o pipefail; partparse() {{ "$0" -P -m partparse "$@"; }}; {line}'
    done = subprocess.run(
        ["bash", "-c", script, sys.executable], cwd=folder, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, f"{line}\n{done.stderr}"
    return done
