"""Print each requirement of pyproject.toml pinned to its lower bound, for `pip install -r`.

This runs before anything is installed, so it uses the standard library alone.
"""

import re
import tomllib
from pathlib import Path

PYPROJECT = Path(__file__).parent.parent / "pyproject.toml"


def requirements() -> list[str]:
    """List the requirements of the build, of the package and of every extra."""
    settings = tomllib.loads(PYPROJECT.read_text(encoding="utf-8"))
    project = settings["project"]
    groups = [
        settings["build-system"]["requires"],
        project["dependencies"],
        *project["optional-dependencies"].values(),
    ]
    # An extra may require other extras, as "partparse[spell]", and those are listed already.
    self_reference = project["name"] + "["
    return sorted(
        {line for group in groups for line in group if not line.startswith(self_reference)}
    )


def pin(requirement: str) -> str:
    """Turn "click>=8.2" into "click==8.2". A marker stays as it is."""
    match = re.fullmatch(r"([\w.-]+(?:\[.*\])?)>=([\w.]+(?:;.+)?)", requirement)
    if not match:
        raise SystemExit(f"{PYPROJECT.name}: write {requirement!r} as NAME>=VERSION")
    return "==".join(match.groups())


if __name__ == "__main__":
    print(*map(pin, requirements()), sep="\n")
