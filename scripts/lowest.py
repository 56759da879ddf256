"""Print each requirement of pyproject.toml pinned to its lower bound, for `pip install -r`.

This runs before anything is installed, so it uses the standard library alone.
"""

import argparse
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


def pin(requirement: str) -> tuple[str, str]:
    """The name of the package, and the requirement of its lowest version."""
    found = re.fullmatch(r"([\w.-]+)(\[.*\])?>=([\w.]+)(?:,[^;]*)?(;.*)?", requirement)
    if not found:
        raise SystemExit(f"{PYPROJECT.name}: write {requirement!r} as NAME>=VERSION")
    name, extras, version, marker = found.groups("")
    return name, f"{name}{extras}=={version}{marker}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--without", nargs="*", default=[], metavar="PACKAGE")
    without = parser.parse_args().without
    for name, pinned in map(pin, requirements()):
        if name not in without:
            print(pinned)


if __name__ == "__main__":
    main()
