"""Compile the kernel: each module with a .pxd file, which gives its C types.

If any fails to compile, they all run as plain Python. The guide's network is compiled from a .pyx
file, and has a .py file that stands in for it.
"""

import os
import sys
import sysconfig
from importlib.machinery import FileFinder, SourceFileLoader
from pathlib import Path

from Cython.Build import cythonize
from packaging.requirements import Requirement
from packaging.tags import platform_tags
from setuptools import Distribution, Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py
from setuptools.errors import BaseError, CCompilerError

# The build reads the sources, and not the modules that an earlier build compiled beside them.
sys.path.insert(0, os.getcwd())
for package, _, _ in os.walk(os.path.abspath("partparse")):
    sys.path_importer_cache[package] = FileFinder(package, (SourceFileLoader, [".py"]))
from partparse.parsing import loading
from partparse.parsing.kernel import layout

CHECK_BOUNDS = os.environ.get("PARTPARSE_CHECK_BOUNDS") == "1"  # for fuzzing
MUST_COMPILE = os.environ.get("PARTPARSE_MUST_COMPILE") == "1"  # and not fall back on Python
BUILD = Path("build", "checked" if CHECK_BOUNDS else "cython")
KERNEL = Path("partparse", "parsing", "kernel")
LEVEL = "-O0" if os.environ.get("PARTPARSE_QUICK_BUILD") == "1" else "-O3"  # to check packaging
# Without fused multiply-add, every processor computes the same scores.
FLAGS = [] if sys.platform == "win32" else [LEVEL, "-g0", "-ffp-contract=off"]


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


class BuildAllOrNothing(build_ext):
    """Leaves every module compiled, or none: they read each other's C structures."""

    def finalize_options(self) -> None:
        super().finalize_options()
        self.parallel = self.parallel or os.cpu_count()

    def run(self) -> None:
        # An editable install has its modules among the sources, where old ones would hide them.
        folders = [self.build_lib, "."] if self.inplace else [self.build_lib]
        try:
            super().run()
        except (BaseError, CCompilerError, OSError) as error:
            self.extensions = []
            if MUST_COMPILE:
                raise
            self.warn(f"{error}\nNothing is compiled, so partparse will be much slower.")
        finally:
            self.delete_other_modules(folders)

    def delete_other_modules(self, folders: list[str]) -> None:
        """Delete the compiled modules for this Python that are not of this build."""
        built = {Path(self.get_ext_filename(module.name)) for module in self.extensions}
        for folder in map(Path, folders):
            for path in folder.glob("partparse/**/*" + sysconfig.get_config_var("EXT_SUFFIX")):
                if path.relative_to(folder) not in built:
                    path.unlink()


class DistributionForThisLibc(Distribution):
    """Does without JAX on a Linux that takes no manylinux wheels, such as Alpine.

    `jaxlib` has no others there, and no source release, so the whole install would fail.
    """

    def parse_config_files(self, *arguments: object, **options: object) -> None:
        super().parse_config_files(*arguments, **options)
        if sys.platform == "linux" and not any("manylinux" in tag for tag in platform_tags()):
            self.install_requires = self.metadata.install_requires = [
                line
                for line in self.install_requires
                if Requirement(line).name not in ("jax", "optax")
            ]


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

setup(
    distclass=DistributionForThisLibc,
    ext_modules=extensions,
    cmdclass={"build_ext": BuildAllOrNothing, "build_py": BuildWithTables},
)
