"""Print each requirement of pyproject.toml pinned to its lower bound, for `pip install -r`.

This runs before anything is installed, so it uses the standard library alone.
"""

import re
import tomllib
from pathlib import Path

PYPROJECT = Path(__file__).parent.parent / "pyproject.toml"


def requirements() -> list[str]:
    """Those of the build, the package and every extra."""
    settings = tomllib.loads(PYPROJECT.read_text(encoding="utf-8"))
    project = settings["project"]
    groups = [
        settings["build-system"]["requires"],
        project["dependencies"],
        *project["optional-dependencies"].values(),
    ]
    own_extras = project["name"] + "["
    return sorted({line for group in groups for line in group if not line.startswith(own_extras)})


def pin(requirement: str) -> str:
    found = re.fullmatch(r"([\w.-]+(?:\[.*\])?)>=([\w.]+)", requirement)
    if not found:
        raise SystemExit(f"{PYPROJECT.name}: write {requirement!r} as NAME>=VERSION")
    return "==".join(found.groups())


if __name__ == "__main__":
    print(*map(pin, requirements()), sep="\n")
