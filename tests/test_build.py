"""What gets installed: the requirements on each platform, and all compiled modules or none."""

import ast
import os
import re
import runpy
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import zipfile
from email import message_from_bytes

import pytest
from packaging.requirements import Requirement

from tests.conftest import CHECKOUT

SUFFIX = sysconfig.get_config_var("EXT_SUFFIX")
PROJECT = tomllib.loads((CHECKOUT / "pyproject.toml").read_text("utf-8"))["project"]
REQUIRED = [Requirement(line) for line in PROJECT["dependencies"]]
# It writes empty files in no time, and fails on the source that FAIL names.
COMPILER = """#!/bin/sh
case "$*" in *"/$FAIL.c "*) exit 1;; esac
while [ "$1" != -o ]; do shift; done
: > "$2"
"""


@pytest.mark.parametrize(
    ("system", "machine", "has_jax"),
    [
        ("linux", "x86_64", True),
        ("linux", "aarch64", True),
        ("darwin", "arm64", True),
        ("win32", "AMD64", True),
        ("darwin", "x86_64", False),
        ("win32", "ARM64", False),
        ("linux", "ppc64le", False),
        ("freebsd14", "amd64", False),
    ],
)
def test_jax_is_required_only_where_it_exists(system, machine, has_jax):
    platform = {"sys_platform": system, "platform_machine": machine}
    left_out = {r.name for r in REQUIRED if r.marker and not r.marker.evaluate(platform)}
    assert left_out == (set() if has_jax else {"jax", "optax"})


def test_lower_bounds_keep_their_markers():
    lowest = runpy.run_path(str(CHECKOUT / "scripts/lowest.py"))
    pinned = {r.name: r for r in map(Requirement, map(lowest["pin"], lowest["requirements"]()))}
    for required in REQUIRED:
        assert pinned[required.name].marker == required.marker
        assert str(pinned[required.name].specifier) == str(required.specifier).replace(">", "=")


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """The real build, for a package with two tiny compiled modules and an empty grammar."""
    if sys.platform != "linux":
        pytest.skip("the stand-ins are for Linux")
    folder = tmp_path_factory.mktemp("project")
    without = shutil.ignore_patterns("*.so", "*.pxd", "data", "__pycache__")
    shutil.copytree(CHECKOUT / "partparse", folder / "partparse", ignore=without)
    for name in ("setup.py", "pyproject.toml", "README.md", "LICENSE", "NOTICE.md"):
        shutil.copy(CHECKOUT / name, folder)
    (folder / "partparse/data").mkdir()
    shutil.copy(CHECKOUT / "partparse/data/none.rules", folder / "partparse/data/english.rules")
    for name in ("first.py", "first.pxd", "second.py", "second.pxd"):
        (folder / "partparse" / name).touch()
    (folder / "cc").write_text(COMPILER)
    (folder / "cc").chmod(0o755)
    return folder


def build(project, hook, before="", **environment):
    """Call the build as pip does, and return the wheel."""
    for made in project.glob("build/cython/partparse/second.c"):
        made.touch()  # so that it is compiled again
    code = f"{before}\nfrom setuptools import build_meta; build_meta.{hook}('dist')"
    compiler = {"CC": str(project / "cc"), "LDSHARED": str(project / "cc"), "FAIL": "nothing"}
    environment = os.environ | compiler | {"PARTPARSE_MUST_COMPILE": ""} | environment
    shutil.rmtree(project / "dist", ignore_errors=True)
    subprocess.run([sys.executable, "-c", code], cwd=project, env=environment, check=True)
    [wheel] = project.glob("dist/*.whl")
    return zipfile.ZipFile(wheel)


def compiled(paths):
    return sorted(os.path.basename(p).removesuffix(SUFFIX) for p in paths if str(p).endswith(".so"))


def test_a_wheel_has_all_modules_compiled_or_none(project):
    assert compiled(build(project, "build_wheel").namelist()) == ["first", "second"]
    names = build(project, "build_wheel", FAIL="second").namelist()
    assert not compiled(names) and "partparse/second.py" in names


def test_an_editable_install_keeps_no_module_of_an_earlier_build(project):
    package = project / "partparse"
    (package / f"tree{SUFFIX}").touch()  # it once had a .pxd file, and the build imports it
    build(project, "build_editable")
    assert compiled(package.iterdir()) == ["first", "second"]
    build(project, "build_editable", FAIL="second")
    assert not compiled(package.iterdir())


def test_without_a_compiler_it_installs_unless_it_must_compile(project):
    assert not compiled(build(project, "build_wheel", CC="no-such-compiler").namelist())
    with pytest.raises(subprocess.CalledProcessError):
        build(project, "build_wheel", CC="no-such-compiler", PARTPARSE_MUST_COMPILE="1")


@pytest.mark.parametrize("libc", ["manylinux_2_28", "musllinux_1_2"])
def test_with_musl_jax_is_not_required(project, libc):
    before = f"from packaging import tags; tags.platform_tags = lambda: ['{libc}_x86_64']"
    wheel = build(project, "build_wheel", before)
    [metadata] = [wheel.read(name) for name in wheel.namelist() if name.endswith("/METADATA")]
    required = set(map(Requirement, message_from_bytes(metadata).get_all("Requires-Dist")))
    left_out = {requirement.name for requirement in set(REQUIRED) - required}
    assert left_out == ({"jax", "optax"} if "musl" in libc else set())


def negative_indexes(source):
    """Find the subscripts that count from the end, such as `x[-1]`, `x[:-n]` and `x[~n]`."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Subscript):
            indexes = node.slice.elts if isinstance(node.slice, ast.Tuple) else [node.slice]
            edges = [(i.lower, i.upper) if isinstance(i, ast.Slice) else (i,) for i in indexes]
            if any(is_negative(edge) for pair in edges for edge in pair):
                yield ast.unparse(node)


def is_negative(node):
    if isinstance(node, ast.IfExp):
        return is_negative(node.body) or is_negative(node.orelse)
    if isinstance(node, ast.BinOp):
        return is_negative(node.left)
    return isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub | ast.Invert)


def test_negative_indexes_are_found():
    negative = ["x[-1]", "x[:-n]", "x[0, ~n]", "x[-1 - n]", "x[0 if n else -1]"]
    assert [*negative_indexes("\n".join([*negative, "x[n - 1]", "x[f(-1)]"]))] == negative


def test_no_module_counts_from_the_end_without_wraparound():
    """Compiled, `x[-1]` would read before the start of `x`, unless line 1 turns wraparound on."""
    headers = [*CHECKOUT.glob("partparse/**/*.pxd")]
    assert headers
    for header in headers:
        if (cython := header.with_suffix(".pyx")).exists():
            assert not re.findall(r"\w\[(?:[^][]*[:,] *)?[-~].*", cython.read_text("utf-8"))
        elif not re.match("# cython:.*wraparound=True", source := read_source(header)):
            assert not [*negative_indexes(source)], header.stem


def read_source(header):
    return header.with_suffix(".py").read_text("utf-8")
