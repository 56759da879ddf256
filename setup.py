"""Compile the kernel: each module with a .pxd file, which gives its C types.

Where compiling fails, the same modules run as plain Python. The guide's network is compiled from a
.pyx file, and has a .py file that stands in for it.
"""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_py import build_py

sys.path.insert(0, ".")
from partparse.parsing import loading
from partparse.parsing.kernel import layout

CHECK_BOUNDS = os.environ.get("PARTPARSE_CHECK_BOUNDS") == "1"  # for fuzzing
BUILD = Path("build", "checked" if CHECK_BOUNDS else "cython")
KERNEL = Path("partparse", "parsing", "kernel")
# Without fused multiply-add, every processor computes the same scores.
FLAGS = [] if sys.platform == "win32" else ["-O3", "-g0", "-ffp-contract=off"]


def declare_layout() -> None:
    """Give the compiler the integers of `layout` as constants."""
    numbers = {name: value for name, value in vars(layout).items() if type(value) is int}
    text = "cdef enum:\n" + "".join(f"    {name} = {value}\n" for name, value in numbers.items())
    header = BUILD / "layout_constants.pxd"
    if not header.exists() or header.read_text() != text:
        BUILD.mkdir(parents=True, exist_ok=True)
        header.write_text(text)


class BuildWithTables(build_py):
    """Also compiles the bundled grammars, so that the first parse starts fast."""

    def run(self) -> None:
        super().run()
        loading.compile_bundled(
            Path("." if self.editable_mode else self.build_lib, "partparse", "data")
        )


def extension(header: Path) -> Extension:
    """Describe the extension module of a .pxd file."""
    module = header.with_suffix("")
    source = next(filter(Path.exists, map(module.with_suffix, (".pyx", ".py"))))
    return Extension(
        ".".join(module.parts),
        [source.as_posix()],
        include_dirs=[KERNEL.as_posix()],
        depends=[path.as_posix() for path in KERNEL.glob("*.h")],
        extra_compile_args=FLAGS,
    )


declare_layout()
extensions = cythonize(
    [extension(header) for header in sorted(Path("partparse").rglob("*.pxd"))],
    build_dir=str(BUILD),
    include_path=[".", str(BUILD)],
    compiler_directives={
        "annotation_typing": False,
        "boundscheck": CHECK_BOUNDS,
        "cdivision": True,
        "infer_types": True,
        "initializedcheck": False,
        "wraparound": False,
    },
)
for compiled in extensions:
    compiled.optional = True

setup(
    ext_modules=extensions,
    cmdclass={"build_py": BuildWithTables},
    options={"build_ext": {"parallel": os.cpu_count()}},
)
